"""What ten times the input costs, in every pass, printer and command."""
import argparse
import shlex
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Sequence

from fixopt_tools import shapes, toolchain
from fixopt_tools.arguments import choice_list
from fixopt_tools.measure import measure, print_table, progress

MAX_TIME_RATIO, MAX_MEMORY_RATIO = 15, 12
SECONDS = 120
C_SHAPES = [*shapes.IN_ONE_FUNCTION, *shapes.IN_A_MODULE]
# The command, its inputs, and how many instructions are worth one line of those.
COMMANDS: dict[str, tuple[list[str], list[shapes.Shape], str, int]] = {
    "explore": (["fixopt-explore", "-o", "/dev/null"], C_SHAPES, "c", 1),
    "vliw": (["fixopt-vliw"], C_SHAPES, "c", 1),
    "solve": (["fixopt-solve"], [shapes.set_constraints], "txt", 1),
    "presburger": (["fixopt-presburger"],
                   [shapes.difference_chain, shapes.separate_bounds], "smt2", 1),
    "horn-modes": (["fixopt-horn", "--modes=top(+,-)"], [shapes.prolog_chain], "pl", 1),
    "horn-types": (["fixopt-horn", "--types"], [shapes.prolog_chain], "pl", 1),
    "ml": (["fixopt-ml", "-o", "/dev/null"], [shapes.ml_chain], "ml", 25),
}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    finished: bool = True


@dataclass
class Growth:
    name: str
    small: Cost
    large: Cost

    def time(self) -> float:
        return self.large.seconds / self.small.seconds

    def memory(self) -> float:
        return self.large.megabytes / self.small.megabytes

    def is_excessive(self) -> bool:
        return (self.time() > MAX_TIME_RATIO or self.memory() > MAX_MEMORY_RATIO
                or not self.large.finished)


def confirmed(first: Growth, again: Callable[[], Growth]) -> Growth:
    """An excess may be noise, so each size gets its best of up to three runs."""
    for _ in range(2):
        if first.is_excessive() and first.large.finished:
            other = again()
            first.small = min(first.small, other.small, key=lambda cost: cost.seconds)
            first.large = min(first.large, other.large, key=lambda cost: cost.seconds)
    return first


def build_meter(scratch: Path) -> Path:
    flags = toolchain.run(["llvm-config-22", "--cppflags", "--ldflags",
                           "--libs"]).stdout
    toolchain.run([toolchain.llvm("clang++"), "-w", f"-I{toolchain.ROOT / 'include'}",
                   Path(__file__).with_name("PassCost.cpp"), toolchain.PLUGIN,
                   f"-Wl,-rpath,{toolchain.PLUGIN.parent}", *shlex.split(flags),
                   "-o", scratch / "pass-cost"])
    return scratch / "pass-cost"


def name_of(shape: shapes.Shape) -> str:
    return shape.__name__.replace("_", "-")


def write_both(shape: shapes.Shape, size: int, suffix: str, folder: Path) -> list[Path]:
    size *= 10 if shape in shapes.IN_A_MODULE else 1
    paths = [folder / f"{name}.{suffix}" for name in ("small", "large")]
    for path, count in zip(paths, (size // 10, size)):
        path.write_text("\n".join(shape(count)) + "\n")
    return paths


def in_passes(meter: Path, shape: shapes.Shape, size: int, pipelines: Sequence[str],
              folder: Path) -> Iterator[Growth]:
    modules = [toolchain.emit_ir(source, source.with_suffix(".bc"), ["-g"])
               for source in write_both(shape, size, "c", folder)]

    def costs(module: Path, in_ssa: bool, names: Sequence[str]) -> list[Cost]:
        table = measure([meter, module, str(SECONDS),
                         "fixopt-ssa" if in_ssa else "no-op-module", *names]).output
        reading, *rows = ([*map(float, line.split())] for line in table.splitlines())
        # As for a user, reading the module is part of the cost.
        return [Cost(reading[0] + seconds, megabytes, not status)
                for seconds, megabytes, status in rows]

    def growths(in_ssa: bool, names: Sequence[str]) -> list[Growth]:
        small, large = (costs(module, in_ssa, names) for module in modules)
        return [Growth(name + " after ssa" * in_ssa, less, more)
                for name, less, more in zip(names, small, large)]

    for in_ssa in (False, True):
        for name, growth in zip(pipelines, growths(in_ssa, pipelines)):
            yield confirmed(growth, lambda: growths(in_ssa, [name])[0])


def in_command(name: str, size: int, folder: Path) -> Iterator[Growth]:
    (tool, *options), inputs, suffix, divisor = COMMANDS[name]

    def growth(shape: shapes.Shape) -> Growth:
        less, more = (measure([toolchain.BUILD / "bin" / tool, source, *options])
                      for source in write_both(shape, size // divisor, suffix, folder))
        return Growth(name_of(shape), Cost(less.processor_seconds, less.peak_megabytes),
                      Cost(more.processor_seconds, more.peak_megabytes))

    for shape in inputs:
        yield confirmed(growth(shape), lambda: growth(shape))


def parse(arguments: list[str]) -> argparse.Namespace:
    passes = [name for name in toolchain.pass_names() if "-assert-" not in name]
    printers = [f"print<fixopt-{name}>" for name in toolchain.printer_names()]
    rows = [*map(name_of, C_SHAPES), *COMMANDS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000,
                        help="instructions in a function, and a tenth of a module")
    parser.add_argument("--only", type=choice_list(rows), default=rows,
                        help="shapes and commands")
    parser.add_argument("--passes", type=lambda text: text.split(","),
                        default=[*passes, *printers, "fixopt<O2>"])
    parser.add_argument("--jobs", type=int, default=1, choices=range(1, 65),
                        metavar="N", help="rows to measure at once, with more noise")
    options = parser.parse_args(arguments)
    if options.size < 1000:
        parser.error("--size must be at least 1000")
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    toolchain.require_build()
    by_name = {name_of(shape): shape for shape in C_SHAPES}

    def measure_row(name: str) -> list[Growth]:
        progress(name)
        folder = Path(tempfile.mkdtemp(dir=scratch))
        found = list(in_command(name, options.size, folder) if name in COMMANDS else
                     in_passes(meter, by_name[name], options.size, options.passes,
                               folder))
        for one in filter(Growth.is_excessive, found):
            print(f"{name}: {one.name}: time {one.time():.0f}, "
                  f"memory {one.memory():.0f}, {one.large.seconds:.2f} s"
                  + ("" if one.large.finished else ", stopped"), flush=True)
        return found

    with tempfile.TemporaryDirectory() as scratch, \
            ThreadPoolExecutor(options.jobs) as pool:
        meter = build_meter(Path(scratch))
        results = list(pool.map(measure_row, options.only))
    progress("")
    rows = []
    for name, found in zip(options.only, results):
        worst = max(found, key=Growth.time)
        rows.append([name, f"{worst.time():.1f}", worst.name, worst.large.seconds,
                     f"{max(map(Growth.memory, found)):.1f}"])
    print_table(["Input or command", "Most growth in time", "In", "Its seconds",
                 "Most growth in memory"], rows)
    return int(any(one.is_excessive() for found in results for one in found))
