#!/usr/bin/env bash
# googletest.sh NAME COMPILER FLAGS: builds in NAME, and lists the results in NAME.txt.
set -euo pipefail
programs=(gtest_unittest googletest-death-test-test googletest-printers-test
  gmock-spec-builders_test)
CXX=$2 CXXFLAGS="-O2 -w $3" cmake -S /usr/src/googletest -B "$1" -G Ninja \
  -Dgtest_build_tests=ON -Dgmock_build_tests=ON
ninja -C "$1" -j "$(nproc)" "${programs[@]}"
for program in "${programs[@]}"; do
  "$(find "$PWD/$1" -type f -name "$program")" --gtest_print_time=0 --gtest_color=no
done 2>&1 | grep -aE '^\[ +(OK|FAILED|SKIPPED|PASSED) +\]' >"$1.txt"
