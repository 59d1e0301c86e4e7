// An option without a value reaches the linker too.
// RUN: fixopt-cc -O2 -flto %s -o %t -Wl,--lto-debug-pass-manager 2>&1 | FileCheck %s --check-prefix=BOOST
// RUN: fixopt-cc -O2 -flto %s -o %t -Wl,--lto-debug-pass-manager -mllvm -fixopt-standalone 2>&1 \
// RUN:   | FileCheck %s --check-prefix=ALONE --implicit-check-not='Running pass: InstCombinePass'
// BOOST: Running pass: InstCombinePass
// ALONE: Skipping pass: InstCombinePass
int main(int argc, char **argv) { return argc - 1; }
