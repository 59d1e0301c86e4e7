#!/usr/bin/env bash
# user-project.sh prepare CHECKOUT FOLDER: copies the project and its sources.
# user-project.sh check FOLDER [CMAKE OPTION...]: builds it, and tries the results.
set -euo pipefail

if [ "$1" = prepare ]; then
  cp -r "$2/test/Install/Inputs/user" "$3"
  cp -r "$2"/examples/{signs,tour.c} "$2"/utils/programs/pointers/split-stream{,.c} "$3"
  cp "$2/utils/programs/kernels/matmul-flat.c" "$3/kernel.c"
  cp "$0" "$3"
  exit
fi

cd "$2"
cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_COMPILER=clang-22 \
  -DCMAKE_CXX_COMPILER=clang++-22 "${@:3}"
ninja -C build | tee build.log
grep -q "interchanged loops" build.log
for program in plain boosted; do
  TIMEFORMAT="$program: %U s"
  time "build/$program" >"$program.out"
done
cmp plain.out boosted.out
grep -q fixopt-devirt build/linked.yaml
build/graph
clang-22 -g -S -emit-llvm -fno-discard-value-names tour.c
opt-22 -load-pass-plugin=build/signs/libSigns.so -passes='print<signs>' \
  -disable-output tour.ll 2>signs.txt
grep -A1 -m1 while.end signs.txt | grep -F 'out: {steps >= 0}'
