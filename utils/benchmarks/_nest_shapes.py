"""The shapes of `utils/bench nests`: loops of the kinds that programs have.

A kernel is called again and again on its own results, so each body must keep its
numbers ordinary. Inputs lie between 1 and 2, or are small integers. Bodies then add
to sums, average, write a separate output, or have their array restored.
"""
import itertools
from typing import Callable

from ._nest_kernel import Kernel, block


def at(name: str, *subscripts: str) -> str:
    return name + "".join(f"[{subscript}]" for subscript in subscripts)


def accumulate(k: Kernel, order: list[str], summed: str, target: str,
               term: str) -> str:
    """Adds terms to the target, often by way of a variable if the order allows."""
    inner = list(itertools.takewhile(lambda text: text[0] in summed, reversed(order)))
    if not inner or k.chance(0.4):
        return k.loops(order, f"{target} += {term};")
    store = "=" if len(inner) == len(summed) else "+="
    return k.loops(order[:-len(inner)], f"{k.sum_type} sum = 0;",
                   k.loops(order[-len(inner):], f"sum += {term};"),
                   f"{target} {store} sum;")


def contract(k: Kernel, target: str, left: str, right: str, order: list[str]) -> None:
    """Each operand is given by its counters, as "ik"."""
    ends = dict(text.split(":") for text in order)
    k.array("c", *map(ends.__getitem__, target), element=k.sum_type, written=True)
    k.array("a", *map(ends.__getitem__, left))
    k.array("b", *map(ends.__getitem__, right))
    if k.chance(0.25):
        k.add(k.loops([f"{i}:{ends[i]}" for i in target], f"{at('c', *target)} = 0;"))
    summed = "".join(i for i in ends if i not in target)
    k.add(accumulate(k, order, summed, at("c", *target),
                     f"{at('a', *left)} * {at('b', *right)}"))


def product(k: Kernel) -> None:
    k.use_any_element(characters=True)
    is_square = k.size_class != "thin" and k.chance(0.5)
    k.draw_sizes("n" if is_square else "n m p", 2, 3)
    left, right = k.variant("ik kj", "ik kj", "ik jk", "ki kj").split()
    contract(k, "ij", left, right, k.any_order(
        *(["i:n", "j:n", "k:n"] if is_square else ["i:n", "j:m", "k:p"])))


def contraction(k: Kernel) -> None:
    k.use_any_element()
    k.draw_sizes("n m p q", 3, 4)
    target, left, right = k.variant("ijk ijl lk", "ijk ilk jl", "ijk ijl ilk",
                                    "ij ikl ljk", "ijk il ljk").split()
    contract(k, target, left, right, k.usual_order("i:n", "j:m", "k:p", "l:q"))


def matrix_vector(k: Kernel) -> None:
    k.use_any_element()
    k.draw_sizes("n m", 2)
    form = k.variant("plain", "transposed", "both", "rank one", "there and back")
    if form in ("plain", "transposed"):
        target, vector = ("i", "j") if form == "plain" else ("j", "i")
        return contract(k, target, "ij", vector, k.any_order("i:n", "j:m"))
    k.array("a", "n", "m", written=form == "rank one")
    k.array("x", "m")
    if form == "rank one":
        k.array("y", "n")
        return k.add(k.loops(k.any_order("i:n", "j:m"), "a[i][j] += y[i] * x[j];"))
    k.array("u", "n", written=True)
    k.array("v", "m", written=True)
    if form == "both":
        k.array("y", "n")
        return k.add(k.loops(k.usual_order("i:n", "j:m"), "u[i] += a[i][j] * x[j];",
                             "v[j] += a[i][j] * y[i];"))
    k.add(k.loops(["j:m"], "v[j] = 0;"),
          k.loops(["i:n"], "u[i] = 0;", k.loops(["j:m"], "u[i] += a[i][j] * x[j];"),
                  k.loops(["j:m"], "v[j] += a[i][j] * u[i];")))


