"""Random affine loop nests in C: the statements of one function for each seed.

Subscripts are shifted until none is negative, and arrays grow to hold them.
Doubles start within 0.5 of zero. An assignment takes a weighted mean, and all
accumulations together add less than 0.5, so no double ever leaves -1 to 1.
"""
import math
import random
from dataclasses import dataclass, replace
from typing import Optional, Sequence

from .nest_model import (SIZES, Affine, Array, Loop, highest, is_signed, lowest,
                         spell_comparison, variable)

COUNTERS = "ijkl"
COUNTER_TYPES = ["int", "int", "long", "size_t", "unsigned"]
ELEMENTS = ["unsigned", "double"]
# Once this many statements are written, open loops are only completed.
STATEMENT_GOAL = 6


@dataclass(frozen=True)
class Value:
    text: str
    type: str


@dataclass(frozen=True)
class Scope:
    loops: tuple[Loop, ...] = ()
    # Scalars and cells of temporary arrays that hold a value here.
    values: tuple[Value, ...] = ()


def block(head: str, body: Sequence[str]) -> list[str]:
    return [f"{head} {{".lstrip(), *(f"  {line}" for line in body), "}"]


class NestGenerator:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = random.Random(seed)
        pick = self.random.choice
        self.size_type = pick(COUNTER_TYPES)
        self.counter_types = COUNTER_TYPES if self.chance(15) else [self.size_type]
        self.all_signed = all(map(is_signed, self.counter_types))
        self.counters_outlive = len(self.counter_types) == 1 and self.chance(10)
        self.elements = ELEMENTS if self.chance(15) else [pick(ELEMENTS)]
        # How often, in percent, a subscript or bound is an unusual one.
        self.oddness = pick([0, 5, 5, 15, 40])
        style = pick(["fixed", "global", "vla", "flat", "flat", "struct", None])
        self.names = {size: f"in->{size}" for size in SIZES if style == "struct"}
        self.arrays = [self.new_array(name, style)
                       for name in "abcd"[:self.random.randint(2, 4)]]
        self.temporaries: list[Array] = []
        self.shared = Value("shared", pick(self.elements))
        self.statements = self.scalars = self.accumulations = 0
        self.depth = len(COUNTERS)
        self.recent_loops: dict[int, Loop] = {}
        self.recent_subscripts: dict[str, list[Affine]] = {}
        self.targets: list[Array] = []

    def chance(self, percent: int) -> bool:
        return self.random.randrange(100) < percent

    def new_array(self, name: str, style: Optional[str]) -> Array:
        pick = self.random.choice
        style = style or pick(["fixed", "global", "vla", "flat", "struct"])
        shape = {"global": "fixed", "struct": "flat"}.get(style, style)
        return Array(f"{name}{self.seed}" if style == "global" else name,
                     pick(self.elements), pick([1, 1, 2, 2, 2, 2, 2, 3]), shape,
                     style if style in ("global", "struct") else "parameter",
                     pick([None, None, "w", "w", "8"]) if shape == "flat" else None)

    def new_loop(self, outer: Sequence[Loop]) -> Loop:
        pick = self.random.choice
        first = Affine(pick([0, 0, 0, 1]))
        end = variable(pick(SIZES)) + pick([0, 0, 0, 0, -1, 1])
        if self.chance(10):
            end = Affine(pick([2, 3, 4, 7, 9, 16]))
        if outer and self.chance(20):
            edge = variable(pick(outer).counter) + pick([0, 1])
            first, end = pick([(edge, end), (first, edge)])
        elif self.chance(self.oddness):
            other = variable(pick([*SIZES, *(loop.counter for loop in outer)]))
            first, end = pick([(first + 2, end - 1), (other, other + 3),
                               (other, end), (first, end - other),
                               (first - 2 * self.all_signed, end)])
        step = pick([2, 2, 3]) if self.chance(5 + self.oddness // 2) else 1
        return Loop(COUNTERS[len(outer)], pick(self.counter_types), first, end, step,
                    self.chance(15))

    def next_loop(self, outer: Sequence[Loop]) -> Loop:
        """Often like the last one at its depth, which invites fusion."""
        if len(outer) not in self.recent_loops or self.chance(30):
            self.recent_loops[len(outer)] = self.new_loop(outer)
        return self.recent_loops[len(outer)]

    def spell_loop(self, loop: Loop, outer: Sequence[Loop],
                   body: Sequence[str]) -> list[str]:
        signed, names = is_signed(loop.type), dict(self.names)
        if signed:
            # Its bounds may be negative, so they need a signed type.
            types = {**dict.fromkeys(SIZES, self.size_type),
                     **{around.counter: around.type for around in outer}}
            names.update({name: f"({loop.type}){names.get(name, name)}"
                          for name in types if not is_signed(types[name])})
        name, first, end = loop.counter, loop.first, loop.end

        def test(operator: str, bound: Affine) -> str:
            if signed or operator == "!=":
                return f"{name} {operator} {bound.spell(names)}"
            return spell_comparison(variable(name), operator, bound, names)

        sign = "-" if loop.down else "+"
        advance = name + (sign * 2 if loop.step == 1 else f" {sign}= {loop.step}")
        exact = loop.step == 1 and self.chance(20)
        if not loop.down:
            start = first
            condition = test("!=", end) if exact else self.random.choice(
                [test("<", end), test("<", end), test("<=", end - 1)])
        elif signed or lowest(first - loop.step, outer).is_never_negative():
            start = end - 1
            condition = test("!=", first - 1) if exact else self.random.choice(
                [test(">=", first), test(">", first - 1)])
        else:
            start, condition, advance = end, f"{name}-- > {first.spell(names)}", ""
        declared = "" if self.counters_outlive else f"{loop.type} "
        lines = block(f"for ({declared}{name} = {start.spell(names)}; {condition}; "
                      f"{advance})", body)
        may_run_away = exact or (loop.down and not signed)
        if may_run_away and not lowest(end - first, outer).is_never_negative():
            return block(f"if ({spell_comparison(first, '<=', end, names)})", lines)
        return lines

    def new_subscripts(self, rank: int, loops: Sequence[Loop]) -> list[Affine]:
        pick = self.random.choice
        counters = [variable(loop.counter) for loop in loops]
        forms = counters + [Affine(pick([0, 1])) for _ in range(rank - len(loops))]
        subscripts = self.random.sample(forms, rank)
        if counters and self.chance(self.oddness):
            axis = self.random.randrange(rank)
            subscripts[axis] = (subscripts[axis] * pick([-1, 0, 1, 1, 2])
                                + pick([*counters, Affine(n=1)]) * pick([-1, 0, 1]))
        return subscripts

    def cell(self, array: Array, scope: Scope,
             at: Optional[Sequence[Affine]] = None) -> Value:
        subscripts = at or self.subscripts_near_last(array, scope)
        return Value(array.cell(subscripts, scope.loops, self.names), array.element)

    def subscripts_near_last(self, array: Array, scope: Scope) -> list[Affine]:
        """Mostly at or near the array's last subscripts, to keep dependences simple."""
        visible = {*SIZES, *(loop.counter for loop in scope.loops)}
        recent = self.recent_subscripts.get(array.name)
        if (not recent or any(set(form.terms) - visible for form in recent)
                or self.chance(10 + self.oddness if array in self.targets else 50)):
            recent = self.new_subscripts(array.rank, scope.loops)
            self.recent_subscripts[array.name] = recent
        subscripts = []
        for axis, form in enumerate(recent):
            if self.chance(10 + self.oddness):
                form += self.random.choice([-2, -1, -1, 1, 1, 2])
            shift = lowest(form, scope.loops).negative_part()
            if self.all_signed and array.shape == "flat" and axis == array.rank - 1:
                array.cells_before = max(array.cells_before, shift.constant)
                shift -= shift.constant
            subscripts.append(form + shift)
        return subscripts

    def target(self, scope: Scope) -> Value:
        if self.chance(4):
            return self.shared
        return self.cell(self.random.choice(self.targets), scope)

    def operand(self, wanted: str, scope: Scope) -> str:
        pick = self.random.choice
        if scope.loops and self.chance(8):
            counter = pick(scope.loops).counter
            return f"(unsigned){counter}" if wanted == "unsigned" else (
                f"({counter} * 0.001)")
        if scope.values and self.chance(40):
            return self.convert(pick(scope.values), wanted)
        if self.chance(2):
            return self.convert(self.shared, wanted)
        inputs = [array for array in self.arrays if array not in self.targets]
        array = pick(inputs if inputs and self.chance(75) else self.arrays)
        return self.convert(self.cell(array, scope), wanted)

    def convert(self, value: Value, wanted: str) -> str:
        if value.type == wanted:
            return value.text
        if wanted == "double":
            return f"({value.text} % 1021 * 0.0004)"
        return f"(unsigned)(int)({value.text} * 1e9)"

    def expression(self, wanted: str, scope: Scope,
                   using: Optional[Value] = None) -> str:
        shapes = (["{0}", "{0} * 3 + {1}", "{0} - {1} + 7", "({0} ^ {1} >> 3)",
                   "{0} + {1} * {2}", "({0} < {1} ? {0} : {1} + 1)"]
                  if wanted == "unsigned" else
                  ["{0}", "{0} * 0.7 + {1} * 0.3", "{0} * 0.9 - 0.05",
                   "({0} - {1}) / 2", "{0} * 0.6 + {1} * {2} * 0.3 + 0.03",
                   "__builtin_fabs({0}) * 0.4 - {1} * 0.6"])
        shape = self.random.choice(shapes)
        first = self.convert(using, wanted) if using else self.operand(wanted, scope)
        others = [self.operand(wanted, scope) for mark in ("{1}", "{2}")
                  if mark in shape]
        return shape.format(first, *others)

    def accumulate(self, into: Value, scope: Scope) -> str:
        self.statements += 1
        left, right = (self.operand(into.type, scope) for _ in range(2))
        if into.type == "unsigned":
            return self.random.choice([f"{into.text} += {left} * {right};",
                                       f"{into.text} = {into.text} * 5 + {left};"])
        trips = math.prod(
            max(1, highest(loop.end - loop.first, scope.loops[:depth]).ceiling())
            for depth, loop in enumerate(scope.loops))
        # Over all accumulations, 0.3 / count ** 2 adds up to less than 0.5.
        self.accumulations += 1
        weight = 0.29 / self.accumulations ** 2 / trips
        return (f"{into.text} {self.random.choice('+-')}= "
                f"{weight:.2e} * {left} * {right};")

    def assign(self, into: Value, scope: Scope, using: Optional[Value] = None) -> str:
        self.statements += 1
        return f"{into.text} = {self.expression(into.type, scope, using)};"

    def condition(self, scope: Scope) -> str:
        pick = self.random.choice
        kind = pick(["affine", "affine", "invariant", "data"])
        if kind == "affine":
            counter = variable(pick(scope.loops).counter)
            others = [Affine(2), *map(variable, SIZES),
                      *(variable(loop.counter) for loop in scope.loops)]
            other = pick([form for form in others if form.terms != counter.terms])
            return spell_comparison(counter * pick([1, 1, 1, 2]),
                                    pick(["<", "<=", ">", ">=", "==", "!="]),
                                    other + pick([0, 0, -1, 1]), self.names)
        if kind == "invariant":
            return pick(["flag", "flag == 1", "w > 7", "n < m"])
        element = pick(self.elements)
        # A cell that the innermost loop does not move may still be written there.
        seen = Scope(scope.loops[:-1]) if self.chance(25) else scope
        return self.operand(element, seen) + (" > 0" if element == "double" else " & 4")

    def statement(self, scope: Scope) -> list[str]:
        target = self.target(scope)
        if self.chance(45):
            return [self.accumulate(target, scope)]
        return [self.assign(target, scope, target if self.chance(40) else None)]

    def maybe_conditional(self, lines: list[str], scope: Scope) -> list[str]:
        if not scope.loops or not self.chance(15):
            return lines
        test = self.condition(scope)
        if self.chance(15):
            test += f" {self.random.choice(['&&', '||'])} {self.condition(scope)}"
        lines = block(f"if ({test})", lines)
        if self.chance(40):
            lines[-1:] = block("} else", self.statement(scope))
        return lines

    def new_scalar(self, scope: Scope) -> tuple[Value, str]:
        """A scalar, and the statement that gives it its first value."""
        self.scalars += 1
        scalar = Value(f"s{self.scalars}", self.random.choice(self.elements))
        if self.chance(15):
            return self.shared, self.assign(self.shared, scope)
        start = "0" if self.chance(35) else self.expression(scalar.type, scope)
        return scalar, f"{scalar.type} {scalar.text} = {start};"

    def sum_loops(self, into: Value, scope: Scope, depth: int) -> list[str]:
        if not depth:
            return self.maybe_conditional([self.accumulate(into, scope)], scope)
        loop = self.next_loop(scope.loops)
        inner = replace(scope, loops=(*scope.loops, loop))
        return self.spell_loop(loop, scope.loops,
                               self.sum_loops(into, inner, depth - 1))

    def reduction(self, scope: Scope, depth: int) -> list[str]:
        if self.chance(35):
            cell = self.target(scope)
            return [self.assign(cell, scope), *self.sum_loops(cell, scope, depth)]
        scalar, start = self.new_scalar(scope)
        return [start, *self.sum_loops(scalar, scope, depth),
                self.assign(self.target(scope), scope, scalar)]

    def has_room(self, percent: int) -> bool:
        return self.statements < STATEMENT_GOAL and self.chance(percent)

    def body(self, scope: Scope, depth: int) -> list[str]:
        """Statements with this many more levels of loops among them."""
        lines = []
        if self.has_room(12):
            scalar, start = self.new_scalar(scope)
            lines.append(start)
            scope = replace(scope, values=(*scope.values, scalar))
        if self.has_room(15 if depth else 35):
            lines += self.maybe_conditional(self.statement(scope), scope)
        if not depth:
            return lines + self.maybe_conditional(self.statement(scope), scope)
        if depth <= 2 and self.chance(35 // depth):
            lines += self.reduction(scope, depth)
        else:
            lines += self.maybe_conditional(self.nest(scope, depth), scope)
        if self.has_room(20):
            lines += self.nest(scope, self.random.randint(1, depth))
        if self.has_room(12):
            lines += self.statement(scope)
        if self.chance(2):
            lines.append(f"noteInteger({self.operand('unsigned', scope)});")
        return lines

    def nest(self, scope: Scope, depth: int) -> list[str]:
        loop = self.next_loop(scope.loops)
        inner = replace(scope, loops=(*scope.loops, loop))
        return self.spell_loop(loop, scope.loops, self.body(inner, depth - 1))

    def spell_loops(self, loops: Sequence[Loop], lines: list[str]) -> list[str]:
        for depth in reversed(range(len(loops))):
            lines = self.spell_loop(loops[depth], loops[:depth], lines)
        return lines

    def through_temporary(self) -> list[str]:
        """One nest fills a new array, and the next reads only what that wrote."""
        pick = self.random.choice
        loops: tuple[Loop, ...] = ()
        for _ in range(pick([1, 2, 2])):
            loop = self.new_loop(loops)
            loops += (replace(loop, step=1, first=loop.first.positive_part()),)
        home, shape = pick([("heap", "flat"), ("heap", "flat"), ("heap", "vla"),
                            ("stack", "vla"), ("stack", "fixed")])
        array = Array(f"t{len(self.temporaries)}", pick(self.elements), len(loops),
                      shape, home)
        self.temporaries.append(array)
        here = [variable(loop.counter) for loop in loops]
        cell = Value(array.cell(here, loops, self.names), array.element)
        fill = [self.assign(cell, Scope(loops))]
        if self.chance(25):
            fill += self.sum_loops(cell, Scope(loops), 1)
        lines = self.spell_loops(loops, fill)

        values = [cell]
        if self.chance(25):
            inner, offset = loops[-1], pick([-1, 1])
            loops = (*loops[:-1], replace(inner, first=inner.first + 1) if offset < 0
                     else replace(inner, end=inner.end - 1))
            beside = array.cell([*here[:-1], here[-1] + offset], loops, self.names)
            values.append(Value(beside, array.element))
        if self.chance(10):
            loops = (replace(loops[0], down=not loops[0].down), *loops[1:])
        scope = Scope(loops, tuple(values))
        for _ in range(pick([1, 1, 1, 2])):
            use = [self.assign(self.target(scope), scope, values[-1])]
            if self.has_room(25):
                use += self.body(scope, pick([0, 1]))
            lines += self.spell_loops(loops, use)
        return lines

    def nests(self) -> list[str]:
        lines = []
        self.depth = self.random.choice([1, 2, 2, 2, 3, 3, 3, 4])
        while not self.statements or self.has_room(40):
            self.targets = self.random.sample(self.arrays, 1 + self.chance(35))
            lines += (self.through_temporary() if self.chance(18)
                      else self.nest(Scope(), self.depth))
        return lines

    def generate(self) -> list[str]:
        """The function's statements. The arrays' extents are final after this."""
        lines = [f"{self.shared.type} shared = 0;"]
        if self.counters_outlive:
            lines.append(f"{self.size_type} {' = 0, '.join(COUNTERS)} = 0;")
        lines += self.nests()
        if self.chance(60):
            kind = "Double" if self.shared.type == "double" else "Integer"
            lines.append(f"note{kind}(shared);")
        if self.counters_outlive:
            lines.append(f"noteInteger({self.random.choice(COUNTERS[:self.depth])});")
        return lines
