"""Affine forms, loops and arrays of random nests, and how C spells them."""
from dataclasses import dataclass, field
from typing import Mapping, Optional, Sequence, Union

SIZES = ("n", "m")
MAX_SIZE = 20


class Affine:
    """A constant plus multiples of sizes and counters."""

    def __init__(self, constant: int = 0, /, **terms: int) -> None:
        self.constant = constant
        self.terms = {name: factor for name, factor in terms.items() if factor}

    def __add__(self, other: Union["Affine", int]) -> "Affine":
        if isinstance(other, int):
            other = Affine(other)
        return Affine(self.constant + other.constant,
                      **{name: self.factor(name) + other.factor(name)
                         for name in {**self.terms, **other.terms}})

    def __mul__(self, scale: int) -> "Affine":
        return Affine(self.constant * scale,
                      **{name: factor * scale for name, factor in self.terms.items()})

    def __sub__(self, other: Union["Affine", int]) -> "Affine":
        return self + other * -1

    def factor(self, name: str) -> int:
        return self.terms.get(name, 0)

    def join(self, other: "Affine") -> "Affine":
        """At least as large as both, while no variable is negative."""
        return Affine(max(self.constant, other.constant),
                      **{name: max(self.factor(name), other.factor(name))
                         for name in {**self.terms, **other.terms}})

    def positive_part(self) -> "Affine":
        return self.join(Affine())

    def negative_part(self) -> "Affine":
        return (self * -1).positive_part()

    def is_never_negative(self) -> bool:
        return self.constant >= 0 and all(f > 0 for f in self.terms.values())

    def ceiling(self) -> int:
        """The largest value of a form in the sizes alone."""
        return self.constant + MAX_SIZE * sum(self.positive_part().terms.values())

    def spell(self, names: Optional[Mapping[str, str]] = None) -> str:
        """Subtracts last, so that unsigned sums wrap only if the value is negative."""
        def words(part: Affine) -> list[str]:
            return [(f"{factor} * " if factor > 1 else "")
                    + (names or {}).get(name, name)
                    for name, factor in part.terms.items()
                    ] + [str(part.constant)] * (part.constant > 0)

        return " - ".join([" + ".join(words(self.positive_part())) or "0",
                           *words(self.negative_part())])


def variable(name: str) -> Affine:
    return Affine(**{name: 1})


def spell_comparison(left: Affine, operator: str, right: Affine,
                     names: Mapping[str, str]) -> str:
    """Without subtraction, so that it also holds in unsigned types."""
    difference = left - right
    return (f"{difference.positive_part().spell(names)} {operator} "
            f"{difference.negative_part().spell(names)}")


def is_signed(type_name: str) -> bool:
    return type_name in ("int", "long")


@dataclass(frozen=True)
class Loop:
    """The counter stays within first <= counter < end."""
    counter: str
    type: str
    first: Affine
    end: Affine
    step: int
    down: bool


def highest(form: Affine, loops: Sequence[Loop]) -> Affine:
    """An upper bound inside these loops, in the sizes alone."""
    for loop in reversed(loops):
        factor = form.factor(loop.counter)
        extreme = loop.end - 1 if factor > 0 else loop.first
        form += (extreme - variable(loop.counter)) * factor
    return form


def lowest(form: Affine, loops: Sequence[Loop]) -> Affine:
    return highest(form * -1, loops) * -1


@dataclass
class Array:
    """An array that grows to hold every cell that is named.

    Its shape is fixed, vla or flat, and its home is parameter, struct, global, heap
    or stack. C lets only a flat array's subscripts leave their row, so only that
    may have a stride of its own.
    """
    name: str
    element: str
    rank: int
    shape: str
    home: str
    stride: Optional[str] = None
    cells_before: int = 0
    cells_after: int = 0
    last: list[Affine] = field(default_factory=list)

    def __post_init__(self) -> None:
        # A variable-length array may not be empty.
        self.last = [Affine(-1 if self.shape == "flat" else 0)] * self.rank

    def cell(self, subscripts: Sequence[Affine], loops: Sequence[Loop],
             names: Mapping[str, str]) -> str:
        self.last = [last.join(highest(subscript, loops))
                     for last, subscript in zip(self.last, subscripts)]
        texts = [subscript.spell(names) for subscript in subscripts]
        if self.shape != "flat":
            return self.name + "".join(f"[{text}]" for text in texts)
        owner = "in->" if self.home == "struct" else ""
        index = texts[0]
        for width, text in zip(self.widths(), texts[1:]):
            row = f"({index})" if " " in index else index
            index = f"{row} * {owner}{width} + {text}"
        return f"{owner}{self.name}[{index}]"

    def extents(self) -> list[str]:
        if self.shape == "fixed":
            return [str(last.ceiling() + 1) for last in self.last]
        return [(last + 1).spell() for last in self.last]

    def widths(self) -> dict[str, str]:
        """The variables that hold a flat array's row lengths, and their values."""
        if self.shape != "flat":
            return {}
        return {f"{self.name}_width{axis}": self.stride or extent
                for axis, extent in enumerate(self.extents()) if axis}

    def cells(self) -> str:
        """How many cells to allocate, as an expression in signed sizes."""
        extents = self.extents()
        if not self.stride:
            return " * ".join(f"({extent})" for extent in extents)
        last = self.last[0].spell()
        for inner in self.last[1:]:
            last = f"({last}) * {self.stride} + {inner.spell()}"
        return f"{last} + 1"

    def as_object(self) -> str:
        return f"{self.element} {self.name}" + "".join(f"[{e}]" for e in self.extents())

    def as_pointer(self, qualifier: str = "") -> str:
        if self.shape == "flat" or self.rank == 1:
            return f"{self.element} *{qualifier}{self.name}"
        rows = "".join(f"[{extent}]" for extent in self.extents()[1:])
        return f"{self.element} (*{qualifier}{self.name}){rows}"
