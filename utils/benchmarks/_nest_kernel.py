"""A kernel of `utils/bench nests`: its sizes, its arrays and how C spells them.

A shape in _nest_shapes.py writes its loops with plain subscripts, as a[i][j]. All
else is drawn here, so that every shape meets every layout and class of size.
"""
import math
import random
import re
import textwrap
from dataclasses import dataclass
from typing import Optional, Sequence

BYTES = {"double": 8, "float": 4, "int": 4, "unsigned char": 1}
SIZE_CLASSES = {"tiny": 3, "small": 3, "square": 5, "thin": 4, "power of two": 2,
                "large": 2}
# How arrays are declared: T *a, T a[n][m], T a[40][30], or the last as a global.
LAYOUTS = {"flat": 4, "variable": 2, "fixed": 2, "global": 2}
# Sizes are known only at run time, are constants in the kernel, or are constants
# that its one caller passes.
BINDINGS = {"run-time": 6, "constant": 2, "passed": 1}
# The iterations of one call stay near this, and those of one sample below twice it.
MOST_WORK = 50_000_000


@dataclass
class Array:
    name: str
    # Each is a sum of sizes and numbers, as "n + 1".
    dimensions: Sequence[str]
    element: str
    written: bool = False
    # These three are explained in nest-timer.c.
    limit: int = 4
    percent: int = 100
    dominant: bool = False
    row_pointers: bool = False
    # The name of a struct, and how many of `element` it holds.
    record: Optional[tuple[str, int]] = None
    # Whether each call starts from the same values.
    restored: bool = False


def block(head: str, *body: str) -> str:
    statements = [statement for statement in body if statement]
    inside = textwrap.indent("\n".join(statements), "  ")
    return f"{head}\n{inside}" if len(statements) == 1 else f"{head} {{\n{inside}\n}}"


