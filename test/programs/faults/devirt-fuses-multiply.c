// A callee built without FMA must not be fused by being inlined into a caller with it.
// output: 0
#include <stdio.h>
struct ops { double (*f)(double, double, double); };
static double muladd(double a, double b, double c) { return a * b + c; }
__attribute__((noinline)) static void set(struct ops *o) { o->f = muladd; }
volatile double x = 0.1, y = 10, z = -1;
__attribute__((target("fma"), noinline)) static double run(struct ops *o) { return o->f(x, y, z); }
int main(void) { struct ops o; set(&o); printf("%g\n", run(&o)); }
