"""What ten times the input costs, in every pass, printer and command."""
import argparse
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

from fixopt_tools import shapes, toolchain
from fixopt_tools.arguments import choice_list
from fixopt_tools.measure import measure, print_table, progress

MAX_TIME_RATIO, MAX_MEMORY_RATIO = 15, 12
SECONDS = 120
# The command, its input, and how many instructions are worth one line of that.
COMMANDS: dict[str, tuple[list[str], shapes.Shape, str, int]] = {
    "solve": (["fixopt-solve"], shapes.set_constraints, "txt", 1),
    "presburger": (["fixopt-presburger"], shapes.integer_script, "smt2", 10),
    "horn-modes": (["fixopt-horn", "--modes=top(+,-)"], shapes.prolog_chain, "pl", 5),
    "horn-types": (["fixopt-horn", "--types"], shapes.prolog_chain, "pl", 5),
    "ml": (["fixopt-ml", "-o", "/dev/null"], shapes.ml_chain, "ml", 25),
    "vliw": (["fixopt-vliw"], shapes.branches, "c", 1),
    "explore": (["fixopt-explore", "-o", "/dev/null"], shapes.call_chain, "c", 1),
}


@dataclass
class Growth:
    name: str
    time: float
    memory: float
    seconds: float
    finished: bool = True

    def is_excessive(self) -> bool:
        return (self.time > MAX_TIME_RATIO or self.memory > MAX_MEMORY_RATIO
                or not self.finished)


def build_meter(scratch: Path) -> Path:
    flags = toolchain.run(["llvm-config-22", "--cppflags", "--ldflags",
                           "--libs"]).stdout
    toolchain.run([toolchain.llvm("clang++"), "-w", f"-I{toolchain.ROOT / 'include'}",
                   Path(__file__).with_name("PassCost.cpp"), toolchain.PLUGIN,
                   f"-Wl,-rpath,{toolchain.PLUGIN.parent}", *shlex.split(flags),
                   "-o", scratch / "pass-cost"])
    return scratch / "pass-cost"


def write(shape: shapes.Shape, size: int, path: Path) -> Path:
    path.write_text("\n".join(shape(size)) + "\n")
    return path


def in_passes(meter: Path, shape: shapes.Shape, size: int, pipelines: Sequence[str],
              scratch: Path) -> Iterator[Growth]:
    modules = [toolchain.emit_ir(write(shape, count, scratch / "shape.c"),
                                 scratch / f"{count}.bc")
               for count in (size // 10, size)]
    for form, preparation in (("", "no-op-module"), (" after ssa", "fixopt-ssa")):
        small, large = ([[float(word) for word in line.split()]
                         for line in measure([meter, module, str(SECONDS), preparation,
                                              *pipelines]).output.splitlines()]
                        for module in modules)
        for name, less, more in zip(pipelines, small[1:], large[1:]):
            # As for a user, reading the module is part of the cost.
            yield Growth(name + form, (large[0][0] + more[0]) / (small[0][0] + less[0]),
                         more[1] / less[1], more[0], not more[2])


def in_command(name: str, size: int, scratch: Path) -> Iterator[Growth]:
    (tool, *options), shape, suffix, divisor = COMMANDS[name]
    less, more = (measure([toolchain.BUILD / "bin" / tool,
                           write(shape, count // divisor, scratch / f"input.{suffix}"),
                           *options]) for count in (size // 10, size))
    yield Growth(tool, more.processor_seconds / less.processor_seconds,
                 more.peak_megabytes / less.peak_megabytes, more.processor_seconds)


def main(arguments: list[str]) -> int:
    by_name = {shape.__name__.replace("_", "-"): shape
               for shape in (*shapes.IN_ONE_FUNCTION, *shapes.IN_A_MODULE)}
    passes = [name for name in toolchain.pass_names() if "-assert-" not in name]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000,
                        help="instructions in a function, and a tenth of a module")
    parser.add_argument("--only", type=choice_list([*by_name, *COMMANDS]),
                        default=[*by_name, *COMMANDS], help="shapes and commands")
    parser.add_argument("--passes", type=lambda text: text.split(","),
                        default=[*passes, "fixopt<O2>"])
    options = parser.parse_args(arguments)
    if options.size < 1000:
        parser.error("--size must be at least 1000")
    toolchain.require_build()
    rows, excesses = [], 0
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        meter = build_meter(scratch)
        for name in options.only:
            progress(name)
            shape = by_name.get(name)
            size = options.size * (10 if shape in shapes.IN_A_MODULE else 1)
            found = list(in_passes(meter, shape, size, options.passes, scratch) if shape
                         else in_command(name, size, scratch))
            worst = max(found, key=lambda growth: growth.time)
            rows.append([name, f"{worst.time:.1f}", worst.name, worst.seconds,
                         f"{max(growth.memory for growth in found):.1f}"])
            for one in filter(Growth.is_excessive, found):
                excesses += 1
                print(f"{name}: {one.name}: time {one.time:.0f}, "
                      f"memory {one.memory:.0f}, {one.seconds:.2f} s"
                      + ("" if one.finished else ", stopped"), flush=True)
    progress("")
    print_table(["Input", "Most growth in time", "In", "Its seconds",
                 "Most growth in memory"], rows)
    return 1 if excesses else 0
