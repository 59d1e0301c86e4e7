"""A random pointer program while it is being written.

A program has one *record* type, a struct with an array of integers, its *cells*.
Every *object* is an array of records. One cell, the *hot* one, gets most accesses,
so that accesses through different pointers do meet. Code reads the numbers that it
must not know at compile time from the volatile array `input`, where input[i] == i.
"""
import contextlib
import random
from dataclasses import dataclass
from typing import Iterator, Mapping, Optional, Sequence

from .nest_generator import block

HEADER, MAIN, OTHER, LIBRARY = "common.h", "main.c", "other.c", "library.c"
SEEDS_PER_BATCH = 25
LINKS = ["-fno-lto", "-flto", "-fno-lto", "-flto=thin"]
COLUMNS = 8
CELL_BYTES = {"signed char": 1, "unsigned char": 1, "short": 2, "int": 4,
              "unsigned": 4, "long": 8, "u64": 8}
TAMED_SUBJECTS = ("definition", "carrier", "place", "copy", "write")
NOINLINE = "__attribute__((noinline))"


@dataclass(frozen=True)
class Value:
    """An expression without side effects. Its type can stand before a name."""
    type: str
    text: str

    @property
    def is_pointer(self) -> bool:
        return self.type.endswith("*")


@dataclass(frozen=True)
class Pointer:
    """An expression for the first record of an object."""
    text: str
    is_writable: bool = True
    # Any function of the program's file can name it.
    is_global: bool = False


@dataclass(frozen=True)
class Function:
    """What a function does. How it is defined and called is chosen later."""
    result: str
    parameters: Sequence[Value]
    body: Sequence[str]
    # The body names nothing of its file, and so can stand in another one.
    is_portable: bool = False
    is_variadic: bool = False
    # The only kinds of definition that suit it, if not all do.
    definitions: Sequence[str] = ()
    # A body with another result, but with the same effects on memory.
    twin: Optional[Sequence[str]] = None
    machine_code: bytes = b""

    def signature(self, name: str) -> str:
        listed = [f"{p.type} {p.text}" for p in self.parameters]
        listed += ["..."] * self.is_variadic
        return f"{self.result} {name}({', '.join(listed) or 'void'})"

    def idle_body(self) -> list[str]:
        """For a decoy: a function that the compiler sees, but that never runs."""
        return [] if self.result == "void" else [f"return ({self.result}){{0}};"]


class Draft:
    """The text of one program so far, and the source of its random choices."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = random.Random(seed)
        self.features: dict[str, None] = {}
        self.files: dict[str, list[str]] = {
            name: [] for name in (HEADER, MAIN, OTHER, LIBRARY)}
        self._statements: list[str] = []
        self._names = 0
        # In a tame program the common choices are more common still. Its objects tend
        # to stay private, so that passes fire on the few odd things that it does.
        self._tameness = self.random.choice([1, 1, 1.5, 2])
        self._favours: dict[str, int] = {}
        self.link = LINKS[seed // SEEDS_PER_BATCH % len(LINKS)]
        self.home = self.pick("home", {MAIN: 6, LIBRARY: 1})
        self.cell = self.random.choice([*CELL_BYTES, "int", "int", "long"])
        self.rows = self.random.choice([1, 1, 2, 2, 3])
        self.hot_row = self.random.choice([0, self.random.randrange(self.rows)])
        self.hot_column = self.random.choice([0, 0, *range(COLUMNS)])
        self.fields = self.random.choice([["a"], ["a", "tag"], *[["tag", "a"]] * 4])
        self.record = self.struct([
            f"{self.cell} {name}{f'[{COLUMNS}]' * (name == 'a')}"
            for name in self.fields])
        self.pointer = f"{self.record} *"

    def chance(self, percent: float) -> bool:
        return self.random.random() * 100 < percent

    def _favour(self, feature: str) -> int:
        """Each program prefers a few choices, so that rare ones also meet often."""
        if feature not in self._favours:
            self._favours[feature] = 12 if self.chance(7) else 1
        return self._favours[feature]

    def pick(self, subject: str, weights: Mapping[str, float]) -> str:
        """A choice that is listed among the program's features."""
        exponent = self._tameness if subject in TAMED_SUBJECTS else 1
        [choice] = self.random.choices(
            list(weights), [weight ** exponent * self._favour(f"{subject}={name}")
                            for name, weight in weights.items()])
        self.features[f"{subject}={choice}"] = None
        return choice

    def has(self, feature: str, percent: float) -> bool:
        if is_chosen := self.chance(percent):
            self.features[feature] = None
        return is_chosen

    def name(self, stem: str) -> str:
        """No other program of a batch has this name."""
        self._names += 1
        return f"{stem}{self._names}_{self.seed}"

    def declare(self, line: str, file: Optional[str] = None) -> None:
        self.files[file or self.home].append(line)

    def define(self, head: str, body: Sequence[str],
               file: Optional[str] = None) -> None:
        self.files[file or self.home] += block(head.strip(), body)

    def typedef(self, definition: str) -> str:
        name = self.name("Type")
        self.declare(f"typedef {definition} {name};", HEADER)
        return name

    def struct(self, members: Sequence[str], keyword: str = "struct") -> str:
        return self.typedef(f"{keyword} {{ {'; '.join(members)}; }}")

    def emit(self, *lines: str) -> None:
        self._statements += lines

    def let(self, type_: str, text: str) -> Value:
        variable = Value(type_, self.name("v"))
        self.emit(f"{type_} {variable.text} = {text};")
        return variable

    def note(self, text: str) -> None:
        """Adds a number to the checksum, which each function calls h."""
        self.emit(f"h = h * 31 + ({text});")

    @contextlib.contextmanager
    def body(self) -> Iterator[list[str]]:
        """Collects the statements of a new function."""
        outer, self._statements = self._statements, []
        yield self._statements
        self._statements = outer

    @contextlib.contextmanager
    def nested(self, head: str) -> Iterator[None]:
        with self.body() as lines:
            yield
        self.emit(*block(head, lines))

    def small(self) -> int:
        return self.random.randrange(10)

    def outlier(self) -> int:
        """A comparison with a constant can tell it from every small number."""
        magnitude = self.random.randrange(100, 120)
        return -magnitude if self.chance(25) else magnitude

    def hot_cell(self, pointer: str) -> str:
        return f"{pointer}[{self.hot_row}].a[{self.hot_column}]"