def transpose(k: Kernel) -> None:
    element = k.use_any_element(characters=True)
    form = k.variant("copy", "copy", "added", "in place", "three axes")
    if form == "in place":
        k.draw_sizes("n", 2)
        k.array("a", "n", "n", written=True)
        return k.add(k.loops(["i:n", k.random.choice(["j:i", "j:i + 1:n"])],
                             f"{element} old = a[i][j];", "a[i][j] = a[j][i];",
                             "a[j][i] = old;"))
    ends = dict(zip("ijk", "nmp" if form == "three axes" else "nm"))
    k.draw_sizes(" ".join(ends.values()), len(ends))
    axes = k.variant("kij", "jik", "ikj", "kji") if form == "three axes" else "ji"
    k.array("a", *ends.values())
    k.array("b", *map(ends.__getitem__, axes), written=True)
    k.add(k.loops(k.any_order(*map(":".join, ends.items())),
                  f"{at('b', *axes)} {'+=' if form == 'added' else '='} "
                  f"{at('a', *ends)};"))


def elementwise(k: Kernel) -> None:
    k.use_any_element(characters=True)
    ends = dict(zip("ijk", "nmp"[:k.random.choice([2, 2, 3])]))
    k.draw_sizes(" ".join(ends.values()), len(ends))
    for name in "abc":
        k.array(name, *ends.values(), written=name == "c")
    a, b, c = (at(name, *ends) for name in "abc")
    k.add(k.loops(k.any_order(*map(":".join, ends.items())), k.random.choice([
        f"{c} = {a} + 3 * {b};", f"{c} += {a} * {b};",
        f"{c} = {a} > {b} ? {a} - {b} : {b} - {a};"])))


def reduction(k: Kernel) -> None:
    k.use_any_element(characters=True)
    k.draw_sizes("n m", 2)
    k.array("a", "n", "m")
    kept, other = (("i:n", "j:m") if k.variant("rows", "columns") == "rows"
                   else ("j:m", "i:n"))
    k.array("r", kept[2], element=k.sum_type, written=True)
    result = at("r", kept[0])
    form = k.variant("sum", "squares", "maximum", "centred", "total")
    if form == "maximum":
        k.add(k.loops(k.any_order(kept, other),
                      block(f"if (a[i][j] > {result})", f"{result} = a[i][j];")))
    elif form == "centred":
        k.array("b", "n", "m", element=k.sum_type, written=True)
        k.add(k.loops([kept], f"{result} = 0;",
                      k.loops([other], f"{result} += a[i][j];"),
                      f"{result} /= {other[2]};",
                      k.loops([other], f"b[i][j] = a[i][j] - {result};")))
    elif form == "total":
        k.add(f"{k.sum_type} sum = 0;", k.loops([kept, other], "sum += a[i][j];"),
              "r[0] = sum;")
    else:
        k.add(accumulate(k, k.any_order(kept, other), other[0], result,
                         "a[i][j]" if form == "sum" else "a[i][j] * a[i][j]"))


def triangular(k: Kernel) -> None:
    element = k.use_floating_point()
    form = k.variant("forward", "backward", "by columns", "many sides", "elimination",
                     "inner products", "symmetric update")
    if form in ("forward", "backward", "by columns"):
        k.draw_sizes("n", 2)
        k.array("x", "n", written=True)
        k.array("b", "n")
    else:
        k.draw_sizes("n m" if form in ("many sides", "symmetric update") else "n", 2, 3)
    a = k.array("a", "n", "n")
    a.dominant = True
    a.written = a.restored = form in ("elimination", "inner products")
    if form == "by columns":
        k.add(k.loops(["i:n"], "x[i] = b[i];"),
              k.loops(["j:n"], "x[j] /= a[j][j];",
                      k.loops(["i:j + 1:n"], "x[i] -= a[i][j] * x[j];")))
    elif form in ("forward", "backward"):
        outer, inner = ("i:n", "j:i") if form == "forward" else ("-i:n", "j:i + 1:n")
        k.add(k.loops([outer], f"{element} rest = b[i];",
                      k.loops([inner], "rest -= a[i][j] * x[j];"),
                      "x[i] = rest / a[i][i];"))
    elif form == "many sides":
        k.array("x", "n", "m", written=True)
        k.array("b", "n", "m")
        k.add(k.loops(k.any_order("i:n", "j:m"), "x[i][j] = b[i][j];",
                      k.loops(["k:i"], "x[i][j] -= a[i][k] * x[k][j];"),
                      "x[i][j] /= a[i][i];"))
    elif form == "elimination":
        k.add(k.loops(["k:n"], k.loops(["i:k + 1:n"], "a[i][k] /= a[k][k];"),
                      k.loops(k.usual_order("i:k + 1:n", "j:k + 1:n"),
                              "a[i][j] -= a[i][k] * a[k][j];")))
    elif form == "inner products":
        k.add(k.loops(
            ["i:n"],
            k.loops(["j:i"], k.loops(["k:j"], "a[i][j] -= a[i][k] * a[k][j];"),
                    "a[i][j] /= a[j][j];"),
            k.loops(["j:i:n", "k:i"], "a[i][j] -= a[i][k] * a[k][j];")))
    else:
        a.written = True
        k.array("b", "n", "m")
        order = k.random.choice([["i:n", "j:i + 1", "k:m"], ["i:n", "k:m", "j:i + 1"]])
        k.add(accumulate(k, order, "k", "a[i][j]", "b[i][k] * b[j][k]"))


