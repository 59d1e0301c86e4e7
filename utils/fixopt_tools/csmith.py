"""Csmith programs, singly or several in one file."""
import re
from pathlib import Path
from typing import Sequence

from . import toolchain

FLAGS = ["-I/usr/include/csmith"]
# About one program in eight runs for ever; the rest take milliseconds.
SECONDS = 0.25

_FILE_SCOPE_NAME = re.compile(r"\b(g_\d+|func_\d+|[SU]\d+|main|__undefined)\b")


def _generate(seed: int, scratch: Path) -> str:
    return toolchain.run(["csmith", "--seed", str(seed)], cwd=scratch).stdout


def write_programs(seeds: Sequence[int], path: Path) -> None:
    """Of several programs, those run whose seeds are the arguments."""
    if len(seeds) == 1:
        path.write_text(_generate(seeds[0], path.parent))
        return
    parts = [_FILE_SCOPE_NAME.sub(rf"\1_of_{seed}", _generate(seed, path.parent))
             for seed in seeds]
    parts += ["#include <stdlib.h>", "int main(int argc, char **argv) {",
              "  for (int i = 1; i < argc; ++i) {"]
    parts += [f"    if (atoi(argv[i]) == {seed}) "
              f"[[clang::noinline]] main_of_{seed}(1, argv);" for seed in seeds]
    path.write_text("\n".join([*parts, "  }", "}", ""]))
