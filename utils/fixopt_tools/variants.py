"""The ways in which utils/difftest builds a program, and who is to blame."""
import random
import re
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence

from . import toolchain
from .toolchain import ToolError

COMPILE_SECONDS = 600
BLOCKED_SECONDS = 120
CHECKERS = {"sound": "fixopt-assert-facts", "pointers": "fixopt-assert-points-to"}
RUNTIME = toolchain.ROOT / "utils" / "runtime" / "points-to-check.c"
LOWERING = "coro-early,always-inline,coro-cond(cgscc(coro-split),coro-cleanup)"


@dataclass(frozen=True)
class Behaviour:
    status: int
    output: bytes
    errors: bytes

    def matches(self, other: "Behaviour") -> bool:
        return (self.status, self.output) == (other.status, other.output)


def observe(program: Path, seconds: float,
            arguments: Sequence[str] = ()) -> Optional[Behaviour]:
    """None if the program does not end in so much processor time."""
    def limit_time() -> None:
        signal.setitimer(signal.ITIMER_PROF, seconds)

    try:
        done = subprocess.run([program, *arguments], capture_output=True,
                              timeout=seconds + BLOCKED_SECONDS, preexec_fn=limit_time,
                              stdin=subprocess.DEVNULL, cwd=program.parent)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode == -signal.SIGPROF:
        return None
    return Behaviour(done.returncode, done.stdout, done.stderr)


def first_failure(fails_within: Callable[[int], bool],
                  was_limited: Callable[[], bool]) -> Optional[int]:
    """The least limit that fails, given that 0 does not. None if none does."""
    good, bad = 0, 64
    while not fails_within(bad):
        if not was_limited():
            return None
        good, bad = bad, bad * 8
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (good, middle) if fails_within(middle) else (middle, bad)
    return bad


@dataclass
class Subject:
    """A program under test."""
    source: Path
    flags: Sequence[str]
    scratch: Path
    expected: Behaviour
    seconds: float
    options: Sequence[str]
    arguments: Sequence[str] = ()

    def module(self) -> Path:
        path = self.scratch / "input.bc"
        if not path.exists():
            toolchain.emit_ir(self.source, path, self.flags)
        return path

    def runtime(self) -> Path:
        path = self.scratch / "runtime.o"
        if not path.exists():
            toolchain.run([*toolchain.clang(RUNTIME), "-O1", "-c", RUNTIME, "-o", path])
        return path


class Variant:
    """One way to build the subject with the plugin."""

    def __init__(self, name: str, subject: Subject) -> None:
        self.name = name
        self.subject = subject
        self.program = subject.scratch / "variant"
        self.log = ""

    def build(self, options: Sequence[str]) -> None:
        """Leaves the optimiser's messages in self.log."""
        raise NotImplementedError

    def fault(self, options: Sequence[str] = ()) -> Optional[str]:
        """What goes wrong, if anything does."""
        try:
            self.build(["-fixopt-verify", *self.subject.options, *options])
        except ToolError as error:
            return f"the build fails: {error}"
        seen = observe(self.program, self.subject.seconds, self.subject.arguments)
        expected = self.subject.expected
        if seen is None:
            return "the program does not end"
        if seen.matches(expected):
            return None
        return (f"exit status {seen.status} and output {seen.output[-200:]!r}, not "
                f"{expected.status} and {expected.output[-200:]!r}\n"
                + seen.errors[-500:].decode(errors="replace"))

    def culprit(self) -> str:
        """Names the first pass after which the fault shows."""
        def fails_within(limit: int) -> bool:
            return self.fault([f"-opt-bisect-limit={limit}"]) is not None

        if fails_within(0):
            return "no optional pass"
        boundary = first_failure(fails_within, lambda: "NOT running" in self.log)
        if boundary is None:
            return "none: the fault does not repeat"
        good, bad = boundary - 1, boundary
        fails_within(good)
        first = re.search(rf"NOT running pass \({bad}\) (.*)", self.log)
        name = first.group(1) if first else f"pass number {bad}"
        if name.startswith("fixopt-"):
            return name + self.guilty_rewrite(name.split()[0])
        # One of LLVM's passes may only be acting on what ours have claimed.
        ours = dict.fromkeys(re.findall(r"running pass \(\d+\) (fixopt-\S+)", self.log))
        cures = [one for one in ours if not self.fault([f"-fixopt-disable={one}"])]
        if not cures:
            return name
        return f"{cures[0]}, showing in {name}{self.guilty_rewrite(cures[0])}"

    def guilty_rewrite(self, name: str) -> str:
        """A line on the first rewrite of a pass that brings the fault, if one does."""
        def fails_within(count: int) -> bool:
            allowed = f"0-{count - 1}" if count else str(2 ** 40)
            return self.fault([f"-debug-counter={name}={allowed}"]) is not None

        if fails_within(0):
            return ""
        count = first_failure(fails_within, lambda: f"{name}: skipping" in self.log)
        if count is None:
            return ""
        fails_within(count - 1)
        found = re.search(rf"{name}: skipping rewrite ({count - 1},.*)", self.log)
        return f"\nfirst guilty rewrite: {found.group(1)}" if found else ""


class InClang(Variant):
    def __init__(self, name: str, subject: Subject, flags: Sequence[str]) -> None:
        super().__init__(name, subject)
        self.flags = flags

    def build(self, options: Sequence[str]) -> None:
        source = self.subject.source
        passed = [word for option in options for word in ("-mllvm", option)]
        self.log = toolchain.run(
            [*toolchain.driver(source), *self.flags, *self.subject.flags, *passed,
             "-fno-crash-diagnostics", source, "-o", self.program,
             *toolchain.LIBRARIES], COMPILE_SECONDS).stderr


class InOpt(Variant):
    def __init__(self, name: str, subject: Subject, passes: Sequence[str]) -> None:
        super().__init__(f"{name} {','.join(passes)}", subject)
        self.passes = ",".join([LOWERING, *passes])

    def build(self, options: Sequence[str]) -> None:
        module = self.subject.scratch / "variant.bc"
        self.log = toolchain.run([*toolchain.opt(self.passes), *options,
                                  self.subject.module(), "-o", module],
                                 COMPILE_SECONDS).stderr
        needs_runtime = CHECKERS["pointers"] in self.passes
        runtime = [self.subject.runtime()] if needs_runtime else []
        toolchain.link_ir(self.subject.source, module, self.program, "-O0", runtime)


def random_order(seed: str) -> list[str]:
    generator = random.Random(seed)
    names = [name for name in toolchain.pass_names() if name not in CHECKERS.values()]
    order = generator.choices(names, k=generator.randint(6, 24))
    # Most passes find little to do before SSA construction.
    order.insert(generator.choice([0, 0, 0, len(order) // 2]), "fixopt-ssa")
    return order


MODES = ["boost", "standalone", "random", *CHECKERS]


def variants(mode: str, subject: Subject, seed: str, orders: int) -> list[Variant]:
    if mode == "boost":
        return [InClang(mode, subject, ["-O3"])]
    if mode == "standalone":
        return [InClang(mode, subject, ["-O2", "-mllvm", "-fixopt-standalone"])]
    if mode in CHECKERS:
        # On variables as they were written, and on optimised SSA form.
        return [InOpt(mode, subject, [CHECKERS[mode]]),
                InOpt(mode, subject, ["fixopt<O2>", CHECKERS[mode]])]
    return [InOpt("order", subject, random_order(f"{seed}/{number}"))
            for number in range(orders)]
