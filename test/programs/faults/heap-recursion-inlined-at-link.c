// A leaf's slot must not reach a recursive frame when the linker inlines it.
// flags: -flto -fuse-ld=lld
// output: 40000
#include <stdio.h>
int weigh(int);
int (*volatile again)(int);
int walk(int depth) {
  if (!depth)
    return 0;
  int mine = weigh(depth);
  return mine + again(depth - 1);
}
volatile int deep = 40000;
int main(void) {
  again = walk;
  printf("%d\n", walk(deep));
}
