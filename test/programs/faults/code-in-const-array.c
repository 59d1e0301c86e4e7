// A function pointer leads to a function, or to machine code in a constant.
// output: 42
#include <stdio.h>

// mov eax, 42; ret
__attribute__((section(".text.stub"))) static const unsigned char stub[] = {0xb8, 42, 0, 0, 0, 0xc3};
static int portable(void) { return 1; }
static int (*answer)(void) = portable;

__attribute__((noinline)) void install(int native) {
  if (native)
    answer = (int (*)(void))stub;
}

volatile int one = 1;
int main(void) {
  install(one);
  printf("%d\n", answer());
}
