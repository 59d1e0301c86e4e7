"""clang with the plugin against clang alone: code speed, compile time and size."""
import argparse
import shlex
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import (count_instructions, interleave, print_ratios,
                                  share_a_core)
from fixopt_tools.selection import chosen_programs, program_parser


def code_size(program: Path) -> int:
    table = toolchain.run([toolchain.llvm("llvm-size"), program]).stdout
    return int(table.splitlines()[1].split()[0])


def compare(source: Path, options: argparse.Namespace, scratch: Path) -> list[float]:
    flags = options.flags
    compilers = {"clang": toolchain.clang(source), "fixopt": toolchain.driver(source)}
    if others := toolchain.other_files(source):
        flags = [*flags, "-flto", *map(str, others)]
    if any(flag.startswith("-flto") for flag in flags):
        flags = [*flags, "-fuse-ld=lld"]
    builds = {name: [*compiler, *flags, str(source), "-o", str(scratch / name),
                     *toolchain.LIBRARIES] for name, compiler in compilers.items()}
    cost = share_a_core(f"{source.stem} build", builds, options.builds, options.seconds)
    speed = interleave(source.stem, {name: [scratch / name] for name in builds},
                       options.runs, same_output=True, seconds=options.seconds / 4)
    counted = [count_instructions([scratch / "fixopt"])
               / count_instructions([scratch / "clang"])] if options.count else []
    return [speed["clang"].seconds / speed["fixopt"].seconds, *counted,
            cost["fixopt"].processor_seconds / cost["clang"].processor_seconds,
            cost["fixopt"].peak_megabytes / cost["clang"].peak_megabytes,
            code_size(scratch / "fixopt") / code_size(scratch / "clang")]


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "real",
                            toolchain.PROGRAMS / "libraries")
    parser.add_argument("--flags", type=shlex.split, default=["-O3"],
                        help="for both compilers, as in --flags='-O2 -flto'")
    parser.add_argument("--builds", type=int, default=2, choices=range(1, 101),
                        metavar="N", help="turns for each compilation (default 2)")
    parser.add_argument("--seconds", type=float, default=0,
                        help="more turns, until a program's builds have taken so long")
    parser.add_argument("--count", action="store_true",
                        help="also count the instructions that run, with valgrind")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        rows = {source.stem: compare(source, options, Path(scratch))
                for source in chosen_programs(options)}
    print_ratios(["Program", "Code speed", *(["Instructions"] if options.count else []),
                  "Compile time", "Peak memory", "Code size"], rows)
    return 0