def average(k: Kernel, name: str, counters: str, is_box: bool) -> str:
    offsets = [offset for offset in itertools.product([" - 1", "", " + 1"],
                                                      repeat=len(counters))
               if is_box or sum(map(bool, offset)) <= 1]
    total = " + ".join(at(name, *map(str.__add__, counters, offset))
                       for offset in offsets)
    if k.is_floating and k.seed % 3:
        return f"{k.number(round(1 / len(offsets), 6))} * ({total})"
    return f"({total}) / {len(offsets)}"


def stencil(k: Kernel) -> None:
    k.use_any_element(characters=True)
    ends = dict(zip("ijk", "nmp"[:k.random.choice([1, 2, 2, 3])]))
    form = k.variant("in place", "two buffers", "in place over time", "there and back",
                     "copied back", *["swapped"] * (k.layout != "global"))
    has_time = form not in ("in place", "two buffers")
    if not has_time and len(ends) == 1:
        ends["j"] = "m"
    k.draw_sizes(" ".join(ends.values()), len(ends), least=3)
    if has_time:
        k.draw_count("steps", 3, 60)
    is_box = len(ends) == 2 and k.variant("star", "star", "box") == "box"
    ranges = [f"{counter}:1:{end} - 1" for counter, end in ends.items()]
    ranges = k.usual_order(*ranges) if k.chance(0.5) else ranges

    def sweep(target: str, source: str) -> str:
        return k.loops(ranges, f"{at(target, *ends)} = "
                               f"{average(k, source, ''.join(ends), is_box)};")

    k.array("a", *ends.values(), written=form != "two buffers", limit=200)
    if not form.startswith("in place"):
        k.array("b", *ends.values(), written=True, limit=200)
    if form == "there and back":
        step = [sweep("b", "a"), sweep("a", "b")]
    elif form == "copied back":
        step = [sweep("b", "a"),
                k.loops(ranges, f"{at('a', *ends)} = {at('b', *ends)};")]
    elif form == "swapped":
        k.restrict = False
        step = [sweep("b", "a"), "void *old = a;", "a = b;", "b = old;"]
    else:
        step = [sweep("b" if form == "two buffers" else "a", "a")]
    k.add(k.loops(["t:steps"] * has_time, *step))


