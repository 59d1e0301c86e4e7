"""The points-to analyses: cost beside default<O2>, and no-alias rate in aa-eval."""
import re
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import interleave, print_table, progress
from fixopt_tools.selection import chosen_programs, program_parser

ANALYSES = ["fixopt-steensgaard", "fixopt-andersen", "fixopt-flow"]
LLVM_DEFAULT = "basic-aa,scoped-noalias-aa,tbaa"


def query(module: Path, analyses: str, passes: str) -> list[str]:
    return [*toolchain.opt(passes), f"-aa-pipeline={analyses}", "-disable-output",
            "-pass-remarks-missed=fixopt", str(module)]


def no_alias_rate(module: Path, analyses: str) -> str:
    progress(f"aa-eval with {analyses}")
    report = toolchain.run(query(module, analyses, "aa-eval")).stderr
    rate = re.search(r"no alias responses \((.*)\)", report)
    return rate[1] if rate else "no queries"


def compare(source: Path, runs: int, scratch: Path) -> list[list[object]]:
    module = toolchain.emit_ir(source, scratch / "input.bc")
    commands = {name: query(module, name, "require<aa>") for name in ANALYSES}
    commands["reading"] = query(module, "", "require<aa>")
    commands["O2"] = query(module, "default", "default<O2>")
    cost = interleave(source.stem, commands, runs)
    promoted = scratch / "promoted.bc"
    toolchain.run([*toolchain.opt("sroa,early-cse"), module, "-o", promoted])
    rows: list[list[object]] = [
        [source.stem, "LLVM's default", "", "", "",
         no_alias_rate(promoted, LLVM_DEFAULT), ""]]
    for name in ANALYSES:
        share = (cost[name].seconds - cost["reading"].seconds) / cost["O2"].seconds
        gave_up = "-fixopt-points-to-budget" in toolchain.run(commands[name]).stderr
        rows.append([source.stem, name, f"{share:.3f}",
                     round(cost[name].peak_megabytes), "yes" if gave_up else "no",
                     no_alias_rate(promoted, name),
                     no_alias_rate(promoted, f"{LLVM_DEFAULT},{name}")])
    return rows


def main(arguments: list[str]) -> int:
    default = toolchain.PROGRAMS / "real" / "javascript.c"
    options = program_parser(__doc__, default, runs=3).parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        rows = [row for source in chosen_programs(options)
                for row in compare(source, options.runs, Path(scratch))]
    print_table(["Program", "Analysis", "Time / O2's", "Peak MB of opt", "Fell back",
                 "No alias, alone", "With LLVM's"], rows)
    return 0
