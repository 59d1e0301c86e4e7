"""Times commands against each other, and prints the results."""
import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Iterable, Iterator, Mapping, Sequence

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


def turns(label: str, runs: int, seconds: float) -> Iterator[int]:
    """So many, and for short commands more, until so many seconds have passed."""
    end = time.perf_counter() + seconds
    turn = 0
    while turn < runs or time.perf_counter() < end:
        turn += 1
        if turn == 1 or sys.stderr.isatty():
            progress(f"{label}: timing, turn {turn}")
        yield turn
    progress("")


def interleave(label: str, commands: Mapping[str, Command], runs: int,
               same_output: bool = False, seconds: float = 0) -> dict[str, Sample]:
    """Each command's quickest run. They take turns, so that drift hits all."""
    best: dict[str, Sample] = {}
    for _ in turns(label, runs, seconds):
        for name, command in commands.items():
            sample = measure(command)
            if name not in best or sample.seconds < best[name].seconds:
                best[name] = sample
    first = next(iter(best))
    for name, sample in best.items():
        if same_output and sample.output != best[first].output:
            raise ToolError(f"{label}: the output of {name} differs from {first}'s")
    return best


def share_a_core(label: str, commands: Mapping[str, Command], runs: int,
                 seconds: float = 0) -> dict[str, Sample]:
    """Each command's run in the turn where the last costs its median beside the first.

    All run at once on one core, so the machine's changing speed hits them alike,
    and their processor times compare far more steadily than when they take turns.
    """
    core = str(min(os.sched_getaffinity(0)))
    pinned = [["taskset", "-c", core, *command] for command in commands.values()]
    with ThreadPoolExecutor(len(pinned)) as pool:
        rounds = [list(pool.map(measure, pinned)) for _ in turns(label, runs, seconds)]
    rounds.sort(key=lambda one: one[-1].processor_seconds / one[0].processor_seconds)
    return dict(zip(commands, rounds[len(rounds) // 2]))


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