def table(k: Kernel) -> None:
    element = k.use_any_element()
    form = k.variant("alignment", "cheapest path", "summed area", "knapsack",
                     "by length", "all pairs", "running columns")
    if form in ("by length", "all pairs"):
        k.draw_sizes("n", 2, 3)
        k.array("d", "n", "n", written=True, limit=100).restored = form == "all pairs"
    else:
        k.draw_sizes("n m", 2)
        k.array("d", "n", "m", written=True)
    inside = ["i:1:n", "j:1:m"]
    if form == "alignment":
        k.array("x", "n", element="unsigned char")
        k.array("y", "m", element="unsigned char")
        k.add(k.loops(k.usual_order(*inside),
                      f"{element} best = d[i - 1][j - 1] + (x[i] != y[j]);",
                      *(block(f"if ({cell} + 1 < best)", f"best = {cell} + 1;")
                        for cell in ["d[i - 1][j]", "d[i][j - 1]"]), "d[i][j] = best;"))
    elif form == "knapsack":
        k.array("x", "n", limit=50)
        k.array("y", "n", element="int", limit=k.sizes["m"] // 4 + 1)
        k.add(k.loops(["i:1:n", "j:m"], "d[i][j] = d[i - 1][j];",
                      block("if (j >= y[i])", "int rest = j - y[i];",
                            block("if (d[i - 1][rest] + x[i] > d[i][j])",
                                  "d[i][j] = d[i - 1][rest] + x[i];"))))
    elif form == "by length":
        k.array("x", "n", limit=50)
        k.add(k.loops(["length:1:n", "i:n - length"], f"{k.index} j = i + length;",
                      f"{element} best = 1000000000;",
                      k.loops(["k:i:j"], f"{element} both = d[i][k] + d[k + 1][j];",
                              "best = both < best ? both : best;"),
                      "d[i][j] = best + x[i] + x[j];"))
    elif form == "all pairs":
        k.add(k.loops(["k:n", *k.usual_order("i:n", "j:n")],
                      block("if (d[i][k] + d[k][j] < d[i][j])",
                            "d[i][j] = d[i][k] + d[k][j];")))
    else:
        k.array("a", "n", "m")
        before = {"summed area": "d[i - 1][j] + d[i][j - 1] - d[i - 1][j - 1]",
                  "running columns": "d[i - 1][j]",
                  "cheapest path":
                  "(d[i - 1][j] < d[i][j - 1] ? d[i - 1][j] : d[i][j - 1])"}[form]
        k.add(k.loops(k.usual_order(*inside), f"d[i][j] = a[i][j] + {before};"))


def convolution(k: Kernel) -> None:
    k.use_any_element(characters=True)
    form = k.variant("signal", "image", "along rows", "along columns")
    width = k.random.choice([3, 3, 5, 7] if form == "image" else [3, 5, 9, 16, 33])
    taps = width * width if form == "image" else width
    if form == "signal":
        k.draw_sizes("n", 1, cells=max(1, taps // 4))
    else:
        k.draw_sizes("n m", 2, cells=max(1, taps // 4))
    window = "w" if k.chance(0.5) else str(width)
    if window == "w":
        k.sizes["w"] = k.capacities["w"] = width
    k.work *= 6
    # For each axis: its counter, its size, and the counter of its window.
    axes = {"signal": ["inu"], "image": ["inu", "jmv"], "along rows": ["in", "jmu"],
            "along columns": ["inu", "jm"]}[form]
    sliding = "".join(axis[2:] for axis in axes)
    k.array("a", *(f"{axis[1]} + {window}" if axis[2:] else axis[1] for axis in axes))
    k.array("f", *[window] * len(sliding))
    k.array("b", *(axis[1] for axis in axes), element=k.sum_type, written=True)
    order = k.usual_order(*(f"{axis[0]}:{axis[1]}" for axis in axes),
                          *(f"{counter}:{window}" for counter in sliding))
    source = at("a", *(" + ".join(axis[::2]) for axis in axes))
    k.add(accumulate(k, order, sliding, at("b", *(axis[0] for axis in axes)),
                     f"{source} * {at('f', *sliding)}"))


def small_vectors(k: Kernel) -> None:
    element = k.use_floating_point()
    width = k.random.choice([3, 5])
    form = k.variant("mixed", "scaled", "norms", "small matrix", "differences")
    ends = dict(zip("ijk", "nmp"[:k.random.choice([1, 2, 3]) if form != "mixed"
                                 else k.random.choice([2, 3])]))
    k.draw_sizes(" ".join(ends.values()), len(ends), cells=width)
    grid, each = list(map(":".join, ends.items())), [f"u:{width}"]
    k.array("a", *ends.values(), str(width), written=form == "mixed")
    a, b = at("a", *ends), at("b", *ends)
    k.array("b", *ends.values(), *[str(width)] * (form != "norms"), written=True)
    if form == "mixed":
        k.add(k.loops(grid, *(f"{element} e{u} = {a}[{u}];" for u in range(width)),
                      *(f"{a}[{u}] = {k.number(0.5)} * (e{u} + e{(u + 1) % width});"
                        for u in range(width))))
    elif form == "scaled":
        k.add(k.loops(k.random.choice([grid + each, each + grid]),
                      f"{b}[u] += {k.number(0.3)} * {a}[u];"))
    elif form == "norms":
        k.add(accumulate(k, grid + each, "u", b, f"{a}[u] * {a}[u]"))
    elif form == "small matrix":
        k.array("f", str(width), str(width))
        k.add(accumulate(k, [*grid, *each, f"v:{width}"], "v", f"{b}[u]",
                         f"f[u][v] * {a}[v]"))
    else:
        k.add(k.loops(["i:1:n", *grid[1:], *each],
                      f"{b}[u] = {a}[u] - {a.replace('[i]', '[i - 1]')}[u];"))


def structs(k: Kernel) -> None:
    element = k.use_floating_point()
    form = k.variant("moved", "pairs", "pixels")
    record = f"struct item_{k.seed}"
    if form == "pixels":
        k.declarations.append(f"{record} {{ {element} red, green, blue; }};")
        k.draw_sizes("n m", 2, cells=3)
        k.array("a", "n", "m").record = (record, 3)
        k.array("b", "n", "m", written=True)
        return k.add(k.loops(k.usual_order("i:n", "j:m"),
                             f"b[i][j] = {k.number(0.3)} * a[i][j].red + "
                             f"{k.number(0.6)} * a[i][j].green + "
                             f"{k.number(0.1)} * a[i][j].blue;"))
    k.declarations.append(f"{record} {{ {element} mass, place[3], speed[3]; }};")
    k.draw_sizes("n", 1, 1 + (form == "pairs"), cells=7)
    k.array("a", "n", written=True).record = (record, 7)
    if form == "moved":
        k.draw_count("steps", 1, 20)
        return k.add(k.loops(["t:steps", "i:n", "u:3"], "a[i].place[u] += "
                             f"{k.number(0.01)} * a[i].speed[u];"))
    k.add(k.loops(["i:n", k.random.choice(["j:n", "j:i + 1:n"])],
                  f"{element} gap[3], square = 1;",
                  k.loops(["u:3"], "gap[u] = a[j].place[u] - a[i].place[u];"),
                  k.loops(["u:3"], "square += gap[u] * gap[u];"),
                  k.loops(["u:3"], "a[i].speed[u] += gap[u] * a[j].mass / square;")))


def conditional(k: Kernel) -> None:
    k.use_any_element()
    form = k.variant("rows", "columns", "stores", "sparse product", "counts")
    percent = int(k.variant("1%", "10%", "50%", "95%")[:-1])
    if form == "sparse product":
        k.draw_sizes("n m p", 2, 3)
        k.array("a", "n", "p", percent=percent, limit=3)
        k.array("b", "p", "m")
        k.array("c", "n", "m", written=True)
        return k.add(k.loops(k.any_order("i:n", "k:p"), block(
            "if (a[i][k] != 0)", k.loops(["j:m"], "c[i][j] += a[i][k] * b[k][j];"))))
    k.draw_sizes("n m", 2)
    if form in ("rows", "columns"):
        k.array("a", *("nm" if form == "rows" else "mn"))
        k.array("wanted", "n", element="unsigned char", percent=percent)
        k.array("r", "n", written=True)
        cell = "a[i][j]" if form == "rows" else "a[j][i]"
        return k.add(k.loops(["i:n"], block("if (wanted[i])",
                                            k.loops(["j:m"], f"r[i] += {cell};"))))
    k.array("a", "n", "m", percent=percent)
    if form == "stores":
        k.array("b", "n", "m", written=True)
    else:
        k.array("b", "m", element="int", written=True)
    action = "b[i][j] = 2 * a[i][j];" if form == "stores" else "b[j]++;"
    k.add(k.loops(k.any_order("i:n", "j:m"), block("if (a[i][j] > 0)", action)))


def look_up(k: Kernel) -> None:
    k.use_any_element()
    form = k.variant("table", "chosen rows", "chosen columns", "pointer product",
                     "pointer sums")
    # A look-up has no extent to test for overlap.
    k.restrict = k.chance(0.8)
    if form == "pointer product":
        k.draw_sizes("n m p", 2, 3)
        contract(k, "ij", "ik", "kj", k.any_order("i:n", "j:m", "k:p"))
    else:
        k.draw_sizes("n m", 2)
    if form == "pointer sums":
        target, vector = k.random.choice([("i", "j"), ("j", "i")])
        contract(k, target, "ij", vector, k.any_order("i:n", "j:m"))
    if form.startswith("pointer"):
        for array in k.arrays:
            array.row_pointers = not array.written and len(array.dimensions) == 2
        return
    k.array("b", "n", "m", written=True)
    if form == "table":
        k.array("a", "256")
        k.array("x", "n", "m", element="unsigned char", limit=256)
        steps = ["int which = x[i][j];", "b[i][j] = a[which];"]
    else:
        counter, end = ("i", "n") if form == "chosen rows" else ("j", "m")
        k.array("a", "n", "m")
        k.array("x", end, element="int", limit=k.sizes[end])
        steps = [f"int which = x[{counter}];",
                 "b[i][j] += " + "a[i][j];".replace(counter, "which")]
    k.add(k.loops(k.usual_order("i:n", "j:m"), *steps))


def costly(k: Kernel) -> None:
    element = k.use_floating_point()
    form = k.variant("library call", "own function", "division", "square root")
    suffix = "f" if element == "float" else ""
    name = {"library call": f"exp{suffix}", "square root": f"sqrt{suffix}",
            "own function": f"curve_{k.seed}", "division": "1 / "}[form]
    if form == "own function":
        k.declarations.append(f"__attribute__((noinline)) static {element} {name}("
                              f"{element} x) {{ return x / (1 + x * x); }}")
    elif form != "division":
        # As -fno-math-errno declares it.
        k.declarations.append(f"__attribute__((const)) {element} {name}({element});")
    k.draw_sizes("n m", 2, cells=4)
    k.array("a", "n", "m")
    k.array("x", "n")
    k.array("r", "m", written=True)
    # A call that the inner loop does not change costs little until loops move.
    term = {"each": f"{name}(a[i][j] + x[i])", "per row": f"a[i][j] * ({name}(x[i]))",
            "per column": f"x[i] * a[i][j] * ({name}(y[j]))"}[
                k.variant("each", "per row", "per column")]
    if "y[j]" in term:
        k.array("y", "m")
    k.add(accumulate(k, k.any_order("i:n", "j:m"), "i", "r[j]", term))


def temporaries(k: Kernel) -> None:
    element = k.use_any_element()
    form = k.variant("chain", "scratch row", "two passes")
    if form == "chain":
        k.draw_sizes("n", 1)
        ends, length = ["n"], "n"
    else:
        k.draw_sizes("n m", 2, least=3)
        ends, length = ["n", "m"], "m" if form == "scratch row" else "n * m"
    k.array("a", *ends)
    k.array("b", *ends, written=True)
    is_local = k.work < 50_000 and k.chance(0.6)
    room = max(k.capacities.values()) if form != "two passes" else length
    k.add(f"{element} t[{room}];" if is_local else
          f"{element} *t = __builtin_malloc(sizeof *t * {length});")
    if form == "chain":
        k.add(k.loops(["i:n"], "t[i] = a[i] * a[i] + 1;"),
              k.loops(["i:n"], "t[i] = 3 * t[i] - a[i];") if k.chance(0.5) else "",
              k.random.choice([k.loops(["i:n"], "b[i] = t[i] + a[i];"),
                               k.loops(["i:1:n"], "b[i] = t[i] - t[i - 1];"),
                               k.loops(["i:n"], "b[0] += t[i];")]))
    elif form == "scratch row":
        k.add(k.loops(["i:n"], k.loops(["j:m"], "t[j] = a[i][j] * a[i][j];"),
                      k.random.choice([
                          k.loops(["j:m"], "b[i][j] = t[j] + 1;"),
                          k.loops(["j:1:m"], "b[i][j] = b[i][j - 1] / 2 + t[j];")])))
    else:
        k.add(k.loops(["i:n", "j:1:m - 1"],
                      "t[i * m + j] = a[i][j - 1] + a[i][j] + a[i][j + 1];"),
              k.loops(k.usual_order("i:1:n - 1", "j:1:m - 1"),
                      "b[i][j] = t[(i - 1) * m + j] + t[i * m + j] + "
                      "t[(i + 1) * m + j];"))
    k.add("" if is_local else "__builtin_free(t);")


# Seeds take these in turn, so that a short range has every shape.
SHAPES: list[Callable[[Kernel], None]] = [
    product, stencil, matrix_vector, table, triangular, small_vectors, conditional,
    reduction, convolution, transpose, look_up, stencil, contraction, costly, product,
    temporaries, structs, table, elementwise]


def draw(seed: int) -> Kernel:
    kernel, shape = Kernel(seed), SHAPES[seed % len(SHAPES)]
    kernel.shape = shape.__name__.replace("_", " ")
    shape(kernel)
    return kernel
