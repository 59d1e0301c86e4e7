"""Random well-typed programs in the subset of OCaml. All of them end."""
import random
from dataclasses import dataclass
from typing import Callable


@dataclass(frozen=True)
class Type:
    name: str
    parts: tuple["Type", ...] = ()

    def __str__(self) -> str:
        if len(self.parts) > 1:
            return "(" + f" {self.name} ".join(map(str, self.parts)) + ")"
        return " ".join([*map(str, self.parts), self.name])

    def holds_function(self) -> bool:
        return self.name == "->" or any(p.holds_function() for p in self.parts)


INT, BOOL, STRING, UNIT, SHAPE = map(Type, ["int", "bool", "string", "unit", "shape"])
Scope = tuple[tuple[str, Type], ...]


def list_of(element: Type) -> Type:
    return Type("list", (element,))


def tree_of(element: Type) -> Type:
    return Type("Tree.t", (element,))


def option_of(element: Type) -> Type:
    return Type("option", (element,))


def tuple_of(*fields: Type) -> Type:
    return Type("*", fields)


def arrow(*types: Type) -> Type:
    return types[0] if len(types) == 1 else Type("->", (types[0], arrow(*types[1:])))


HEADER = """\
type shape = Dot | Blank | Line of int | Fork of shape * shape
  | Wide of int * bool * shape * string * int
let trace n x = print_int n; print_char ' '; x
let compose f g x = f (g x)
let twice f x = f (f x)
let rec repeat n f x = if n <= 0 then x else repeat (n - 1) f (f x)
let rec take n l =
  match l with x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let rec splice keep l last = match l with
  | [] -> last
  | x :: rest -> if keep x then x :: splice keep rest last else splice keep rest last
let rec show_shape = function
  | Dot -> print_char '.' | Blank -> print_char '_' | Line n -> print_int n
  | Fork (a, b) -> print_char '<'; show_shape a; show_shape b; print_char '>'
  | Wide (a, b, c, d, e) ->
    print_int a; print_string (string_of_bool b ^ d); show_shape c; print_int e
let rec show_tree show = function
  | Tree.Leaf -> print_char '.'
  | Tree.Node (x, l, r) -> print_char '^'; show x; show_tree show l; show_tree show r
"""
SHAPES = {"Dot": (), "Blank": (), "Line": (INT,), "Fork": (SHAPE, SHAPE),
          "Wide": (INT, BOOL, SHAPE, STRING, INT)}
LARGE = ["max_int", "min_int", "0x3fffffffffffff00", "1000000007", "(-4294967296)"]


def constructors(wanted: Type) -> dict[str, tuple[Type, ...]]:
    """Each constructor of a data type, with the types of its fields."""
    if wanted.name == "*":
        return {"": wanted.parts}
    if wanted.name == "list":
        return {"[]": (), "::": (wanted.parts[0], wanted)}
    if wanted.name == "option":
        return {"None": (), "Some": wanted.parts}
    if wanted.name == "Tree.t":
        return {"Tree.Leaf": (), "Tree.Node": (wanted.parts[0], wanted, wanted)}
    if wanted == BOOL:
        return {"true": (), "false": ()}
    return {"()": ()} if wanted == UNIT else SHAPES if wanted == SHAPE else {}


def constructed(name: str, fields: list[str]) -> str:
    if name == "::":
        return f"({fields[0]} :: {fields[1]})"
    return f"({name} ({', '.join(fields)}))" if fields else name


