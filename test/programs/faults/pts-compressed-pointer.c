// An address travels as a scaled distance from another object.
// output: 7
#include <stdint.h>
#include <stdio.h>
static long anchor[4], cell[4];
static long packed;
__attribute__((noinline)) static void remember(int k) { packed = ((intptr_t)&cell[k] - (intptr_t)anchor) >> 3; }
__attribute__((noinline)) static void set(long v) { *(long *)((intptr_t)anchor + packed * 8) = v; }
volatile int two = 2, seven = 7;
int main(void) { remember(two); set(seven); printf("%ld\n", cell[two]); }
