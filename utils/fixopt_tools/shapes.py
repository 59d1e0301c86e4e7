"""Inputs of any size, each of a shape that tempts an algorithm to be quadratic."""
import random
from typing import Callable, Iterator

Lines = Iterator[str]
Shape = Callable[[int], Lines]
VARIABLES = 8


def _function(variables: int, body: Lines) -> Lines:
    yield "void use(void *); int f(int *p, int n) {"
    yield from (f"int v{k} = p[{k}];" for k in range(variables))
    yield from body
    yield "int sum = 0;"
    yield from (f"sum ^= v{k};" for k in range(variables))
    yield "return sum; }"


def _statements(count: int, variables: int, template: str) -> Lines:
    chance = random.Random(count)
    for k in range(count):
        a, b, c = (f"v{chance.randrange(variables)}" for _ in range(3))
        yield template.format(a=a, b=b, c=c, k=k, far=chance.randrange(count))


# The size of these is in instructions, as clang emits them.

def straight(size: int) -> Lines:
    return _function(VARIABLES, _statements(
        size // 12, VARIABLES, "{a} = {b} * {k} + p[{far}]; p[{k}] = {c};"))


def branches(size: int) -> Lines:
    return _function(VARIABLES, _statements(
        size // 15, VARIABLES, "if ({a} > {k}) p[{far}] = {b}; else {c} += {k};"))


def early_exits(size: int) -> Lines:
    return _function(VARIABLES, _statements(
        size // 13, VARIABLES, "if (p[{k}] < {a}) return {b}; {c} += n;"))


def deep_nest(size: int) -> Lines:
    # Braces cannot nest so deep in clang.
    depth = size // 14
    return _function(VARIABLES, iter([
        *(f"int i{k} = 0; top{k}: if (i{k} >= n) goto end{k};" for k in range(depth)),
        f"p[i0] += v0; v1 += i{depth - 1};",
        *(f"i{k}++; goto top{k}; end{k}:;" for k in reversed(range(depth)))]))


def many_nests(size: int) -> Lines:
    return _function(VARIABLES, _statements(
        size // 52, VARIABLES, "for (int i = 0; i < n; i++) "
        "for (int j = 0; j < n; j++) p[j * n + i] += {k};"))


def huge_switch(size: int) -> Lines:
    return _function(VARIABLES, iter([
        "while (n--) switch (*p++) {",
        *_statements(size // 7, VARIABLES, "case {k}: {a} += {b} ^ {k}; break;"), "}"]))


def many_locals(size: int) -> Lines:
    count = size // 28
    return _function(count, _statements(count, count, "if ({a} > n) {b} = {c} + {k};"))


def many_objects(size: int) -> Lines:
    yield "void *malloc(unsigned long), free(void *); struct s { int x, *y; };"
    yield from _function(VARIABLES, _statements(
        size // 34, VARIABLES, "{{ struct s own = {{{a}, malloc(8)}}; *own.y = {b}; "
        "if (n > {k}) {c} += *own.y + own.x; free(own.y); }}"))


def work_array(size: int) -> Lines:
    count = size // 14
    cells = count // 4 + 1
    chance = random.Random(count)
    yield f"void f(int *p) {{ int work[{cells}];"
    yield from (f"work[{k}] = p[{k % 50}] + {k};" for k in range(cells))
    for k in range(count):
        a, b, c = (f"work[{chance.randrange(cells)}]" for _ in range(3))
        yield f"{a} = {b} * p[{k % 50}] + {c};"
        if k % 8 == 0:
            yield f"p[{50 + k // 8}] = {a};"
    yield "}"


def call_chain(size: int) -> Lines:
    count = size // 24
    yield "static int total; static int f0(int *p, int x) { return *p + x; }"
    for k in range(1, count):
        yield (f"static int f{k}(int *p, int x) {{ if (x > {k}) total += *p; "
               f"return f{k - 1}(p, x + 1) ^ {k}; }}")
    yield f"int f(int x) {{ int cell = x; return f{count - 1}(&cell, x) + total; }}"


def pointer_graph(size: int) -> Lines:
    count = size // 22
    chance = random.Random(count)
    yield "void *malloc(unsigned long);"
    yield "struct node { struct node *next, *other; void (*visit)(struct node *); };"
    yield from (f"static struct node *g{k}; static void h{k}(struct node *);"
                for k in range(count))
    for k in range(count):
        a, b, c = (chance.randrange(count) for _ in range(3))
        yield (f"static void h{k}(struct node *n) {{ g{k} = malloc(24); "
               f"g{k}->next = g{a}; g{b}->other = n->next; "
               f"n->visit = h{(k + 1) % count}; n->visit(g{c}); }}")
    yield "void f(void) { h0(g0 = malloc(24)); }"


IN_ONE_FUNCTION: list[Shape] = [straight, branches, early_exits, deep_nest, many_nests,
                                huge_switch, many_locals, many_objects, work_array]
IN_A_MODULE: list[Shape] = [call_chain, pointer_graph]


# The size of these is in lines, roughly.

def set_constraints(size: int) -> Lines:
    for k in range(size):
        yield f"x{k} >= x{(k + 1) % size} - {{{k % 50}}} | x{k // 2} | {{{k % 64}}}"


def difference_chain(size: int) -> Lines:
    yield from (f"(declare-const x{k} Int)" for k in range(size // 2 + 1))
    yield from (f"(assert (< x{k} (+ x{k + 1} {k % 3})))" for k in range(size // 2))
    yield "(check-sat)"


def separate_bounds(size: int) -> Lines:
    for k in range(size // 2):
        yield f"(declare-const x{k} Int)"
        yield f"(assert (< {k} x{k} {k + 9}))"
    yield "(check-sat)"


def prolog_chain(size: int) -> Lines:
    yield "p0(X, X)."
    for k in range(1, size // 2):
        yield f"p{k}([], []). p{k}([H|T], [f(H)|R]) :- p{k - 1}(T, R)."
    yield f"top(X, Y) :- p{size // 2 - 1}(X, Y)."


def ml_chain(size: int) -> Lines:
    yield "let f0 l = List.length l"
    for k in range(1, size):
        yield f"let f{k} l = match l with [] -> {k} | h :: t -> h + f{k - 1} t"
    yield f"let () = print_int (f{size - 1} [1; 2])"
