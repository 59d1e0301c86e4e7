#!/bin/bash
# run-printed.sh PLUGIN SEED PREFIX MODULE [FILE...] builds a program whose nests are the printed C,
# once with the sanitiser and once optimised, and compares its output with the module's own.
# It prints the nests that passed their tests, and leaves the C in PREFIX.printed.c.
# SEED is for -fixopt-loop-force; with 0, the cost model chooses.
set -eu
plugin=$1 seed=$2 prefix=$3 module=$4
shift 4
opt -load-pass-plugin="$plugin" -verify-each -passes=fixopt-ssa,fixopt-call-printed \
  -fixopt-loop-force="$seed" -fixopt-printed-file="$prefix.printed.c" "$module" -o "$prefix.calls.bc"
clang -w "$module" "$@" -lm -o "$prefix.original"
"$prefix.original" > "$prefix.expected"
clang -w -c "$prefix.calls.bc" -o "$prefix.calls.o"

check() {
  clang -Wall -Werror "${flags[@]}" -c "$prefix.printed.c" -o "$prefix.printed.o" \
    '-DFIXOPT_NOTE_CALL(nest, ran)=if (ran) { long write(int, const void *, unsigned long); write(2, nest "\n", sizeof nest); }'
  clang -w "$prefix.calls.o" "$prefix.printed.o" "$@" -lm -o "$prefix.printed"
  "$prefix.printed" > "$prefix.seen" 2> "$prefix.ran"
  diff "$prefix.expected" "$prefix.seen"
}
flags=(-fsanitize=undefined -fsanitize-trap=undefined)
check "$@"
flags=(-O2)
check "$@"
uniq "$prefix.ran"
