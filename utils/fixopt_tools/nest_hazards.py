"""Random nests with the constructs on which a run-time test or a model goes wrong.

Each hazard changes how some part of an ordinary random nest is spelled, and
leaves the nest a defined C program:

reloaded  Inner limits and bases come through pointers that the nest itself may
          set first. Until then they are null or stale.
divided   Limits and subscripts hold a division. The divisor is zero until the
          nest sets it, or where no iteration runs.
windowed  The outer loop runs from any start to start + length, in a type that
          wraps. Where that leaves no iteration, the nest's pointers are null.
wrapped   Conditions and subscripts add a huge number and take it away again.
merged    Scalars get one of a few values from a conditional or from the iteration
          before, so that unrelated phis look alike. Loops test at the bottom.
packed    Elements lie a few bytes apart and overlap in part, as do arrays.
"""
import random
from dataclasses import replace
from typing import Optional, Sequence

from .nest_generator import NestGenerator, Scope, Value, block
from .nest_model import SIZES, Affine, Array, Loop, spell_comparison, variable

HAZARDS = ["reloaded", "divided", "windowed", "wrapped", "merged", "packed"]
# A program has one set of flags, so a whole unit of seeds shares -fwrapv.
SEEDS_PER_UNIT = 25
# Types that wrap, with their largest values.
WRAPPING = {"unsigned char": "UCHAR_MAX", "short": "SHRT_MAX",
            "unsigned long": "ULONG_MAX", "unsigned": "UINT_MAX"}
SIGNED = {"int": "INT_MAX", "long": "LONG_MAX"}


def wraps_signed(seed: int) -> bool:
    return seed // SEEDS_PER_UNIT % 3 == 2


def hazards_of(seed: int) -> list[str]:
    """None for a third of the seeds, and otherwise one or two."""
    chooser = random.Random(f"hazards {seed}")
    return sorted(chooser.sample(HAZARDS, chooser.choice([0, 0, 1, 1, 1, 2])))


