"""Random loop nests: the speed-up over clang -O3, and the nests that lose most.

Each seed gives one kernel. Both builds of it run in one process, on the same memory,
and take turns. A kernel with the same machine code in both counts as 1. One that
seems to lose is timed again, with its code at each of four places in a cache line,
since that alone moves a small loop by a fifth. Only a wrong result is a failure.
"""
import argparse
import hashlib
import itertools
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from fixopt_tools import toolchain
from fixopt_tools.arguments import seed_range
from fixopt_tools.measure import geometric_mean, print_table, progress
from fixopt_tools.toolchain import ToolError

from ._nest_kernel import Kernel
from ._nest_shapes import draw

KERNELS_IN_FILE = 10
SAMPLE_MILLISECONDS = 2
# Compilers align functions and loops to 16 bytes, which leaves these places.
PADDINGS = [0, 16, 32, 48]
FIRST_ROUNDS = 5
# Below each speed-up, so many more rounds at every place.
RETRIALS = [(0.98, 6), (0.96, 20)]
HARM = 1 / 1.05
# All our passes but fixopt-ssa, which only tidies up after the others.
REMARKS = "fixopt-([^s]|s[^s])"


@dataclass
class Result:
    kernel: Kernel
    remarks: list[str]
    is_changed: bool
    is_wrong: bool = False
    # By padding: the least seconds for one call, of clang's build and of ours.
    seconds: dict[int, tuple[float, float]] = field(default_factory=dict)

    @property
    def speed_up(self) -> float:
        return geometric_mean([theirs / ours for theirs, ours in self.seconds.values()]
                              or [1])


def code_by_seed(assembly: str) -> dict[int, str]:
    """Each seed's functions and their constants, with labels numbered afresh."""
    code: dict[int, str] = defaultdict(str)
    pieces = re.split(r"\n\t\.size\t([\w.$]+), \.Lfunc_end\d+-", assembly)
    for text, name in zip(pieces[::2], pieces[1::2]):
        labels: dict[str, str] = {}
        text = re.sub(r"^\s*\.(file|text|section|cfi_\w+)\b.*\n|^\.Ltmp\d+:\n", "",
                      text.partition("\n")[2], flags=re.MULTILINE)
        text = re.sub(r"\.L\w+",
                      lambda old: labels.setdefault(old[0], str(len(labels))), text)
        if seed := re.search(r"_(\d+)", name):
            code[int(seed[1])] += text
    return code


def placed(assembly: str, build: str, padding: int) -> str:
    """Fit to be linked with the other build, whose global arrays it shares."""
    assembly = re.sub(r"\b(?=(?:kernel|run)_\d)", f"{build}_", assembly)
    assembly = re.sub(r"^\t\.globl\t", "\t.weak\t", assembly, flags=re.MULTILINE)
    return re.sub(r"^(?=\t\.type\t[\w.$]+,[@%]function)",
                  f"\t.p2align 6\n\t.zero {padding}\n", assembly, flags=re.MULTILINE)