class Generator:
    def __init__(self, seed: int):
        self.random = random.Random(seed)
        self.names = 0
        # Programs without effects are fused most, and those with many least.
        self.effects = self.random.choice([0, 0.02, 0.08, 0.25])
        self.failures = self.random.choice([0, 0, 0.01, 0.04])

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self) -> str:
        self.names += 1
        return f"x{self.names}"

    def type(self, depth: int = 2) -> Type:
        if depth == 0 or self.chance(0.4):
            return self.random.choice([INT] * 6 + [BOOL, STRING, SHAPE, UNIT])
        a, b, c = (self.type(depth - 1) for _ in range(3))
        return self.random.choice([
            list_of(a), list_of(a), list_of(INT), option_of(a), tuple_of(a, b),
            tuple_of(a, b), tuple_of(a, b, c), arrow(a, b), arrow(a, b, c), tree_of(a)])

    def pattern(self, matched: Type, depth: int, total: bool) -> tuple[str, Scope]:
        choices = constructors(matched)
        if depth == 0 or self.chance(0.25) or (total and len(choices) != 1):
            name = self.name()
            return ("_", ()) if self.chance(0.15) else (name, ((name, matched),))
        if not choices:
            texts = {INT: ["0", "1", "(-1)", "(2 | 3 | 5)"], STRING: ['""', '"a"']}
            return self.random.choice(texts.get(matched, ["_"])), ()
        if not total and matched == SHAPE and self.chance(0.3):
            name = self.name()
            return (f"(Line {name} | Fork (Line {name}, _) | Fork (_, Line {name}))",
                    ((name, INT),))
        constructor = self.random.choice(list(choices))
        fields = [self.pattern(t, depth - 1, total) for t in choices[constructor]]
        text = constructed(constructor, [field for field, _ in fields])
        bound = tuple(entry for _, scope in fields for entry in scope)
        if self.chance(0.15):
            name = self.name()
            return f"({text} as {name})", (*bound, (name, matched))
        return text, bound

    def expression(self, wanted: Type, scope: Scope, depth: int) -> str:
        if depth <= 0:
            text = self.leaf(wanted, scope)
        else:
            forms: list[Callable[[Type, Scope, int], str]] = [
                *[self.operation] * 6, self.call, self.call, self.let, self.let,
                self.match, self.branch, self.fold, self.fold, self.recursion]
            text = self.random.choice(forms)(wanted, scope, depth - 1)
        if self.chance(self.effects) and wanted.name != "->":
            return f"(trace {self.random.randrange(100)} {text})"
        if depth > 0 and self.chance(self.failures):
            return (f"(if {self.expression(BOOL, scope, 1)} then {text} "
                    f'else failwith "{self.name()}")')
        return text

    def leaf(self, wanted: Type, scope: Scope) -> str:
        known = [name for name, own in scope if own == wanted][-4:]
        if known and self.chance(0.85):
            return self.random.choice(known)
        if wanted == INT:
            return (self.random.choice(LARGE) if self.chance(0.04)
                    else f"({self.random.randint(-2, 9)})")
        if wanted == STRING:
            return self.random.choice(['""', '"a"', '"ab"', '"\\t\\200"'])
        if wanted.name == "->":
            return self.function(wanted, scope, 0)
        if wanted.name == "list":
            return "[" + "; ".join(self.leaf(wanted.parts[0], scope)
                                   for _ in range(self.random.randrange(5))) + "]"
        choices = constructors(wanted)
        name = self.random.choice(list(choices))
        if wanted in choices[name] and self.chance(0.4):
            name = next(iter(choices))
        return constructed(name, [self.leaf(t, scope) for t in choices[name]])

    def function(self, wanted: Type, scope: Scope, depth: int) -> str:
        params: list[str] = []
        while wanted.name == "->" and (not params or self.chance(0.85)):
            text, bound = self.pattern(wanted.parts[0], 2, True)
            params.append(text)
            scope, wanted = scope + bound, wanted.parts[1]
        return f"(fun {' '.join(params)} -> {self.expression(wanted, scope, depth)})"

    def operation(self, wanted: Type, scope: Scope, depth: int) -> str:
        def part(own: Type) -> str:
            return self.expression(own, scope, depth)
        pick = self.random.choice
        compared = pick([INT, INT, self.type()])
        if compared.holds_function():
            compared = INT
        if wanted == INT:
            return self.arithmetic(compared, part)
        if wanted == BOOL and self.chance(0.3):
            return f"({part(BOOL)} {pick(['&&', '||', '&& not'])} {part(BOOL)})"
        if wanted == BOOL:
            return (f"({part(compared)} {pick(['=', '<>', '<', '<=', '>', '>='])} "
                    f"{part(compared)})")
        if wanted == STRING:
            return (f"(string_of_int {part(INT)})" if self.chance(0.5)
                    else f"({part(STRING)} ^ {self.leaf(STRING, ())})")
        if wanted == UNIT and self.effects:
            element = self.type(1)
            name, step = pick([("iter", arrow(element, UNIT)),
                               ("iteri", arrow(INT, element, UNIT))])
            return self.consume(f"List.{name} {part(step)}",
                                self.pipeline(element, scope, depth))
        if wanted.name == "list" and self.chance(0.85):
            return self.pipeline(wanted.parts[0], scope, depth + 1)
        if wanted.name == "Tree.t" and self.chance(0.7):
            return self.tree(wanted.parts[0], scope, depth)
        if wanted.name == "->":
            if self.chance(0.8):
                return self.function(wanted, scope, depth)
            middle = self.type(1)
            return (f"(compose {part(arrow(middle, wanted.parts[1]))} "
                    f"{part(arrow(wanted.parts[0], middle))})")
        name, fields = pick(list(constructors(wanted).items()))
        return constructed(name, [self.expression(t, scope, depth - len(fields) // 3)
                                  for t in fields])

    def arithmetic(self, compared: Type, part: Callable[[Type], str]) -> str:
        sign = self.random.choice(
            "+ + - * / mod land lor lxor lsl lsr asr min max compare abs".split())
        if sign in ("min", "max"):
            return f"({sign} {part(INT)} {part(INT)})"
        if sign == "compare":
            # The order of its operands' effects depends on ocamlopt's inliner.
            name = self.name()
            return f"(let {name} = {part(compared)} in compare {name} {part(compared)})"
        if sign == "abs":
            return f"(abs (- {part(INT)}))"
        right = part(INT)
        if sign in ("lsl", "lsr", "asr"):
            right = f"({right} land 31)"
        elif sign in ("/", "mod") and not self.chance(8 * self.failures):
            right = self.random.choice([f"({right} lor 1)", "3", "(-1)", "8"])
        return f"({part(INT)} {sign} {right})"

    def consume(self, consumer: str, data: str) -> str:
        name = self.name()
        between = "print_char '!'; " if self.chance(2 * self.effects) else ""
        return self.random.choice([
            f"({consumer} {data})", f"({data} |> {consumer})",
            f"({consumer} @@ {data})",
            f"(let {name} = {data} in {between}{consumer} {name})"])

    def pipeline(self, element: Type, scope: Scope, depth: int) -> str:
        if depth <= 0:
            return self.leaf(list_of(element), scope)

        def function(*types: Type) -> str:
            room = self.random.randrange(min(depth, 3))
            return self.function(arrow(*types), scope, room)

        def source(own: Type) -> str:
            return self.pipeline(own, scope, depth - (not self.chance(0.3)))
        other = self.random.choice([element, INT, self.type(1)])
        forms: list[Callable[[], str]] = [
            lambda: self.consume(f"List.map {function(other, element)}", source(other)),
            lambda: self.consume(f"List.mapi {function(INT, other, element)}",
                                 source(other)),
            lambda: self.consume(f"List.filter {function(element, BOOL)}",
                                 source(element)),
            lambda: self.consume("List.filter_map "
                                 + function(other, option_of(element)), source(other)),
            lambda: self.consume("List.rev", source(element)),
            lambda: f"(List.init {self.random.randrange(7)} {function(INT, element)})"]
        rare: list[Callable[[], str]] = [
            lambda: self.consume(f"List.concat_map {function(other, list_of(element))}",
                                 self.leaf(list_of(other), ())
                                 if self.chance(0.5) else source(other)),
            lambda: (f"({source(element)} @ "
                     f"{self.pipeline(element, scope, depth // 2)})"),
            lambda: self.consume("Tree.to_list", self.tree(element, scope, depth - 1)),
            lambda: self.consume(f"map {function(other, element)}", source(other)),
            lambda: f"(map {function(INT, element)} (range 1 5))",
            lambda: (f"(splice {function(element, BOOL)} {source(element)} "
                     f"{self.leaf(list_of(element), scope)})"),
            lambda: f"(take 6 {self.expression(list_of(element), scope, depth - 1)})"]
        return self.random.choice(forms * 2 + rare)()

    def tree(self, element: Type, scope: Scope, depth: int) -> str:
        if depth <= 0:
            return self.leaf(tree_of(element), scope)
        if self.chance(0.5):
            return self.consume("Tree.from_list", self.pipeline(element, scope, depth))
        other = self.type(1)
        step = self.function(arrow(other, element), scope, 1)
        return self.consume(f"Tree.map {step}", self.tree(other, scope, depth - 1))

    def fold(self, wanted: Type, scope: Scope, depth: int) -> str:
        element, start = self.type(1), self.expression(wanted, scope, depth // 2)
        # An accumulator that could double at every step gets little room to.
        room = min(depth, 2) if wanted in (INT, BOOL, tuple_of(INT, INT)) else 0
        if wanted == INT and self.chance(0.1):
            return self.consume("List.length", self.pipeline(element, scope, depth + 1))
        if self.chance(0.3):
            step = self.function(arrow(element, wanted, wanted), scope, room)
            data = self.pipeline(element, scope, depth + 1)
            return f"(List.fold_right {step} {data} {start})"
        step = self.function(arrow(wanted, element, wanted), scope, room)
        if self.chance(0.2):
            return self.consume(f"Tree.fold {step} {start}",
                                self.tree(element, scope, depth + 1))
        return self.consume(f"List.fold_left {step} {start}",
                            self.pipeline(element, scope, depth + 1))

    def call(self, wanted: Type, scope: Scope, depth: int) -> str:
        calls = []
        for name, own in scope:
            params: list[Type] = []
            while own.name == "->":
                params, own = [*params, own.parts[0]], own.parts[1]
                if own == wanted:
                    calls.append((name, params))
        if not calls or self.chance(0.15):
            name, params = self.name(), [self.type(1), self.type(1)]
            function = self.expression(arrow(*params, wanted), scope, depth)
            arguments = [self.expression(t, scope, depth - 1) for t in params]
            return f"(let {name} = {function} in {name} {' '.join(arguments)})"
        name, params = self.random.choice(calls)
        arguments = [self.expression(t, scope, depth - 1) for t in params]
        return f"({name} {' '.join(arguments)})"

    def let(self, wanted: Type, scope: Scope, depth: int) -> str:
        own = self.random.choice([self.type(), arrow(self.type(1), wanted)])
        text, bound = self.pattern(own, 2, not self.chance(self.failures))
        return (f"(let {text} = {self.expression(own, scope, depth)} in\n"
                f"{self.expression(wanted, scope + bound, depth)})")

    def branch(self, wanted: Type, scope: Scope, depth: int) -> str:
        test, yes, no = (self.expression(t, scope, depth)
                         for t in (BOOL, wanted, wanted))
        return f"(if {test} then {yes} else {no})"

    def match(self, wanted: Type, scope: Scope, depth: int) -> str:
        own = self.random.choice([self.type(), *[t for _, t in scope[-2:]]])
        text = f"(match {self.expression(own, scope, depth)} with"
        for _ in range(self.random.randint(1, 4)):
            pattern, bound = self.pattern(own, 3, False)
            if self.chance(0.25):
                pattern += f" when {self.expression(BOOL, scope + bound, 1)}"
            body = self.expression(wanted, scope + bound, depth - 1)
            text += f"\n| {pattern} -> {body}"
        if not self.chance(4 * self.failures):
            text += f"\n| _ -> {self.leaf(wanted, scope)}"
        return text + ")"

    def recursion(self, wanted: Type, scope: Scope, depth: int) -> str:
        f, g, n, x, y = (self.name() for _ in range(5))
        start = self.expression(wanted, scope, depth - 1)
        if self.chance(0.25):
            step = self.function(arrow(wanted, wanted), scope, min(depth, 1))
            return f"({self.random.choice(['twice', 'repeat 3'])} {step} {start})"
        inner = (*scope, (n, INT), (x, wanted))

        def body(callee: str) -> str:
            call = f"{callee} ({n} - 1) {self.expression(wanted, inner, min(depth, 2))}"
            if wanted.name == "list" and self.chance(0.5):
                call = f"{self.expression(wanted.parts[0], inner, 1)} :: {call}"
            elif self.chance(0.4):
                after = self.expression(wanted, (*inner, (y, wanted)), 1)
                call = f"let {y} = {call} in {after}"
            return f"{n} {x} = if {n} <= 0 then {x} else {call}"
        group = (f"{f} {body(f)}" if self.chance(0.7)
                 else f"{f} {body(g)}\nand {g} {body(f)}")
        return f"(let rec {group} in\n{f} {self.random.randrange(4)} {start})"

    def printer(self, shown: Type) -> str:
        x = self.name()
        if shown.name == "->":
            return (f"(fun {x} -> {self.printer(shown.parts[1])} "
                    f"({x} {self.leaf(shown.parts[0], ())}))")
        if shown.name in ("list", "Tree.t"):
            walk = "List.iter" if shown.name == "list" else "show_tree"
            return (f"({walk} (fun {x} -> {self.printer(shown.parts[0])} {x}; "
                    "print_char ';'))")
        if shown.name == "option":
            return (f"(function None -> print_char '-' | Some {x} -> "
                    f"{self.printer(shown.parts[0])} {x})")
        if shown.name == "*":
            fields = {self.name(): part for part in shown.parts}
            steps = "; print_char ','; ".join(f"{self.printer(part)} {name}"
                                              for name, part in fields.items())
            return f"(fun ({', '.join(fields)}) -> {steps})"
        return {INT: "print_int", STRING: "print_string", SHAPE: "show_shape",
                BOOL: "(compose print_string string_of_bool)",
                UNIT: "(fun () -> print_char 'u')"}[shown]

    def program(self) -> str:
        text = HEADER
        scope: Scope = ()
        for _ in range(self.random.randint(4, 8)):
            name, own = self.name(), self.type()
            value = self.expression(own, scope, self.random.randint(2, 4))
            text += f"let {name} : {own} = {value}\n"
            text += f"let () = {self.printer(own)} {name}; print_newline ()\n"
            scope += ((name, own),)
        return text


def generate(seed: int) -> str:
    return Generator(seed).program()
