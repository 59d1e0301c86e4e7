"""How many array-bounds traps clang -O2 leaves, without and with the plugin."""
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import print_table, progress
from fixopt_tools.selection import chosen_programs, program_parser

# Merged traps could not be counted.
FLAGS = ["-O2", "-fsanitize=array-bounds", "-fsanitize-trap=all",
         "-fno-sanitize-merge", "-S", "-emit-llvm", "-o", "-"]


def count(compiler: list[str], source: Path) -> int:
    progress(f"{source.stem}: {Path(compiler[0]).name}")
    code = toolchain.run([*compiler, *FLAGS, source]).stdout
    return code.count("call void @llvm.ubsantrap")


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "real")
    rows = [[source.stem, count(toolchain.clang(source), source),
             count(toolchain.driver(source), source)]
            for source in chosen_programs(parser.parse_args(arguments))]
    progress("")
    print_table(["Program", "clang -O2", "With the plugin"], rows)
    return 0