class Batch:
    """Kernels that are compiled together."""

    def __init__(self, seeds: list[int], options: argparse.Namespace,
                 scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.stem = scratch / str(seeds[0])
        kernels = [draw(seed) for seed in seeds]
        self.text = "".join(f'#line 1 "seed-{kernel.seed}.c"\n{kernel.source()}'
                            for kernel in kernels)
        self.source = self.stem.with_suffix(".c")
        self.source.write_text(self.text)
        ours = self._compile([f"-fpass-plugin={toolchain.PLUGIN}", *options.our_flags])
        self.assembly = {"clang": self._clang_assembly(), "fixopt": ours.stdout}
        self.programs: dict[int, Path] = {}
        before, after = map(code_by_seed, self.assembly.values())
        self.results = []
        for kernel in kernels:
            if kernel.seed not in before:
                raise ToolError(f"seed {kernel.seed}: found no code in the assembly")
            remarks = re.findall(rf"^seed-{kernel.seed}\.c:(\d+):\d+: remark: (.*) \[",
                                 ours.stderr, re.MULTILINE)
            self.results.append(Result(
                kernel, list(dict.fromkeys(f"line {line}: {text}"
                                           for line, text in remarks)),
                is_changed=before[kernel.seed] != after[kernel.seed]))
        if any(result.is_changed for result in self.results):
            self._program(0)

    def _compile(self, flags: list[str]) -> "subprocess.CompletedProcess[str]":
        return toolchain.run([
            toolchain.llvm("clang"), "-O3", "-w", "-S", "-o", "-", "-fno-verbose-asm",
            "-fno-discard-value-names", f"-Rpass={REMARKS}",
            "-Rpass-missed=fixopt-loop", *self.options.flags, *flags, self.source])

    def _clang_assembly(self) -> str:
        if not self.options.cache:
            return self._compile([]).stdout
        compiler = Path(toolchain.llvm("clang")).resolve()
        key = repr([self.text, self.options.flags, compiler, compiler.stat().st_mtime])
        kept = Path(self.options.cache, hashlib.sha256(key.encode()).hexdigest() + ".s")
        if not kept.exists():
            partial = kept.with_suffix(f".{os.getpid()}")
            partial.write_text(self._compile([]).stdout)
            partial.replace(kept)
        return kept.read_text()

    def _program(self, padding: int) -> Path:
        if padding not in self.programs:
            files = [Path(f"{self.stem}-{build}.s") for build in self.assembly]
            for file, (build, assembly) in zip(files, self.assembly.items()):
                file.write_text(placed(assembly, build, padding))
            program = Path(f"{self.stem}-{padding}")
            toolchain.run([toolchain.llvm("clang"), "-w", *self.options.flags, *files,
                           self.scratch / "timer.o", "-rdynamic", "-ldl", "-o", program,
                           *toolchain.LIBRARIES])
            self.programs[padding] = program
        return self.programs[padding]

    def _time(self, result: Result, padding: int, rounds: int) -> None:
        kernel = result.kernel
        done = subprocess.run(
            [self._program(padding), str(kernel.seed), str(rounds),
             str(SAMPLE_MILLISECONDS), *kernel.timer_arguments()],
            capture_output=True, text=True, errors="replace")
        words = done.stdout.split()
        # A crash after clang's build has printed its checksum is ours.
        if done.returncode > 0 or not words:
            raise ToolError(f"seed {kernel.seed}: exit status {done.returncode}\n"
                            + done.stderr[:3000])
        result.is_wrong |= done.returncode < 0 or words[0] != words[1]
        if rounds and not result.is_wrong:
            theirs, ours = map(float, words[2:])
            best = result.seconds.get(padding, (theirs, ours))
            result.seconds[padding] = min(theirs, best[0]), min(ours, best[1])

    def measure(self) -> None:
        for result in self.results:
            if not result.is_changed:
                continue
            self._time(result, 0, 0 if self.options.check else FIRST_ROUNDS)
            for suspect_below, rounds in RETRIALS:
                if result.speed_up < suspect_below:
                    for padding in PADDINGS:
                        self._time(result, padding, rounds)


def print_result(result: Result) -> None:
    verdict = "WRONG" if result.is_wrong else f"{result.speed_up:.2f}"
    time = ""
    if result.seconds:
        time = f"; clang takes {min(result.seconds.values())[0] * 1e6:.4g} us"
    print(f"{verdict} seed {result.kernel.seed}: {result.kernel.description()}{time}")
    for remark in result.remarks:
        print(f"       {remark}")


def report(results: list[Result], worst: int) -> None:
    """`worst` is how many of the changed nests to list."""
    def row(name: str, members: list[Result]) -> list[object]:
        ratios = [result.speed_up for result in members]
        return [name, len(members), sum(result.is_changed for result in members),
                geometric_mean(ratios), float(min(ratios)), float(max(ratios)),
                sum(ratio < HARM for ratio in ratios)]

    groups = defaultdict(list)
    for result in results:
        groups[result.kernel.shape.partition(",")[0]].append(result)
    groups = defaultdict(list, sorted(groups.items()))
    for result in sorted(results, key=lambda result: result.kernel.size_class):
        groups[f"size: {result.kernel.size_class}"].append(result)
    print_table(["Nests", "Drawn", "Changed", "Mean", "Worst", "Best", "5% slower"],
                [*itertools.starmap(row, groups.items()), row("all", results)])
    print()
    changed = [result for result in results if result.is_changed]
    for result in sorted(changed, key=lambda result: result.speed_up)[:worst]:
        print_result(result)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seeds", nargs="*", type=seed_range, default=[range(1, 301)],
                        help="each SEED or FIRST-LAST (default 1-300)")
    parser.add_argument("--print", action="store_true", help="only print the C")
    parser.add_argument("--check", action="store_true",
                        help="compare the results, and time nothing")
    parser.add_argument("--worst", type=int, default=10, metavar="N",
                        help="how many nests to list (default 10)")
    parser.add_argument("--cache", type=Path, metavar="FOLDER",
                        help="keeps clang's own builds for the next run")
    parser.add_argument("--flags", type=shlex.split, default=[],
                        help="for both builds: --flags=-mavx2")
    parser.add_argument("--our-flags", type=shlex.split, default=[], metavar="FLAGS",
                        help="for the build with the plugin alone")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        choices=range(1, 1025), metavar="N",
                        help="compilers at a time; kernels are timed one by one")
    return parser.parse_args(arguments)


def make_folder(folder: Optional[Path]) -> None:
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ToolError(f"{folder}: {error.strerror}") from error


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    seeds: list[int] = sorted(set(itertools.chain(*options.seeds)))
    if options.print:
        print("\n".join(draw(seed).source() for seed in seeds), end="")
        return 0
    toolchain.require_build()
    make_folder(options.cache)
    # A seed keeps its neighbours whatever the range, so that the cache serves.
    files = [list(group) for _, group in
             itertools.groupby(seeds, lambda seed: (seed - 1) // KERNELS_IN_FILE)]
    with tempfile.TemporaryDirectory() as scratch:
        progress(f"compiling {len(seeds)} nests")
        toolchain.run([toolchain.llvm("clang"), "-O2", "-c", "-o", f"{scratch}/timer.o",
                       Path(__file__).with_name("nest-timer.c")])
        with ThreadPoolExecutor(options.jobs) as pool:
            batches = list(pool.map(lambda group: Batch(group, options, Path(scratch)),
                                    files))
        for batch in batches:
            if sys.stderr.isatty():
                progress(f"running seed {batch.results[0].kernel.seed}")
            batch.measure()
        progress("")
    results = [result for batch in batches for result in batch.results]
    wrong = [result for result in results if result.is_wrong]
    if not options.check:
        report(results, options.worst)
    for result in wrong:
        print_result(result)
    print(f"{len(results)} nests, {sum(result.is_changed for result in results)} "
          f"changed, {len(wrong)} wrong")
    return 1 if wrong else 0
