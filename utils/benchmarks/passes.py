"""What each pass of boost mode is worth: where its absence costs the most."""
import filecmp
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import interleave, print_table
from fixopt_tools.selection import chosen_programs, program_parser

PASSES = ["specialize", "check-elim", "loop-nest", "private-copies", "devirt",
          "annotate-alias", "heap-to-stack", "ipcp"]


def build(source: Path, program: Path, *flags: str) -> Path:
    toolchain.run([*toolchain.driver(source), "-O3", *flags, source, "-o", program,
                   *toolchain.LIBRARIES])
    return program


def slowdowns(source: Path, runs: int, scratch: Path) -> dict[str, float]:
    """For each pass that changes the program."""
    whole = build(source, scratch / "whole")
    programs = {"whole": [whole]}
    for name in PASSES:
        without = build(source, scratch / name, "-mllvm", f"-fixopt-disable={name}")
        if not filecmp.cmp(whole, without, shallow=False):
            programs[name] = [without]
    best = interleave(source.stem, programs, runs, same_output=True)
    return {name: best[name].seconds / best["whole"].seconds
            for name in PASSES if name in best}


def main(arguments: list[str]) -> int:
    options = program_parser(__doc__, toolchain.PROGRAMS / "kernels",
                             toolchain.PROGRAMS / "pointers").parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        found = {source.stem: slowdowns(source, options.runs, Path(scratch))
                 for source in chosen_programs(options)
                 if not toolchain.other_files(source)}
    rows = []
    for name in PASSES:
        costs = [(own[name], program) for program, own in found.items() if name in own]
        rows.append([name, len(costs), *max(costs, default=("", ""))])
    print_table(["Pass", "Programs changed", "Most slowdown without it", "In"], rows)
    return 0
