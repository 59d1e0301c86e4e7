"""fixopt-vliw: cycles on quad and scalar, schedules against their bounds, speed."""
import argparse
import json
import tempfile
from pathlib import Path

from fixopt_tools import toolchain, vliw
from fixopt_tools.measure import geometric_mean, interleave, print_table, progress

SMALL = ["-DSIZE=64", "-DROUNDS=2"]
PARTS = ["cycles", "quality", "speed"]


def optimise(folder: Path, scratch: Path, flags: list[str]) -> list[Path]:
    """The folder's C programs after fixopt<O2>."""
    modules = []
    for source in toolchain.sources_in(folder):
        module = scratch / f"{source.stem}.bc"
        if toolchain.is_cxx(source):
            continue
        if not module.exists():
            progress(f"{source.stem}: front end")
            plain = toolchain.emit_ir(source, scratch / "input.bc", flags)
            toolchain.run([*toolchain.opt("fixopt<O2>"), plain, "-o", module])
        modules.append(module)
    return modules


def compare_cycles(modules: list[Path], scratch: Path) -> None:
    rows: list[list[object]] = []
    ratios = []
    for module in modules:
        progress(f"{module.stem}: simulating")
        scalar, quad = (vliw.statistics(module, ["--run", f"--machine={name}"], scratch)
                        for name in ("scalar", "quad"))
        ratios.append(quad["cycles"] / scalar["cycles"])
        rows.append([module.stem, scalar["cycles"], quad["cycles"],
                     quad["operations"] / quad["cycles"], f"{ratios[-1]:.3f}"])
    rows.append(["geometric mean", "", "", "", f"{geometric_mean(ratios):.3f}"])
    print_table(["Program", "Cycles on scalar", "Cycles on quad",
                 "Operations a cycle", "quad / scalar"], rows)


def judge_quality(modules: list[Path], scratch: Path) -> None:
    rows = []
    for machine in ("textbook", "quad", "tiny"):
        progress(f"{machine}: compiling")
        usual, tight = (
            [vliw.statistics(module, [f"--machine={machine}", option], scratch)
             for module in modules] for option in ("--compare-exhaustive", "--tight"))
        blocks, listed, shortest = (
            sum(stats.get("small_blocks", {}).get(key, 0) for stats in usual)
            for key in ("count", "list_words", "shortest_words"))
        at_bound = [loop["interval"] ==
                    max(loop["resource_bound"], loop["recurrence_bound"])
                    for stats in usual for function in stats["functions"]
                    for loop in function["pipelined_loops"]]
        plain = sum(len(vliw.plain_functions(stats)) for stats in tight)
        loose = sum(len(list(vliw.loose_functions(stats))) for stats in tight)
        rows.append([machine, blocks, f"{listed / max(shortest, 1):.4f}",
                     f"{sum(at_bound)} of {len(at_bound)}",
                     f"{plain - loose} of {plain}"])
    print_table(["Machine", "Small blocks", "List / shortest", "Loops at their bound",
                 "Tight functions exact"], rows)


def compare_speed(modules: list[Path], runs: int, scratch: Path) -> None:
    rows = []
    for module in modules:
        assembly, stats = scratch / "code.vliw", scratch / "stats.json"
        cost = interleave(module.stem, {
            "ours": [vliw.TOOL, module, "-o", assembly],
            "llc": [toolchain.llvm("llc"), "-O2", module, "-o", scratch / "code.s"],
        }, runs)
        run = interleave(module.stem, {
            "run": [vliw.TOOL, assembly, "--run", f"--stats-json={stats}"]}, 1)["run"]
        operations = json.loads(stats.read_text())["operations"]
        rows.append([module.stem, cost["ours"].seconds, cost["llc"].seconds,
                     cost["ours"].seconds / cost["llc"].seconds,
                     round(operations / run.seconds / 1e6)])
    print_table(["Program", "fixopt-vliw (s)", "llc -O2 (s)", "Ratio",
                 "Million operations simulated a second"], rows)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="one table of the three")
    parser.add_argument("--loops", type=Path, default=toolchain.PROGRAMS / "loops",
                        help="a program, or a folder of them, for cycles and quality")
    parser.add_argument("--real", type=Path, default=toolchain.PROGRAMS / "real",
                        help="the same, for quality and speed")
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 101),
                        metavar="N")
    options = parser.parse_args(arguments)
    toolchain.require_build()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for part in [options.only] if options.only else PARTS:
            loops = [] if part == "speed" else optimise(options.loops, scratch, SMALL)
            real = [] if part == "cycles" else optimise(options.real, scratch, [])
            if part == "cycles":
                compare_cycles(loops, scratch)
            elif part == "quality":
                judge_quality(loops + real, scratch)
            else:
                compare_speed(real, options.runs, scratch)
            print()
    return 0
