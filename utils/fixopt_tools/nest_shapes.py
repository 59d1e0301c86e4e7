"""Random nests in the shapes that invite skewing, shifting and tiling over time.

stencil    Sweeps of one to three dimensions under a time loop, in place or from one
           array to another, with statements for boundaries and sources between them.
rotating   The same, with two or three buffers that change roles after each step.
row        Loops in a row, each of which reads what the last wrote, a little shifted.
table      A triangular table, filled by length, by diagonals or from the bottom up.
alignment  A table in which each cell is the best of three neighbours.

Loops leave a margin for their shifted subscripts, so that none is negative. Every
new double is a weighted mean, and so stays within -1 to 1.
"""
import random
import re
from dataclasses import replace
from functools import reduce
from typing import Callable, Optional, Sequence

from .nest_generator import COUNTERS, Scope, Value, block
from .nest_hazards import HazardousNest
from .nest_model import SIZES, Affine, Array, Loop, lowest, variable

SHAPES = ["stencil"] * 3 + ["rotating"] * 3 + ["row", "table", "table", "alignment"]
ROTATIONS = ["swapped", "swapped", "selected", "listed", "branched", "remainder",
             "remainder", "toggled"]

# An array in one of its roles: it gives the cell at some subscripts.
Grid = Callable[[Sequence[Affine], Scope], Value]
Fill = Callable[[Scope], list[str]]
# One time step, given the grids from the oldest to the one that it writes.
Step = Callable[[Sequence[Grid], Scope], list[str]]


def shape_of(seed: int) -> Optional[str]:
    """A shape for a third of the seeds."""
    chooser = random.Random(f"shape {seed}")
    return chooser.choice(SHAPES) if chooser.randrange(3) == 0 else None


def counter(scope: Scope, depth: int = -1) -> Affine:
    return variable(scope.loops[depth].counter)


