// A pointer to a packed member is misaligned, so its neighbours' bytes say
// nothing about its value.
// RUN: %root/utils/difftest %s --modes=sound,boost,standalone
#include <stdio.h>

struct __attribute__((packed)) Record {
  char tag;
  int value;
  char rest[11];
};
static _Alignas(16) struct Record records[2] = {{0, 0x12345678}, {0, 77}};
static int *chosen = &records[0].value;

int main(int argc, char **argv) {
  if (argc > 5)
    *chosen = 1;
  printf("%x\n", *chosen);
}
