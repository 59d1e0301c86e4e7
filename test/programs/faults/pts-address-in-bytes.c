// A fixed address is put together from constant bytes, halves, text and a double.
// output: 42 42 42 42
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
static const int fallback[1] = {5};
union Cell { const int *pointer; unsigned char bytes[8]; uint16_t parts[4]; char text[8]; double real; };
static union Cell table[2] = {{.pointer = fallback}, {.bytes = {0x30, 0x30, 0x30, 0x30}}};
static union Cell pieces = {fallback}, spelled = {fallback}, floating = {fallback};
#define APART __attribute__((noinline)) static
APART void setBytes(union Cell *c) {
  for (int i = 0; i < 8; i++)
    c->bytes[i] = i < 4 ? 0x30 : 0;
}
APART void setText(union Cell *c, const char *from) { strncpy(c->text, from, 8); }
APART void setReal(union Cell *c) { c->real = 0x30303030p-1074; }
volatile int one = 1;
const char *volatile digits = "0000";
int main(void) {
  if (mmap((void *)0x30303000, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) != (void *)0x30303000)
    return 2;
  *(volatile int *)0x30303030 = 42;
  if (one)
    setBytes(&pieces), setText(&spelled, digits), setReal(&floating);
  printf("%d %d %d %d\n", *table[one].pointer, *pieces.pointer, *spelled.pointer, *floating.pointer);
}
