// Far more values than registers are live round a loop, and some swap places.
// RUN: %root/utils/difftest-vliw %s --random 2
// RUN: fixopt-vliw %s --emit=allocated | FileCheck %s --check-prefix=FRAME
// FRAME: st [sp, local+{{.*}} private}
#include <stdio.h>

#define FOUR(M, n) M(n##0) M(n##1) M(n##2) M(n##3)
#define SIXTEEN(M, n) FOUR(M, n##0) FOUR(M, n##1) FOUR(M, n##2) FOUR(M, n##3)
#define ALL(M) SIXTEEN(M, 1) SIXTEEN(M, 2) SIXTEEN(M, 3) SIXTEEN(M, 4) SIXTEEN(M, 5)

#define DECLARE(n) unsigned a##n = input + n, b##n = input * n; double d##n = input / 4.0;
#define STEP(n) { unsigned old = a##n; a##n = b##n; b##n = old; } \
  if ((sum += a##n) & 1) d##n += sum % 8;
#define COLLECT(n) sum = sum * 3 + a##n - 2 * b##n + (unsigned)d##n;

volatile unsigned input = 7;

int main(void) {
  unsigned sum = 0;
  ALL(DECLARE)
  for (unsigned trip = 0; trip < input; trip++) {
    ALL(STEP)
    printf("%u\n", sum);
  }
  ALL(COLLECT)
  printf("%u\n", sum);
}
