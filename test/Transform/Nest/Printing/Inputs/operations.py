"""Prints a module of random expressions over every operation that has a C spelling.

Each function computes them for all pairs of operands that operands.c passes. It
does so through a temporary array, whose contraction makes it a transformed nest.
No result is poison, but values that a select then drops may be.
"""
import random
import sys

INTEGERS = ["i1", "i8", "i16", "i20", "i32", "i32", "i64", "i64", "i128", "i256"]
REALS = ["float", "double", "x86_fp80"]
RESULTS = 6


def width(kind: str) -> int:
    return {"float": 32, "double": 64, "x86_fp80": 80}.get(kind) or int(kind[1:])


def suffix(kind: str) -> str:
    return kind if kind in INTEGERS else f"f{width(kind)}"


class Body:
    def __init__(self, seed: int) -> None:
        self.chance = random.Random(seed)
        self.lines: list[str] = []

    def add(self, text: str) -> str:
        self.lines.append(f"  %v{len(self.lines)} = {text}")
        return f"%v{len(self.lines) - 1}"

    def call(self, kind: str, name: str, *operands: str) -> str:
        return self.add(f"call {kind} @llvm.{name}({', '.join(operands)})")

    def resize(self, value: str, source: str, kind: str) -> str:
        if source == kind:
            return value
        if kind in REALS:
            how = "fptrunc" if width(source) > width(kind) else "fpext"
        elif width(source) > width(kind):
            how = "trunc"
        else:
            how = self.chance.choice(["sext", "zext"])
        return self.add(f"{how} {source} {value} to {kind}")

    def leaf(self, kind: str) -> str:
        bits = width(kind)
        if kind in INTEGERS and self.chance.random() < 0.25:
            top = 1 << bits - 1
            number = self.chance.choice([0, 1, -1, 7, -200, top, top - 1,
                                         self.chance.getrandbits(bits)])
            return str((number + top) % (2 * top) - top)
        if kind in ("float", "double") and self.chance.random() < 0.25:
            return self.chance.choice(
                ["0.0", "-0.0", "1.0", "-2.5", "1.0e10", "0x3FB99999A0000000",
                 "0xFFF0000000000000", "0x7FF8000000000000", "0x36A0000000000000"])
        whole = kind if bits in (8, 16, 32, 64) else "i128"
        stored = "double" if kind in REALS else whole
        array = self.chance.choice(["%p", "%q"] if kind in REALS else ["%x", "%y"])
        address = self.add(f"getelementptr inbounds i128, ptr {array}, i64 %i")
        return self.resize(self.add(f"load {stored}, ptr {address}"), stored, kind)

    def guarded(self, kind: str, holds: str, value: str) -> str:
        """Sometimes with two uses, so that it is computed before the selects."""
        first = self.add(f"select i1 {holds}, {kind} {value}, {kind} 0")
        if self.chance.random() < 0.5:
            return first
        second = self.add(f"select i1 {holds}, {kind} {value}, {kind} 1")
        return self.add(f"or {kind} {first}, {second}")

    def checked(self, kind: str, a: str, b: str) -> str:
        name, sign = self.chance.choice(["add", "sub", "mul"]), self.chance.choice("su")
        pair_type = f"{{{kind}, i1}}"
        pair = self.call(pair_type, f"{sign}{name}.with.overflow.{kind}",
                         f"{kind} {a}", f"{kind} {b}")
        if self.chance.random() < 0.2:
            return self.add(f"extractvalue {pair_type} {pair}, 0")
        overflows = self.add(f"extractvalue {pair_type} {pair}, 1")
        fits = self.add(f"xor i1 {overflows}, true")
        return self.guarded(kind, fits, self.add(f"{name} n{sign}w {kind} {a}, {b}"))

    def integer_intrinsic(self, kind: str, a: str, b: str) -> str:
        x, y = f"{kind} {a}", f"{kind} {b}"
        choices = {name: [x, y] for name in ["smin", "smax", "umin", "umax", "sadd.sat",
                                             "uadd.sat", "ssub.sat", "usub.sat"]}
        choices |= {name: [x, "i1 false"] for name in ["abs", "ctlz", "cttz"]}
        choices |= {"ctpop": [x], "bitreverse": [x], "fshl": [x, y, y],
                    "fshr": [x, y, x], f"scmp.{kind}": [x, y], f"ucmp.{kind}": [x, y]}
        if width(kind) % 16 == 0:
            choices["bswap"] = [x]
        name = self.chance.choice(list(choices))
        return self.call(kind, f"{name}.{kind}", *choices[name])

    def from_real(self, kind: str, depth: int) -> str:
        real = self.chance.choice(REALS)
        a, sign = self.value(real, depth), self.chance.choice("su")
        if self.chance.random() < 0.4 or width(kind) < 8:
            return self.call(kind, f"fpto{sign}i.sat.{kind}.{suffix(real)}",
                             f"{real} {a}")
        near = self.resize(a, real, "double")
        fits = self.add(f"and i1 {self.add(f'fcmp ogt double {near}, -0.5')}, "
                        f"{self.add(f'fcmp olt double {near}, 127.0')}")
        return self.guarded(kind, fits, self.add(f"fpto{sign}i {real} {a} to {kind}"))

    def comparison(self, depth: int) -> str:
        kind = self.chance.choice(INTEGERS + REALS * 2)
        a, b = self.value(kind, depth), self.value(kind, depth)
        order = self.chance.choice(["lt", "le", "gt", "ge"])
        if kind in INTEGERS:
            test = self.chance.choice(["eq", "ne", "s" + order, "u" + order])
            return self.add(f"icmp {test} {kind} {a}, {b}")
        test = self.chance.choice(["oeq", "one", "ueq", "une", "ord", "uno", "true",
                                   "false", *["o" + order, "u" + order] * 4])
        return self.add(f"fcmp {test} {kind} {a}, {b}")

    def integer(self, kind: str, depth: int) -> str:
        roll = self.chance.random()
        if kind == "i1" and roll < 0.5:
            return self.comparison(depth)
        if roll > 0.85:
            other = self.chance.choice(INTEGERS)
            return self.resize(self.value(other, depth), other, kind)
        if roll > 0.78 and width(kind) <= 128:
            return self.from_real(kind, depth)
        a, b = self.value(kind, depth), self.value(kind, depth)
        if roll < 0.3 or kind == "i1":
            name = self.chance.choice(["add", "sub", "mul", "and", "or", "xor"])
            return self.add(f"{name} {kind} {a}, {b}")
        if roll < 0.4:
            name = self.chance.choice(["shl", "lshr", "ashr"])
            return self.guarded(kind, self.add(f"icmp ult {kind} {b}, {width(kind)}"),
                                self.add(f"{name} {kind} {a}, {b}"))
        if roll < 0.5:
            traps = self.add(f"icmp ult {kind} {self.add(f'add {kind} {b}, 1')}, 2")
            divisor = self.add(f"select i1 {traps}, {kind} 3, {kind} {b}")
            name = self.chance.choice(["sdiv", "udiv", "srem", "urem"])
            return self.add(f"{name} {kind} {a}, {divisor}")
        if roll < 0.6 and width(kind) <= 128:
            return self.checked(kind, a, b)
        return self.integer_intrinsic(kind, a, b)

    def real(self, kind: str, depth: int) -> str:
        roll = self.chance.random()
        if roll < 0.25:
            other = self.chance.choice(INTEGERS[:-1] + REALS)
            a = self.value(other, depth)
            if other in REALS:
                return self.resize(a, other, kind)
            return self.add(f"{self.chance.choice('su')}itofp {other} {a} to {kind}")
        a, b = self.value(kind, depth), self.value(kind, depth)
        if roll < 0.35:
            return self.add(f"fneg {kind} {a}")
        if roll < 0.7:
            name = self.chance.choice(["fadd", "fsub", "fmul", "fdiv", "frem"])
            return self.add(f"{name} {kind} {a}, {b}")
        if roll < 0.8:
            # A product of two constants would be fused as it is folded.
            c = self.resize(self.add("sitofp i64 %i to double"), "double", kind)
            return self.call(kind, f"fmuladd.{suffix(kind)}",
                             *(f"{kind} {operand}" for operand in (a, c, b)))
        name = self.chance.choice(["fabs", "sqrt", "floor", "ceil", "trunc", "round",
                                   "rint", "nearbyint"])
        return self.call(kind, f"{name}.{suffix(kind)}", f"{kind} {a}")

    def value(self, kind: str, depth: int) -> str:
        if depth == 0:
            return self.leaf(kind)
        if self.chance.random() < 0.08:
            holds = self.value("i1", depth - 1)
            a, b = self.value(kind, depth - 1), self.value(kind, 0)
            return self.add(f"select i1 {holds}, {kind} {a}, {kind} {b}")
        deeper = self.chance.randrange(depth)
        return self.real(kind, deeper) if kind in REALS else self.integer(kind, deeper)

    def result(self) -> str:
        """As an i128. The bits of a NaN are unspecified."""
        kind = self.chance.choice(INTEGERS + REALS)
        value = self.value(kind, 4)
        if kind in REALS:
            real = "float" if kind == "float" else "double"
            value, kind = self.resize(value, kind, real), f"i{width(real)}"
            is_number = self.call("i1", f"is.fpclass.{suffix(real)}", f"{real} {value}",
                                  "i32 1020")
            bits = self.add(f"bitcast {real} {value} to {kind}")
            value = self.add(f"select i1 {is_number}, {kind} {bits}, {kind} 1")
        return self.resize(value, kind, "i128")


