"""Prints a C program that reads and writes local unions as many types.

Its output is a hash of their bytes for each function. Floating-point members
get ordinary numbers and are read only into sinks, so that the program itself
alters no bit, even on the x87 unit.
"""
import random
import sys

INTEGERS = [("unsigned char", 1), ("unsigned short", 2), ("unsigned", 4),
            ("unsigned long long", 8), ("char *", 8)]
REALS = [("float", 4), ("double", 8)]
VECTORS = [("Bytes", 8), ("Shorts", 8), ("Words", 16), ("Longs", 16)]
MEMBERS = INTEGERS + REALS + VECTORS
SIZE = 16

HEAD = """#include <stdio.h>
#include <string.h>
typedef unsigned char Bytes __attribute__((vector_size(8)));
typedef unsigned short Shorts __attribute__((vector_size(8)));
typedef unsigned Words __attribute__((vector_size(16)));
typedef unsigned long long Longs __attribute__((vector_size(16)));
union Any { %s };
volatile int flag[2] = {0, 1};
volatile float sink4; volatile double sink8;
// As floats and as doubles, these are signalling NaNs.
union Any source = {.m2 = {0x7f800001, 0x7ff00002, 0xff800003, 0xfff00004}};
""" % " ".join(f"{name} m{k}[{SIZE // size}];"
               for k, (name, size) in enumerate(MEMBERS))


def statement(chance: random.Random, members: list[int]) -> str:
    one, other = chance.sample("ab", 2)
    if chance.random() < 0.25:
        length = chance.choice([1, 2, 4, 8, 12, 16])
        to, start = (chance.randrange(0, SIZE - length + 1, min(length, 4))
                     for _ in range(2))
        return chance.choice([
            f"memcpy({one}.m0 + {to}, {other}.m0 + {start}, {length});",
            f"memset({one}.m0 + {to}, {chance.randrange(256)}, {length});"])
    k = chance.choice(members)
    size = MEMBERS[k][1]
    here, there = (f"m{k}[{chance.randrange(SIZE // size)}]" for _ in range(2))
    if MEMBERS[k] in REALS:
        return chance.choice([f"{one}.{here} = flag[1] * {chance.randrange(9)}.5;",
                              f"sink{size} = {one}.{here};"])
    return chance.choice([f"{one}.{here} = {other}.{there};",
                          f"{one}.{here} = source.{there};",
                          f"out[2].{here} = {one}.{there};"])


def main(seed: int, count: int) -> None:
    chance = random.Random(seed)
    print(HEAD)
    for number in range(count):
        members = chance.sample(range(len(MEMBERS)), chance.randint(1, 4))
        print(f"__attribute__((noinline)) void f{number}(union Any *out) {{",
              "union Any a = source, b = source;")
        for _ in range(chance.randint(2, 8)):
            guard = chance.choice(["", "if (flag[0]) ", "if (flag[1]) "])
            print(guard + statement(chance, members))
        print("out[0] = a; out[1] = b; }")
    print("void (*all[])(union Any *) = {", *(f"f{k}," for k in range(count)), "};")
    print(f"int main(void) {{ for (int k = 0; k < {count}; k++) {{",
          "union Any out[3]; memset(out, 0, sizeof out); all[k](out);",
          "unsigned hash = 0; for (unsigned i = 0; i < sizeof out; i++)",
          "hash = hash * 31 + ((unsigned char *)out)[i];",
          'printf("f%d %x\\n", k, hash); } }')


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
