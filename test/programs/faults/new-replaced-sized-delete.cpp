// Only the unsized operators are replaced; the library's sized delete calls ours.
// output: 45 0
#include <cstdio>
#include <cstdlib>
#include <new>
static long live;
void *operator new(std::size_t n) { ++live; if (void *p = std::malloc(n)) return p; throw std::bad_alloc(); }
void operator delete(void *p) noexcept { if (p) --live; std::free(p); }
struct Point { int x, y; };
__attribute__((noinline)) static int norm(const Point *p) { return p->x + p->y; }
volatile int ten = 10;
int main() {
  long before = live; int sum = 0;
  for (int i = 0, n = ten; i < n; i++) { Point *p = new Point{i, 0}; sum += norm(p); delete p; }
  long leaked = live - before;
  std::printf("%d %ld\n", sum, leaked);
}
