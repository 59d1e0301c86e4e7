"""Random Prolog programs of three kinds. Each comes with goals to run."""
import random

CONSTANTS = ["a", "b", "[]", "0", "1", "2"]
CONSTRUCTORS = [("f({})", 1), ("g({}, {})", 2), ("[{}|{}]", 2)]
# "v" is a variable, "t" a term, "n" a variable or number, and "g" a goal.
GOALS = [
    (12, "{} = {}", "vt"), (3, "{} = {}", "tt"), (4, "!", ""),
    (3, "( {} -> {} ; {} )", "ggg"), (1, "( {} *-> {} ; {} )", "ggg"),
    (3, "( {} ; {} )", "gg"), (4, "( {}, {} )", "gg"), (2, "\\+ ( {} )", "g"),
    (2, "findall({}, ( {} ), {})", "tgv"), (1, "bagof({}, ( {} ), {})", "vgv"),
    (1, "once(( {} ))", "g"), (1, "call(( {} ))", "g"),
    (1, "catch(( {} ), error({}, _), true)", "gv"), (1, "forall(( {} ), ( {} ))", "gg"),
    (2, "var({})", "v"), (2, "nonvar({})", "v"), (1, "ground({})", "t"),
    (1, "atom({})", "v"), (1, "integer({})", "v"), (1, "\\+ atomic({})", "v"),
    (2, "{} == {}", "vt"), (2, "{} \\== {}", "vt"), (2, "{} \\= {}", "vt"),
    (1, "{} @< {}", "vv"), (1, "{} @>= {}", "vv"), (1, "compare({}, {}, {})", "vtt"),
    (2, "integer({0}), {1} is {0} + 1", "vv"), (1, "integer({0}), {0} < {1}", "vn"),
    (1, "integer({0}), {0} >= {1}", "vn"), (1, "between(0, 2, {})", "v"),
    (1, "copy_term({}, {})", "tv"), (1, "nonvar({0}), {0} =.. {1}", "vv"),
    (1, "functor({}, g, 2)", "v"), (1, "compound({0}), arg({1}, {0}, {2})", "vnv"),
    (1, "term_variables({}, {})", "tv"), (1, "length({}, 2)", "v"),
    (1, "msort([{}, {}], {})", "ttv"), (1, "member({}, [{}, {}])", "vtt"),
    (1, "{0} = [{1}, {2}], member({3}, {0})", "vttt"),
    (1, "append({}, {}, [{}, {}])", "vvtt"), (1, "maplist(=({}), [{}, {}])", "tvv"),
]


class Generator:
    def __init__(self, seed, arities):
        self.random = random.Random(seed)
        self.arities = [self.random.choice(arities)
                        for _ in range(self.random.randint(2, 5))]
        self.names = "ABCD"

    def variable(self):
        return self.random.choice(self.names)

    def term(self, depth=2, leaf=None, variables=0.6):
        if self.random.random() < variables:
            return (leaf or self.variable)()
        if depth == 0 or self.random.random() < 0.45:
            return self.random.choice(CONSTANTS)
        shape, arity = self.random.choice(CONSTRUCTORS)
        return shape.format(*(self.term(depth - 1, leaf, variables)
                              for _ in range(arity)))

    def atom(self, argument, index=None):
        if index is None:
            index = self.random.randrange(len(self.arities))
        arguments = ", ".join(argument() for _ in range(self.arities[index]))
        return f"p{index}({arguments})" if arguments else f"p{index}"

    def goal(self, depth=2):
        if self.random.random() < 0.35:
            return self.atom(lambda: self.term(variables=0.75))
        weights = [w if depth or "g" not in holes else 0 for w, _, holes in GOALS]
        _, shape, holes = self.random.choices(GOALS, weights)[0]
        fill = {"v": self.variable, "t": self.term, "g": lambda: self.goal(depth - 1),
                "n": lambda: self.random.choice("12" + self.variable())}
        return shape.format(*(fill[hole]() for hole in holes))

    def program(self, clause):
        lines = []
        for index in range(len(self.arities)):
            for _ in range(self.random.randint(1, 4)):
                head, body = clause(index)
                lines.append(f"{head} :- {', '.join(body)}." if body else f"{head}.")
        return "\n".join(lines) + "\n"

    def queries(self, count):
        return [self.atom(lambda: self.term(variables=self.random.choice([0, .5, 1])))
                for _ in range(count)]


def prolog(seed):
    """With control constructs and built-ins."""
    make = Generator(seed, [1, 2, 2, 3, 3, 4])
    # With more variables fewer unifications fail, and more terms share.
    make.names, variables = ("ABCDEFG", 0.75) if seed % 2 else ("ABCD", 0.6)

    def clause(index):
        return (make.atom(lambda: make.term(variables=variables), index),
                [make.goal() for _ in range(make.random.choice([0, 1, 1, 2, 3]))])
    return make.program(clause), make.queries(3)


def horn(seed, within_h1):
    """Pure clauses."""
    make = Generator(seed, [1, 1, 1, 2, 2, 0])

    def flat_head(index):
        unused = make.random.sample(make.names, 4)
        if make.arities[index] != 1 or make.random.random() < 0.3:
            return make.atom(lambda: make.term(0, unused.pop), index)
        shape, arity = make.random.choice(CONSTRUCTORS)
        inner = shape.format(*(make.term(0, unused.pop) for _ in range(arity)))
        return f"p{index}({make.random.choice(['{}', 'g({}, a)']).format(inner)})"

    def clause(index):
        head = flat_head(index) if within_h1 else make.atom(make.term, index)
        body = [make.atom(make.term) for _ in range(make.random.choice([0, 1, 2, 2]))]
        if not within_h1 and make.random.random() < 0.2:
            body.append(f"{make.variable()} = {make.term()}")
        return head, body
    return make.program(clause), make.queries(6)


def datalog(seed):
    """Function-free and stratified. The goals are the predicates."""
    make = Generator(seed, [0, 1, 2, 2, 2, 3])
    pick = make.random.choice
    levels = sorted(make.random.randrange(3) for _ in make.arities)

    def clause(index):
        usable = [i for i, level in enumerate(levels) if level <= levels[index]]
        lower = [i for i in usable if levels[i] < levels[index]]
        body = [pick([make.atom(lambda: pick("ABCD" * 2 + "12_"), pick(usable)),
                      f"edge({make.variable()}, {make.variable()})"])
                for _ in range(make.random.randint(1, 3))]
        known = [c for c in make.names if c in "".join(body)] * 3 + ["1", "3"]
        if lower and make.random.random() < 0.5:
            body.append("\\+ " + make.atom(lambda: pick(known + ["_"]), pick(lower)))
        if make.random.random() < 0.4:
            test = pick(["<", ">=", "\\=", "==", "@<", "="])
            test = f"{pick(known)} {test} {pick(known)}"
            body.append(pick([test, f"\\+ {test}",
                              f"( {test} ; edge({pick(known)}, _) )"]))
        return make.atom(lambda: pick(known), index), body

    names = [f"p{i}/{arity}" for i, arity in enumerate(make.arities)]
    edges = "".join(f"edge({make.random.randrange(7)}, {make.random.randrange(7)}).\n"
                    for _ in range(12))
    return f":- table {', '.join(names)}.\n{edges}{make.program(clause)}", names
