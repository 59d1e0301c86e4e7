// A recursive helper reaches its operations through a table on the heap.
#include <stdio.h>
#include <stdlib.h>

struct Operations { unsigned (*leaf)(unsigned); unsigned (*merge)(unsigned, unsigned); };
struct Job { const unsigned *data; struct Operations *ops; };

static unsigned spread(unsigned x) { return x ^ x << 5; }
static unsigned plus(unsigned a, unsigned b) { return a + b; }

static unsigned fold(const struct Job *job, int from, int to) {
  if (to - from > 512)
    return job->ops->merge(fold(job, from, (from + to) / 2), fold(job, (from + to) / 2, to));
  unsigned total = 0;
  for (int i = from; i < to; i++)
    total = job->ops->merge(total, job->ops->leaf(job->data[i]));
  return total;
}

int main(int argc, char **argv) {
  int n = 4000 + argc;
  unsigned *data = malloc(n * sizeof *data), sum = 0;
  struct Job job = {data, calloc(1, sizeof *job.ops)};
  *job.ops = (struct Operations){spread, plus};
  for (int i = 0; i < n; i++)
    data[i] = i * 40503u;
  for (int round = 0; round < 10000; round++)
    data[round % n] ^= sum += fold(&job, 0, n);
  printf("%u\n", sum);
}