def function(seed: int) -> str:
    body = Body(seed)
    for place in range(RESULTS):
        value = body.result()
        address = body.add(
            f"getelementptr inbounds [{RESULTS} x i128], ptr %out, i64 %i, i64 {place}"
            if place else "getelementptr inbounds i128, ptr %temporary, i64 %i")
        body.lines.append(f"  store i128 {value}, ptr {address}")
    lines = "\n".join(body.lines)
    return f"""
define void @case{seed}(ptr noalias %x, ptr noalias %y, ptr noalias %p, ptr noalias %q,
                        ptr noalias %out) #0 {{
entry:
  %temporary = alloca [400 x i128]
  br label %compute
compute:
  %i = phi i64 [0, %entry], [%i.next, %compute]
{lines}
  %i.next = add nsw i64 %i, 1
  %computes = icmp slt i64 %i.next, 400
  br i1 %computes, label %compute, label %between
between:
  br label %copy
copy:
  %j = phi i64 [0, %between], [%j.next, %copy]
  %from = getelementptr inbounds i128, ptr %temporary, i64 %j
  %kept = load i128, ptr %from
  %to = getelementptr inbounds [{RESULTS} x i128], ptr %out, i64 %j
  store i128 %kept, ptr %to
  %j.next = add nsw i64 %j, 1
  %copies = icmp slt i64 %j.next, 400
  br i1 %copies, label %copy, label %done
done:
  ret void
}}"""


def main() -> None:
    seeds = range(int(sys.argv[1]), int(sys.argv[2]) + 1)
    print('target triple = "x86_64-unknown-linux-gnu"')
    for seed in seeds:
        print(function(seed))
    table = "".join(f"ptr @case{seed}, " for seed in seeds)
    print(f"@cases = constant [{len(seeds) + 1} x ptr] [{table}ptr null]")
    print('attributes #0 = { "target-features"="+sse2" }')


if __name__ == "__main__":
    main()