class Kernel:
    """Every name at file scope ends in the seed, so that kernels can share a file."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = random.Random(seed)
        self.size_class = self._weighted(SIZE_CLASSES)
        self.layout = self._weighted(LAYOUTS)
        self.binding = self._weighted(BINDINGS)
        self.index = self._weighted({"int": 4, "long": 1})
        self.restrict = self.chance(0.3)
        self.inlinable = self.binding == "passed" or self.chance(0.4)
        # Large globals would not all fit the small code model.
        if self.size_class == "large" and self.layout == "global":
            self.layout = "fixed"
        self.shape = ""
        self.element = "double"
        self.sizes: dict[str, int] = {}
        # What fixed arrays have room for.
        self.capacities: dict[str, int] = {}
        self.work = 1
        self.arrays: list[Array] = []
        self.declarations: list[str] = []
        self.body: list[str] = []

    def _weighted(self, weights: dict[str, int]) -> str:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def variant(self, *names: str) -> str:
        chosen = self.random.choice(names)
        self.shape += f", {chosen}"
        return chosen

    def use_any_element(self, characters: bool = False) -> str:
        self.element = self._weighted({"double": 4, "float": 3, "int": 2,
                                       "unsigned char": 2 * characters})
        return self.element

    def use_floating_point(self) -> str:
        self.element = self._weighted({"double": 3, "float": 2})
        return self.element

    @property
    def is_floating(self) -> bool:
        return self.element in ("double", "float")

    @property
    def sum_type(self) -> str:
        return self.element if self.is_floating else "int"

    def number(self, value: float) -> str:
        return repr(value) + ("f" if self.element == "float" else "")

    def _between(self, least: float, most: float) -> float:
        return math.exp(self.random.uniform(math.log(least), math.log(most)))

    def draw_sizes(self, names: str, rank: int, depth: int = 0, cells: int = 1,
                   least: int = 2) -> None:
        """For `depth` loops over arrays of `rank` sizes, with `cells` in each place.

        One name stands for all of them, and several for one loop each.
        """
        sizes, depth, draw = names.split(), depth or rank, self.random
        if self.size_class == "thin" and len(sizes) == 1:
            self.size_class = "small"
        if self.size_class == "large":
            count = min(draw.uniform(24e6, 48e6) / BYTES[self.element], 12e6) / cells
            side = min(count ** (1 / rank), (2 * MOST_WORK / cells) ** (1 / depth))
        else:
            most = 1e6 if depth == rank else 2e7
            side = (self._between(most / 100, most) / cells) ** (1 / depth)
        values = [round(side * draw.uniform(0.85, 1.15)) for _ in sizes]
        if self.size_class == "tiny":
            values = [draw.randint(2, 8) for _ in sizes]
        elif self.size_class == "small":
            values = [draw.randint(9, 40 if depth < 4 else 16) for _ in sizes]
        elif self.size_class == "power of two":
            values = [2 ** math.ceil(math.log2(side) - 0.2)] * len(sizes)
        elif self.size_class == "thin":
            short = draw.randint(2, 8)
            long = min((side ** depth / short) ** (1 / (depth - 1)),
                       (1e6 / cells) ** (1 / min(rank, len(sizes) - 1)))
            values = [round(long * draw.uniform(0.85, 1.15)) for _ in sizes]
            values[draw.randrange(len(sizes))] = short
        # Fixed arrays are often declared for the largest case.
        is_roomy = (self.layout in ("fixed", "global") and self.binding != "constant"
                    and self.size_class in ("tiny", "small") and self.chance(0.4))
        for name, value in zip(sizes, values):
            self.set_size(name, max(value, least))
            if is_roomy:
                self.capacities[name] = max(self.sizes[name], 100 if rank < 3 else 40)
        self.work *= cells * self.sizes[sizes[0]] ** (depth - len(sizes))

    def set_size(self, name: str, value: int) -> None:
        self.sizes[name] = self.capacities[name] = value
        self.work *= value

    def draw_count(self, name: str, least: int, most: int) -> None:
        """Of a further loop, such as one over time, as far as the work allows."""
        wanted = round(self._between(least, most))
        self.set_size(name, max(least, min(wanted, MOST_WORK // self.work)))

    def array(self, name: str, *dimensions: str, element: str = "",
              written: bool = False, limit: int = 4, percent: int = 100) -> Array:
        self.arrays.append(Array(name, dimensions, element or self.element, written,
                                 limit, percent))
        return self.arrays[-1]

    def loops(self, ranges: Sequence[str], *body: str) -> str:
        """A range is "i:end" or "i:start:end", and "-i:..." runs backwards."""
        for text in reversed(ranges):
            name, *start, end = text.split(":")
            first, counter = start[0] if start else "0", name.lstrip("-")
            steps = (f"{first}; {counter} < {end}; {counter}++" if name == counter
                     else f"{end} - 1; {counter} >= {first}; {counter}--")
            body = (block(f"for ({self.index} {counter} = {steps})", *body),)
        return "\n".join(body)

    def any_order(self, *ranges: str) -> list[str]:
        order = self.random.sample(ranges, len(ranges))
        self.shape += ", order " + "".join(text.split(":")[0] for text in order)
        return order

    def usual_order(self, *ranges: str) -> list[str]:
        """Most people walk along rows."""
        return self.any_order(*ranges) if self.chance(0.4) else list(ranges)

    def add(self, *statements: str) -> None:
        self.body += filter(None, statements)

    def _lengths(self, array: Array) -> list[int]:
        return [sum(self.capacities.get(term.strip()) or int(term)
                    for term in dimension.split("+"))
                for dimension in array.dimensions]

    def _count(self, array: Array) -> int:
        return math.prod(self._lengths(array)) * (array.record or ("", 1))[1]

    def _is_global(self, array: Array) -> bool:
        return self.layout == "global" and not array.row_pointers

    def _declarator(self, array: Array) -> str:
        element = array.record[0] if array.record else array.element
        if self._is_global(array):
            return (f"_Alignas(64) {element} {array.name}_{self.seed}"
                    + "".join(f"[{length}]" for length in self._lengths(array)))
        if array.row_pointers:
            return f"{element} **{array.name}"
        element = element if array.written else f"const {element}"
        restrict = "restrict " if self.restrict else ""
        if self.layout == "flat":
            return f"{element} *{restrict}{array.name}"
        first, *rest = (self._lengths(array) if self.layout == "fixed"
                        else array.dimensions)
        return (f"{element} {array.name}[{restrict}{first}]"
                + "".join(f"[{length}]" for length in rest))

    def _respell(self, text: str, array: Array) -> str:
        def grouped(term: str) -> str:
            return f"({term})" if " " in term else term

        def flattened(match: re.Match[str]) -> str:
            offset, *rest = match.groups()
            for dimension, subscript in zip(array.dimensions[1:], rest):
                offset = f"{grouped(offset)} * {grouped(dimension)} + {subscript}"
            return f"{array.name}[{offset}]"

        if self._is_global(array):
            return re.sub(rf"\b{array.name}(?=\[)", f"{array.name}_{self.seed}", text)
        if self.layout != "flat" or array.row_pointers:
            return text
        subscripts = r"\[([^][]*)\]" * len(array.dimensions)
        return re.sub(rf"\b{array.name}{subscripts}", flattened, text)

    def description(self) -> str:
        sizes = " ".join(f"{name}={value}" for name, value in self.sizes.items())
        traits = [self.element, f"{self.layout} arrays", f"{self.binding} sizes",
                  *["restrict"] * (self.restrict and self.layout != "global"),
                  *["inlinable"] * self.inlinable]
        return f"{self.shape}; {self.size_class} {sizes}; {', '.join(traits)}"

    def source(self) -> str:
        """The kernel, and the function run_SEED that nest-timer.c calls."""
        body = "\n".join(self.body)
        outside, parameters, arguments, restores = list(self.declarations), [], [], []
        for place, (name, value) in enumerate(self.sizes.items()):
            if self.binding != "constant":
                parameters.append(f"{self.index} {name}")
                arguments.append(str(value) if self.binding == "passed"
                                 else f"size[{place}]")
        copies = len(self.arrays)
        for place, array in enumerate(self.arrays):
            body = self._respell(body, array)
            if self._is_global(array):
                outside.append(self._declarator(array) + ";")
            else:
                parameters.append(self._declarator(array))
                arguments.append(f"data[{place}]")
            if array.restored:
                restores.append(f"__builtin_memcpy(data[{place}], data[{copies}], "
                                f"{self._count(array) * BYTES[array.element]});")
                copies += 1
        linkage = "static" if self.inlinable else "__attribute__((noinline))"
        kernel = (f"{linkage} void kernel_{self.seed}"
                  f"({', '.join(parameters) or 'void'}) {{\n"
                  + textwrap.indent(body, "  ") + "\n}")
        if self.binding == "constant":
            for name, value in self.sizes.items():
                kernel = re.sub(rf"\b{name}\b", str(value), kernel)
        call = [*restores, f"kernel_{self.seed}({', '.join(arguments)});"]
        return "\n".join([
            f"// Seed {self.seed}: {self.description()}", *outside, kernel,
            f"void run_{self.seed}(void *const *data, const int *size) {{",
            *(f"  {line}" for line in call), "}", ""])

    def timer_arguments(self) -> list[str]:
        """Those of nest-timer.c, from MOST-REPEATS on."""
        def describe(array: Array, name: str, written: bool) -> str:
            row = self._lengths(array)[-1]
            return ",".join(map(str, [
                name, array.element.split()[-1][0], self._count(array), array.limit,
                array.percent, row * array.dominant, row * array.row_pointers,
                int(written)]))

        return [str(max(1, 2 * MOST_WORK // self.work)),
                *map(str, self.sizes.values()), "--",
                *(describe(array, f"{array.name}_{self.seed}", array.written)
                  for array in self.arrays),
                *(describe(array, f"{array.name}_copy_{self.seed}", False)
                  for array in self.arrays if array.restored)]
