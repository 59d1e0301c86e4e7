"""Times commands against each other, and prints the results."""
import itertools
import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Iterable, Mapping, Sequence

from .toolchain import Command, ToolError, run


@dataclass
class Sample:
    seconds: float
    peak_megabytes: float
    output: bytes
    processor_seconds: float


def progress(message: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{message}", end="", file=sys.stderr, flush=True)
    elif message:
        print(message, file=sys.stderr, flush=True)


def measure(command: Command) -> Sample:
    """One run of a command that has to succeed."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL,
                                 stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            raise ToolError(f"{shlex.join(map(str, command))}\nexit status "
                            f"{child.returncode}\n"
                            + errors.read(3000).decode(errors="replace"))
        return Sample(seconds, usage.ru_maxrss / 1024, output.read(),
                      usage.ru_utime + usage.ru_stime)


def count_instructions(command: Command) -> int:
    """Unlike a time, this is the same on every run."""
    log = run(["valgrind", "--tool=cachegrind", "--cache-sim=no",
               "--cachegrind-out-file=/dev/null", *command]).stderr
    return int(re.findall(r"I +refs: +([\d,]+)", log)[-1].replace(",", ""))


def interleave(label: str, commands: Mapping[str, Command], runs: int,
               same_output: bool = False, seconds: float = 0) -> dict[str, Sample]:
    """Each command's quickest run. They take turns, so that drift hits all.

    Short commands get more turns, until all together have taken so many seconds.
    """
    best: dict[str, Sample] = {}
    end = time.perf_counter() + seconds
    for turn in itertools.count():
        if turn >= runs and time.perf_counter() >= end:
            break
        if turn == 0 or sys.stderr.isatty():
            progress(f"{label}: timing, turn {turn + 1}")
        for name, command in commands.items():
            sample = measure(command)
            if name not in best or sample.seconds < best[name].seconds:
                best[name] = sample
    progress("")
    first = next(iter(best))
    for name, sample in best.items():
        if same_output and sample.output != best[first].output:
            raise ToolError(f"{label}: the output of {name} differs from {first}'s")
    return best


def geometric_mean(values: Iterable[float]) -> float:
    return statistics.geometric_mean(values)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, aligned so that it also reads in a terminal."""
    cells = [list(header)]
    cells += [[f"{cell:.2f}" if isinstance(cell, float) else str(cell)
               for cell in row] for row in rows]
    widths = [max(len(cell) for cell in column) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    for line in cells:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")


def print_ratios(header: Sequence[str], rows: Mapping[str, Sequence[float]]) -> None:
    """A table of ratios, closed by each column's geometric mean."""
    means = [geometric_mean(column) for column in zip(*rows.values())]
    print_table(header, [*([name, *row] for name, row in rows.items()),
                         ["geometric mean", *means]])