class HazardousNest(NestGenerator):
    def __init__(self, seed: int) -> None:
        self.hazards = hazards_of(seed)
        super().__init__(seed)
        pick = self.random.choice
        types = dict(WRAPPING)
        # A window's counter overflows by "++", for which a signed type needs the flag.
        if wraps_signed(seed) or not self.has("windowed"):
            types.update(SIGNED)
        self.wrapping = pick([*types, *[list(types)[-1]] * 4])
        self.largest = types[self.wrapping]
        self.only_cancels = self.chance(60)
        if self.has("reloaded", "divided", "windowed"):
            # The outer loop must be able to start before anything is read.
            self.names = {}
            self.counters_outlive = False
        # The function's further parameters, with what its caller passes.
        self.parameters: dict[str, str] = {}
        # What the caller does first.
        self.setup = ["int idle = 0;"]
        self.inner_names = dict(self.names)
        self.refreshes: list[str] = []
        self.pitches = {array.name: pick([1, 2, 3, 4]) for array in self.arrays
                        if self.has("packed") and self.chance(80)}
        self.declare_inputs()

    def has(self, *hazards: str) -> bool:
        return any(hazard in self.hazards for hazard in hazards)

    def new_array(self, name: str, style: Optional[str]) -> Array:
        if self.has("reloaded", "windowed") and self.chance(40):
            style = "struct"
        if not self.has("packed"):
            return super().new_array(name, style)
        array = super().new_array(name, "flat")
        # The last element may reach into one more cell.
        return replace(array, element="unsigned", cells_after=1,
                       rank=1 if self.chance(60) else array.rank)

    def statement(self, scope: Scope) -> list[str]:
        """Updates that commute are the ones that get reordered."""
        if not self.has("packed") or self.chance(40):
            return super().statement(scope)
        self.statements += 1
        return [f"{self.cell(self.targets[0], scope).text} "
                f"{self.random.choice('++*^|')}= {self.operand('unsigned', scope)};"]

    def refreshed(self, name: str, kind: str, good: str, bad: str) -> None:
        """Declares a pointer to a value that is good whenever the nest reads it.

        The nest stores the good value through another pointer first. In some runs
        the two are the same, and the value starts out bad.
        """
        self.setup += [f"int {name}_late = below(2);",
                       f"{kind} {name}_cells[] = {{{name}_late || idle ? {bad} "
                       f": {good}, {bad}}};"]
        self.parameters.update({f"{kind} *{name}": f"{name}_cells",
                                f"{kind} *{name}_out": f"{name}_cells + !{name}_late",
                                f"{kind} {name}_good": good})
        self.refreshes.append(f"*{name}_out = {name}_good;")

    def declare_inputs(self) -> None:
        pick, size = self.random.choice, self.size_type
        if self.has("windowed"):
            # With "<", a window that passes the largest value is empty. With "!="
            # it runs through the wrap.
            self.window_test = pick(["<", "<", "!="])
            self.setup.append(f"{self.wrapping} from = below(3) ? below(50) "
                              f": {self.largest};")
            if self.window_test == "<":
                self.setup.append(f"idle = from == {self.largest};")
            self.parameters[f"{self.wrapping} from"] = "from"
        if self.has("reloaded", "windowed"):
            self.setup.append(f"{size} sizes[] = {{n, m}}, stale[] = {{n / 2, 1}};")
            self.inner_names = {name: f"(*shape)[{index}]"
                                for index, name in enumerate(SIZES)}
            if self.has("reloaded"):
                self.refreshed("shape", f"{size} *", "sizes", pick(["0", "0", "stale"]))
            else:
                self.parameters[f"{size} **shape"] = f"idle ? 0 : &({size} *){{sizes}}"
        if self.has("divided"):
            self.setup.append("int parts = 1 + below(3);")
            self.refreshed("divisor", size, "parts", pick(["0", "0", "7"]))
            self.parameters[f"{size} rest"] = "parts - 1"
            for name in self.random.sample(SIZES, pick([1, 2])):
                self.parameters[f"{size} {name}_total"] = f"{name} * parts + parts - 1"
                self.inner_names[name] = f"({name}_total / *divisor)"
        if self.has("wrapped"):
            self.parameters[f"{self.wrapping} big"] = (
                f"below(3) ? {self.largest} - below(12) : below(9)")
        if self.has("merged"):
            self.parameters.update({"unsigned low": "below(99)",
                                    "unsigned high": "100 + below(99)"})

    def plus_big(self, counter: str) -> str:
        return f"({self.wrapping})({self.big()} + ({self.wrapping}){counter})"

    def big(self) -> str:
        """In a type in which sums wrap."""
        if self.wrapping in SIGNED and not wraps_signed(self.seed):
            return f"(unsigned {self.wrapping})big"
        return "big"

    def cell(self, array: Array, scope: Scope,
             at: Optional[Sequence[Affine]] = None) -> Value:
        names = self.names
        if scope.loops and self.has("wrapped", "divided") and self.chance(10):
            loop = self.random.choice(scope.loops)
            # Both spell the counter itself, which is small. It may be -2.
            text = (f"(signed char)({self.plus_big(loop.counter)} - {self.big()})"
                    if self.has("wrapped") else f"({loop.counter} + rest / *divisor)")
            self.names = {**names, loop.counter: f"({loop.type}){text}"}
        value = super().cell(array, scope, at)
        self.names = names
        if array.name not in self.pitches:
            return value
        base, index = value.text[:-1].split("[", 1)
        pitch = self.pitches[array.name] if self.chance(90) else 4
        skew = self.random.choice([0, 0, 0, 1, 2, 3])
        return Value(f"(*(Unaligned *)((char *){base} + ({index}) * {pitch} + {skew}))",
                     value.type)

    def condition(self, scope: Scope) -> str:
        if not self.has("wrapped") or self.chance(20):
            return super().condition(scope)
        pick = self.random.choice
        left, other = (self.plus_big(pick(scope.loops).counter) for _ in range(2))
        right = pick(["big", "big", other, self.plus_big("3"), self.plus_big("n"),
                      *["5"] * (not self.only_cancels)])
        return f"{left} {pick(['<', '<=', '>', '>='])} {right}"

    def maybe_conditional(self, lines: list[str], scope: Scope) -> list[str]:
        if scope.loops and self.has("wrapped") and self.chance(40):
            return block(f"if ({self.condition(scope)})", lines)
        return super().maybe_conditional(lines, scope)

    def next_loop(self, outer: Sequence[Loop]) -> Loop:
        loop = super().next_loop(outer)
        if outer or not self.has("windowed"):
            return loop
        length = self.random.choice([Affine(5), Affine(16), *map(variable, SIZES)])
        return replace(loop, first=Affine(), end=length, step=1, down=False)

    def spell_loop(self, loop: Loop, outer: Sequence[Loop],
                   body: Sequence[str]) -> list[str]:
        name, kind = loop.counter, self.wrapping
        if self.has("windowed") and not outer:
            end = f"({kind})(from + {loop.end.spell()})"
            return block(f"for ({kind} at = from; at {self.window_test} {end}; at++)",
                         [f"{loop.type} {name} = ({kind})(at - from);", *body])
        if (not self.has("merged") or loop.down or self.chance(40)
                or not loop.first.is_never_negative() or not self.counts_alike()):
            return super().spell_loop(loop, outer, body)
        test = spell_comparison(variable(name), "<", loop.end, self.names)
        return block("", [
            f"{loop.type} {name} = {loop.first.spell(self.names)};",
            *block(f"if ({test})", [*block("do", [*body, f"{name} += {loop.step};"]),
                                    f"while ({test});"])])

    def counts_alike(self) -> bool:
        """Whether sizes and counters compare without a change of sign."""
        return len(self.counter_types) == 1

    def new_merge(self, scope: Scope) -> tuple[list[str], list[str], Value]:
        """A scalar's declaration, the assignment of its other value, and itself."""
        self.scalars += 1
        scalar = Value(f"s{self.scalars}", "unsigned")
        first, second = self.random.choice([("low", "high")] * 4 + [
            ("high", "low"), ("low", self.operand("unsigned", scope))])
        return ([f"unsigned {scalar.text} = {first};"], [f"{scalar.text} = {second};"],
                scalar)

    def use(self, value: Value, scope: Scope) -> str:
        return self.assign(self.target(scope), scope, value)

    def merges(self, scope: Scope, depth: int) -> list[str]:
        """A scalar that a conditional sets, or that a loop hands on."""
        start, change, scalar = self.new_merge(scope)
        if depth and self.chance(50):
            loop = self.next_loop(scope.loops)
            inner = Scope((*scope.loops, loop), (*scope.values, scalar))
            change = self.spell_loop(loop, scope.loops,
                                     [self.use(scalar, inner), *change])
            if self.chance(70):
                return start + change + [self.use(scalar, scope)] * self.chance(50)
        return [*start,
                *block(f"if ({self.condition(scope)})", self.statement(scope) + change),
                self.use(scalar, scope)]

    def body(self, scope: Scope, depth: int) -> list[str]:
        names, lines = self.names, []
        if len(scope.loops) == 1:
            self.names, lines = self.inner_names, list(self.refreshes)
        for _ in range(self.has("merged") * (2 if depth == 1 else self.has_room(25))):
            lines += self.merges(scope, depth)
        lines += super().body(scope, depth)
        self.names = names
        return lines

    def through_temporary(self) -> list[str]:
        if self.has("reloaded", "divided", "windowed"):
            return self.nest(Scope(), 2)
        return super().through_temporary()
