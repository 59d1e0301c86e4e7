"""Each fixpoint strategy on real code, beside the default."""
import re
import tempfile
from collections import defaultdict
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import print_table, progress
from fixopt_tools.selection import chosen_programs, program_parser

STRATEGIES = ["sweep", "naive", "round-robin", "lifo", "fifo", "rpo", "scc",
              "recursive"]
# Between them they solve constants, intervals, true liveness, placement and effects.
TIMED = ["const-prop", "check-elim", "dce", "sink", "annotate-alias"]
# A printer's time goes into printing, so their evaluations are counted.
COUNTED = ["reaching-defs", "live", "available"]
PREPARATION = "fixopt-ssa,fixopt-simplify-cfg,fixopt-inline"


def seconds_in_passes(module: Path, strategy: str) -> dict[str, float]:
    passes = ",".join(f"fixopt-{name}" for name in TIMED)
    log = toolchain.run([*toolchain.opt(passes), f"-fixopt-solver={strategy}",
                         "-time-passes", "-disable-output", module]).stderr
    return {name: float(seconds) for seconds, name in
            re.findall(r"([\d.]+) \( *[\d.]+%\) +fixopt-(\S+)$", log, re.MULTILINE)}


def evaluations(module: Path, analysis: str) -> dict[str, float]:
    log = toolchain.run([*toolchain.opt(f"print<fixopt-{analysis}>"), "-fixopt-trace=1",
                         "-disable-output", module]).stderr
    totals: dict[str, float] = defaultdict(float)
    for strategy, count in re.findall(r"^  strategy (\S+), \D*(\d+)", log, re.M):
        totals[strategy] += int(count)
    return totals


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "real" / "images.c")
    options = parser.parse_args(arguments)
    costs: dict[tuple[str, str], float] = defaultdict(float)
    with tempfile.TemporaryDirectory() as folder:
        for source in chosen_programs(options):
            progress(source.stem)
            written = toolchain.emit_ir(source, Path(folder) / "written.bc")
            for analysis in COUNTED:
                for strategy, count in evaluations(written, analysis).items():
                    costs[strategy, analysis] += count
            inlined = Path(folder) / "inlined.bc"
            toolchain.run([*toolchain.opt(PREPARATION), written, "-o", inlined])
            turns = [{strategy: seconds_in_passes(inlined, strategy)
                      for strategy in STRATEGIES} for _ in range(options.runs)]
            for strategy in STRATEGIES:
                for name in TIMED:
                    costs[strategy, name] += min(turn[strategy][name] for turn in turns)
    progress("")
    print_table(["Strategy", *TIMED, *COUNTED],
                [[strategy, *(costs[strategy, name] / max(costs["sweep", name], 1e-9)
                              for name in (*TIMED, *COUNTED))]
                 for strategy in STRATEGIES])
    return 0
