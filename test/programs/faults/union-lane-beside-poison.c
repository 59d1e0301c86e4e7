// A lane that a shuffle leaves open must not spoil the others in a union.
// output: 11 22 9
#include <stdio.h>

typedef int Four __attribute__((vector_size(16)));
union Lanes {
  Four all;
  int each[4];
};

__attribute__((noinline)) void first_three(int out[3], Four v) {
  union Lanes u;
  u.all = __builtin_shufflevector(v, v, 0, 1, -1, -1);
  u.each[2] = 9;
  for (int i = 0; i < 3; i++)
    out[i] = u.each[i];
}

int main(void) {
  int out[3];
  first_three(out, (Four){11, 22, 33, 44});
  printf("%d %d %d\n", out[0], out[1], out[2]);
}
