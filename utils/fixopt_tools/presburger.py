"""Seeded problems in linear integer arithmetic, and solvers' answers to them."""
import random
import re
import subprocess
from dataclasses import dataclass
from typing import Callable, Mapping, Sequence

from .toolchain import BUILD, ToolError

ENGINES = ["omega", "automata"]
Z3 = ["z3", "-t:2000"]


@dataclass
class Problem:
    sorts: Mapping[str, str]
    assertions: Sequence[str]

    def script(self) -> str:
        return "\n".join(
            [*(f"(declare-const {name} {sort})" for name, sort in self.sorts.items()),
             *(f"(assert {formula})" for formula in self.assertions)])

    def pinned(self, model: Mapping[str, str]) -> "Problem":
        values = [f"(= {name} {model[name]})" for name in self.sorts]
        return Problem(self.sorts, [*values, *self.assertions])


@dataclass
class Answer:
    verdict: str
    model: Mapping[str, str]


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _names(count: int) -> list[str]:
    return [f"x{index}" for index in range(count)]


def _sum(rng: random.Random, names: Sequence[str], most: int, size: int) -> str:
    chosen = rng.sample(names, rng.randint(1, min(most, len(names))))
    parts = [f"(* {_number(rng.choice([-1, 1]) * rng.randint(1, size))} {name})"
             for name in chosen]
    return f"(+ {' '.join(parts)} {_number(rng.randint(-3 * size, 3 * size))})"


def _system(rng: random.Random) -> Problem:
    """Few variables and large coefficients, so that shadows are inexact."""
    names = _names(rng.randint(2, 4))
    size = rng.choice([2, 4, 7, 12])
    rows = []
    for _ in range(rng.randint(2, 6)):
        term = _sum(rng, names, 4, size)
        rows.append(rng.choice([f"(= {term} 0)", *[f"(>= {term} 0)"] * 5,
                                *[f"(<= 0 {term} {rng.randint(1, 2 * size)})"] * 2]))
    return Problem(dict.fromkeys(names, "Int"), rows)


def _dependence(rng: random.Random) -> Problem:
    """Two iterations of a nest that touch the same cell, one before the other."""
    depth = rng.randint(2, 5)
    sides = [[f"{side}{level}" for level in range(depth)] for side in "ij"]
    rows = []
    for level in range(depth):
        outer = rng.randrange(level) if level and rng.random() < 0.4 else None
        limit = rng.choice(["n", "m", str(rng.randint(1, 40))])
        for side in sides:
            rows.append(f"(<= {0 if outer is None else side[outer]} {side[level]})")
            rows.append(f"(< {side[level]} {limit})")
    for _ in range(rng.randint(1, 3)):
        size = rng.choice([1, 1, 1, 3])
        rows.append(f"(= {' '.join(_sum(rng, side, 2, size) for side in sides)})")
    carrier = rng.randrange(depth)
    rows += [f"({'=' if level < carrier else '<'} i{level} j{level})"
             for level in range(carrier + 1)]
    return Problem(dict.fromkeys(["n", "m", *sides[0], *sides[1]], "Int"), rows)


class _Formulas:
    def __init__(self, rng: random.Random, quantifiers: int) -> None:
        self.rng = rng
        self.quantifiers = quantifiers

    def term(self, names: Sequence[str], depth: int) -> str:
        rng = self.rng
        if depth <= 0 or rng.random() < 0.75:
            return _sum(rng, names, 2, 3)
        inner = self.term(names, depth - 1)
        kind = rng.choice(["div", "mod", "abs", "ite"])
        if kind == "ite":
            return f"(ite {self.formula(names, 0)} {inner} {self.term(names, 0)})"
        divisor = "" if kind == "abs" else _number(rng.choice([2, 3, 4, 5, -3]))
        return f"({kind} {inner} {divisor})"

    def formula(self, names: Sequence[str], depth: int) -> str:
        rng = self.rng
        if depth > 0 and self.quantifiers and rng.random() < 0.6:
            self.quantifiers -= 1
            name = rng.choice(["u", "v", "w", "x0"])
            body = self.formula([*names, name, name], depth - rng.randint(0, 1))
            return f"({rng.choice(['forall', 'exists'])} (({name} Int)) {body})"
        if depth > 0:
            connective = rng.choice(["and", "and", "or", "or", "=>", "xor", "="])
            parts = [self.formula(names, depth - rng.randint(1, 2)) for _ in range(2)]
            return f"({connective} {' '.join(parts)})"
        if rng.random() < 0.1:
            return rng.choice(["p", "(not p)"])
        relation = rng.choice(["<", "<=", ">", ">=", "=", "=", "distinct"])
        return f"({relation} {self.term(names, 1)} {self.term(names, 0)})"


def _formulas(rng: random.Random, variables: int, count: int,
              quantifiers: int) -> Problem:
    names = _names(variables)
    maker = _Formulas(rng, quantifiers)
    return Problem({**dict.fromkeys(names, "Int"), "p": "Bool"},
                   [maker.formula(names, 2) for _ in range(count)])


FAMILIES: dict[str, Callable[[random.Random], Problem]] = {
    "systems": _system,
    "dependences": _dependence,
    "boolean": lambda rng: _formulas(rng, rng.randint(2, 3), rng.randint(3, 8), 0),
    "quantified": lambda rng: _formulas(rng, rng.randint(1, 2), rng.randint(1, 2), 3),
}


def generate(family: str, seed: int) -> Problem:
    return FAMILIES[family](random.Random(f"{family}/{seed}"))


def command(engine: str, steps: int = 100_000_000) -> list[str]:
    return [str(BUILD / "bin" / "fixopt-presburger"), f"--engine={engine}",
            f"--steps={steps}"]


def batch(problems: Sequence[Problem], question: str = "(check-sat)") -> str:
    return "".join(f"(push 1)\n{problem.script()}\n{question}\n(pop 1)\n"
                   for problem in problems)


def answers(solver: Sequence[str], problems: Sequence[Problem],
            models: bool = False) -> list[Answer]:
    question = "(check-sat)"
    is_z3 = solver == Z3
    if is_z3 and any(re.search("forall|exists", one.script()) for one in problems):
        # After a push, z3 leaves out its complete procedure unless it is named.
        question = "(check-sat-using (then simplify (or-else qsat smt)))"
    text = batch(problems, question + "(get-model)" * models)
    try:
        done = subprocess.run([*solver, "-in" if is_z3 else "-"], input=text,
                              capture_output=True, text=True)
    except OSError as error:
        raise ToolError(str(error)) from error
    pieces = re.split(r"^(sat|unsat|unknown)$", done.stdout, flags=re.M)
    if done.returncode or len(pieces) != 2 * len(problems) + 1:
        raise ToolError(f"{solver[0]}: exit status {done.returncode}\n"
                        f"{done.stdout[-500:]}{done.stderr[-500:]}")
    entry = re.compile(r"\(define-fun (\S+) \(\) \w+ (.*)\)")
    return [Answer(verdict, dict(entry.findall(rest)))
            for verdict, rest in zip(pieces[1::2], pieces[2::2])]