class ShapedNest(HazardousNest):
    def __init__(self, seed: int, shape: str) -> None:
        super().__init__(seed)
        self.shape = shape
        pick = self.random.choice
        self.rank = {"row": pick([1, 1, 2]), "table": 2, "alignment": 2}.get(
            shape, pick([1, 1, 2, 2, 2, 3]))
        self.sizes = [variable(pick(SIZES)) for _ in range(self.rank)]
        first = replace(self.arrays[0], rank=self.rank)
        # A windowed nest may have no struct to load its buffers from beforehand.
        if first.home == "struct" and self.has("windowed"):
            first.home = "parameter"
        # The buffers have one type, so that a pointer can lead to any of them.
        self.buffers = [replace(first, name=letter + first.name[1:])
                        for letter in "abc"]
        self.source = replace(self.new_array("d", None), rank=1)
        self.arrays = [*self.buffers, self.source]
        self.targets = self.buffers[:2]
        self.element = first.element

    def grid(self, array: Array, pointer: Optional[str] = None) -> Grid:
        def cell(at: Sequence[Affine], scope: Scope) -> Value:
            assert all(lowest(form, scope.loops).is_never_negative() for form in at)
            value = self.cell(array, scope, at)
            if pointer is None:
                return value
            text = re.sub(rf"(in->)?\b{array.name}\b", pointer, value.text, count=1)
            return replace(value, text=text)
        return cell

    def plane(self, name: str, count: int) -> Grid:
        """The first buffer's plane whose number, less than count, a variable holds."""
        numbers = Loop(name, self.size_type, Affine(), Affine(count), 1, False)
        return lambda at, scope: self.cell(self.buffers[0],
                                           Scope((*scope.loops, numbers)),
                                           [variable(name), *at])

    def loop(self, scope: Scope, first: Affine, end: Affine, fill: Fill,
             down: bool = False) -> list[str]:
        loop = Loop(COUNTERS[len(scope.loops)], self.random.choice(self.counter_types),
                    first, end, 1, down)
        names, lines = self.names, []
        if not scope.loops:
            self.names, lines = self.inner_names, list(self.refreshes)
        lines += fill(replace(scope, loops=(*scope.loops, loop)))
        self.names = names
        return self.spell_loop(loop, scope.loops, lines)

    def time_loop(self, fill: Fill) -> list[str]:
        pick = self.random.choice
        steps = pick([*map(variable, SIZES * 3), Affine(pick([2, 3, 5, 6]))])
        # A window starts at zero and counts up.
        if self.has("windowed"):
            return self.loop(Scope(), Affine(), steps, fill)
        first = pick([0, 0, 0, 1, 2])
        return self.loop(Scope(), Affine(first), steps + first, fill, self.chance(8))

    def box(self, scope: Scope, ranges: Sequence[tuple[Affine, Affine]], fill: Fill,
            reversal: int) -> list[str]:
        """A loop for each range, reversed with a chance of so many percent."""
        if not ranges:
            return fill(scope)
        return self.loop(scope, *ranges[0],
                         lambda inner: self.box(inner, ranges[1:], fill, reversal),
                         self.chance(reversal))

    def mean(self, terms: Sequence[str]) -> str:
        if self.element == "unsigned":
            return " + ".join(f"{term} * {self.random.choice([1, 3, 5, 7])}"
                              for term in terms)
        weight = 0.97 / len(terms)
        if self.chance(50):
            return f"({' + '.join(terms)}) * {weight:.3f}"
        return " - ".join(f"{term} * {weight:.3f}" for term in terms)

    def from_source(self, at: Affine, scope: Scope) -> str:
        return self.convert(self.cell(self.source, scope, [at]), self.element)

    def private(self, start: str) -> tuple[str, str]:
        """A new scalar's name, and its declaration."""
        self.scalars += 1
        return f"s{self.scalars}", f"{self.element} s{self.scalars} = {start};"

    def store_mean(self, into: Value, terms: list[str], scope: Scope) -> list[str]:
        lines = self.merges(scope, 0) if self.has("merged") and self.chance(25) else []
        if self.chance(self.oddness):
            terms = [*terms, self.operand(self.element, scope)]
        if self.chance(25):
            name, declaration = self.private(self.mean(terms[:2]))
            lines.append(declaration)
            terms = [name, *terms[1:], name]
        store = [f"{into.text} = {self.mean(terms)};"]
        if self.chance(4):
            store.append(self.accumulate(self.shared, scope))
        is_plain = self.chance(60) and not self.has("wrapped")
        return lines + (store if is_plain else self.maybe_conditional(store, scope))

    def sweep(self, into: Grid, inputs: Sequence[Grid], scope: Scope) -> list[str]:
        """Reads around each cell in the last input, and at the cell in the others."""
        pick = self.random.choice
        radius = pick([1, 1, 1, 2])
        reach = pick([range(-radius, radius + 1)] * 4
                     + [range(-radius, 1), range(radius + 1), range(1)])
        is_star = self.chance(65)

        def neighbour(here: Sequence[Affine]) -> list[Affine]:
            moved = self.random.randrange(self.rank)
            return [form + (0 if is_star and axis != moved else pick(reach))
                    for axis, form in enumerate(here)]

        def fill(inner: Scope) -> list[str]:
            here = [counter(inner, axis) for axis in range(-self.rank, 0)]
            terms = [inputs[-1](neighbour(here), inner).text
                     for _ in range(self.random.randint(2, 2 + self.rank))]
            terms += [older(here, inner).text for older in inputs[:-1]]
            if self.chance(15):
                terms.append(self.from_source(counter(inner, pick([0, -1])), inner))
            return self.store_mean(into(here, inner), terms, inner)

        ranges = [(Affine(-reach[0] + self.chance(10)),
                   size - reach[-1] - self.chance(10)) for size in self.sizes]
        return self.box(scope, ranges, fill, pick([0, 0, 0, 50, 100]))

    def between_sweeps(self, grid: Grid, scope: Scope) -> list[str]:
        """Nothing, a source at one cell, or the boundary on one side."""
        pick = self.random.choice
        if self.chance(65):
            return []
        driven = self.from_source(counter(scope), scope)
        if self.chance(35):
            cell = grid([Affine(pick([0, 1, 3])) for _ in self.sizes], scope).text
            return [f"{cell} = {self.mean([cell, driven])};"]
        axis = self.random.randrange(self.rank)
        size = self.sizes[axis]
        edge, beside = pick([(Affine(), Affine(1)), (size + 1, size), (Affine(), size)])

        def fill(inner: Scope) -> list[str]:
            along = [variable(loop.counter) for loop in inner.loops[len(scope.loops):]]
            outer, near = (grid([*along[:axis], at, *along[axis:]], inner).text
                           for at in (edge, beside))
            return [f"{outer} = {pick([near, near, driven, '0'])};"]

        others = self.sizes[:axis] + self.sizes[axis + 1:]
        return self.box(scope, [(Affine(), end) for end in others], fill, 0)

    def stencil(self) -> list[str]:
        a, b, c = map(self.grid, self.buffers)
        sweeps = self.random.choice([
            [(a, [a])], [(a, [a])], [(a, [a]), (a, [a])], [(b, [a]), (a, [b])],
            [(b, [a]), (a, [b])], [(a, [a, b]), (b, [b, a])],
            [(a, [a, c]), (b, [b, c]), (c, [a, b])]])
        return self.time_loop(lambda scope: [
            line for into, inputs in sweeps
            for line in (*self.between_sweeps(into, scope),
                         *self.sweep(into, inputs, scope))])

    def rotating(self) -> list[str]:
        def step(grids: Sequence[Grid], scope: Scope) -> list[str]:
            return [*self.between_sweeps(grids[-2], scope),
                    *self.sweep(grids[-1], grids[:-1], scope),
                    *self.between_sweeps(grids[-1], scope)]

        spelling = self.random.choice(ROTATIONS)
        period = 3 if spelling != "branched" and self.chance(30) else 2
        if spelling in ("remainder", "toggled"):
            return self.rotate_planes(spelling, period, step)
        if spelling != "branched":
            return self.rotate_pointers(spelling, period, step)
        grids = [self.grid(array) for array in self.buffers[:2]]
        return self.time_loop(lambda scope: [
            *block(f"if ({self.remainder(0, 2)})", step(grids, scope)),
            *block("else", step(grids[::-1], scope))])

    def remainder(self, shift: int, period: int) -> str:
        """Of the time loop's counter."""
        time = f"({COUNTERS[0]} + {shift})" if shift else COUNTERS[0]
        is_masked = period == 2 and self.chance(50)
        return f"({time} & 1)" if is_masked else f"{time} % {period}"

    def rotate_planes(self, spelling: str, period: int, step: Step) -> list[str]:
        self.buffers[0] = self.arrays[0] = self.targets[0] = replace(
            self.buffers[0], rank=self.rank + 1)
        before, advance, after = [], [], []
        if spelling == "remainder":
            numbers = [self.remainder(role, period) for role in range(period)]
        else:
            before = [f"int cur = {self.random.choice(['0', '0', '1', 'flag & 1'])};"]
            after = ["noteInteger(cur);"] * self.chance(70)
            numbers = ["cur", "(cur + 1) % 3", "(cur + 2) % 3"] if period == 3 else [
                "cur", self.random.choice(["1 - cur", "cur ^ 1", "!cur"])]
            advance = [f"cur = {numbers[1]};"]
        names = [f"plane{role}" for role in range(period)]
        return before + self.time_loop(lambda scope: [
            *(f"{self.size_type} {name} = {number};"
              for name, number in zip(names, numbers)),
            *step([self.plane(name, period) for name in names], scope),
            *advance]) + after

    def rotate_pointers(self, spelling: str, period: int, step: Step) -> list[str]:
        starts = ["in->" * (array.home == "struct") + array.name
                  for array in self.buffers[:period]]
        names = ["past", "now", "next"][-period:]
        before = [f"typedef __typeof__(&{starts[0]}[0]) Buffer;"]
        top: list[str] = []
        bottom: list[str] = []
        after = []
        if spelling == "swapped":
            before += [f"Buffer {name} = {start};"
                       for name, start in zip(names, starts)]
            swap = [f"Buffer old = {names[0]};",
                    *(f"{name} = {value};"
                      for name, value in zip(names, [*names[1:], "old"]))]
            top, bottom = (swap, []) if self.chance(25) else ([], swap)
            after = [f"noteInteger({name} == {start});"
                     for name in names for start in starts if self.chance(50)]
        elif spelling == "listed":
            before.append(f"Buffer buffers[] = {{{', '.join(starts)}}};")
            top = [f"Buffer {name} = buffers[{self.remainder(role, period)}];"
                   for role, name in enumerate(names)]
        elif period == 2 and self.chance(40):
            # Which buffer comes first is known only at run time.
            test = f"{self.remainder(0, period)} == (flag & 1)"
            top = [f"Buffer {name} = {test} ? {starts[role]} : {starts[1 - role]};"
                   for role, name in enumerate(names)]
        else:
            top = [f"Buffer {name} = " + "".join(
                f"{self.remainder(role, period)} == {number} ? {start} : "
                for number, start in enumerate(starts[:-1])) + f"{starts[-1]};"
                for role, name in enumerate(names)]
        grids = [self.grid(self.buffers[0], name) for name in names]
        return before + self.time_loop(
            lambda scope: top + step(grids, scope) + bottom) + after

    def row(self, scope: Scope) -> list[str]:
        grids = [self.grid(array) for array in self.buffers]
        lines = []
        for stage in range(self.random.randint(2, 3)):
            others = [self.random.choice(grids)] * self.chance(25)
            lines += self.sweep(grids[(stage + 1) % 3], [*others, grids[stage]], scope)
        return lines

    def improve(self, best: str, candidate: str) -> list[str]:
        """Makes best the lesser of the two, or the greater."""
        name, declaration = self.private(candidate)
        test = f"{name} {self.random.choice('<<>')} {best}"
        updates = [f"if ({test}) {best} = {name};",
                   f"{best} = {test} ? {name} : {best};"]
        return [declaration, self.random.choice(updates)]

    def best_of(self, cell: Value, start: str,
                improvements: Callable[[str], list[str]]) -> list[str]:
        """Keeps the best so far in the cell itself, or in a scalar."""
        if self.chance(50):
            return [f"{cell.text} = {start};"] * (start != cell.text) + improvements(
                cell.text)
        name, declaration = self.private(start)
        return [declaration, *improvements(name), f"{cell.text} = {name};"]

    def table(self, scope: Scope) -> list[str]:
        table, size = self.grid(self.buffers[0]), self.sizes[0]

        def split(first: Affine, last: Affine, around: Scope) -> list[str]:
            """The cell for an interval, from those for its two parts."""
            def candidate(best: str, inner: Scope) -> list[str]:
                middle = counter(inner) + (first if is_relative else 0)
                terms = [table([first, middle], inner).text,
                         table([middle + 1, last], inner).text]
                terms += [self.from_source(at, inner) for at in (first, middle, last)
                          if self.chance(25)]
                return self.improve(best, self.mean(terms))

            is_relative = self.chance(25)
            ends = (Affine(), last - first) if is_relative else (first, last)
            cell = table([first, last], around)
            worst = "1" if self.element == "double" else "~0u"
            start = self.random.choice(
                [cell.text, table([first + 1, last], around).text, worst])
            return self.best_of(cell, start, lambda best: self.loop(
                around, *ends, lambda inner: candidate(best, inner)))

        def by_length(outer: Scope) -> list[str]:
            length = counter(outer) - shortest + 1
            return self.loop(outer, Affine(), size - length, lambda inner: split(
                counter(inner), counter(inner) + length, inner))

        def from_the_bottom(outer: Scope) -> list[str]:
            return self.loop(outer, counter(outer) + 1, size, lambda inner: split(
                counter(outer), counter(inner), inner))

        def by_diagonals(outer: Scope) -> list[str]:
            return self.loop(outer, Affine(1), counter(outer), lambda inner: self.align(
                counter(inner), counter(outer) - counter(inner), inner))

        shortest = self.random.choice([1, 2])
        order = self.random.choice(
            [by_length, by_length, from_the_bottom, by_diagonals])
        if order is from_the_bottom:
            return self.loop(scope, Affine(), size, order, down=True)
        return self.loop(scope, Affine(shortest), size + shortest - 1, order)

    def align(self, row: Affine, column: Affine, scope: Scope) -> list[str]:
        table = self.grid(self.buffers[0])
        diagonal, above, left = (table([row - up, column - back], scope).text
                                 for up, back in ((1, 1), (1, 0), (0, 1)))
        letters = [self.from_source(at - 1, scope) for at in (row, column)]
        gap = "1" if self.element == "unsigned" else "0.5"
        cell = table([row, column], scope)
        lines = self.best_of(
            cell, self.mean([diagonal, f"({letters[0]} < {letters[1]} ? 0 : {gap})"]),
            lambda best: [line for other in (above, left)
                          for line in self.improve(best, self.mean([other, gap]))])
        if self.shared.type == self.element and self.chance(25):
            lines += self.improve(self.shared.text, cell.text)
        return lines

    def alignment(self, scope: Scope) -> list[str]:
        def line(outer: Scope) -> list[str]:
            border = self.grid(self.buffers[0])([counter(outer), Affine()], outer)
            return [f"{border.text} = {self.from_source(counter(outer), outer)};"
                    ] * self.chance(40) + self.loop(
                outer, Affine(1), self.sizes[1] + 1,
                lambda inner: self.align(counter(outer), counter(inner), inner))

        return self.loop(scope, Affine(1), self.sizes[0] + 1, line)

    def nests(self) -> list[str]:
        if self.shape in ("stencil", "rotating"):
            lines = self.stencil() if self.shape == "stencil" else self.rotating()
        else:
            fill = {"row": self.row, "table": self.table,
                    "alignment": self.alignment}[self.shape]
            is_repeated = self.has("windowed") or self.chance(10)
            lines = self.time_loop(fill) if is_repeated else fill(Scope())
        alike = [array for array in self.buffers if array.rank == self.rank]
        last = [reduce(Affine.join, axis) for axis in zip(*(a.last for a in alike))]
        cells_before = max(array.cells_before for array in alike)
        for array in alike:
            array.last, array.cells_before = last, cells_before
        return lines
