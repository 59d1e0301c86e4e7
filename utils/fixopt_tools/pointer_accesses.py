"""Random statements that read and write objects through given pointers.

They use three numbers that the compiler cannot know: k is the hot column, r the hot
row, and n the number of iterations of a loop.
"""
import re
from typing import Sequence

from . import pointer_calls as calls
from .pointer_model import CELL_BYTES, COLUMNS, Draft, Function, Pointer, Value
from .pointer_routes import ADDRESS_SPACE, travel

# The length modifiers of printf and scanf, by the size of a cell.
MODIFIERS = {1: ["hh"], 2: ["h"], 4: [""], 8: ["l", "ll", "z", "Z", "Z", "j", "t", "q"]}
INDEX_TYPES = ["int", "unsigned", "long", "u64", "u64"]


class Accesses:
    """The statements of one function or block."""

    def __init__(self, draft: Draft, pointers: Sequence[Pointer]) -> None:
        self.draft = draft
        self.random = draft.random
        self.pointers = pointers
        self.row = "r" if draft.rows > 1 and draft.chance(60) else str(draft.hot_row)
        self.is_in_loop = False

    def _hot_column(self) -> str:
        """An expression whose range is wider than its value, on either side."""
        hot = self.draft.hot_column
        bound = self.random.choice([2, 4, 4, 8])
        if self.draft.chance(35):
            text = self.random.choice([f"k & {bound - 1}", f"(unsigned)k % {bound}"])
            return f"(long)({text}) + {hot - hot % bound}"
        shift = self.random.randrange(1, bound)
        return (f"(long)((k + {shift}) & {bound - 1}) + "
                f"{hot - (hot + shift) % bound}")

    def _cell(self, pointer: Pointer, column: str = "") -> str:
        record = f"{pointer.text}[{self.row}]"
        if not column and "tag" in self.draft.fields and self.draft.chance(8):
            return f"{record}.tag"
        hot = str(self.draft.hot_column)
        column = column or self.random.choice([
            hot, hot, "k", self._hot_column(), self._hot_column(),
            *["i"] * 2 * self.is_in_loop, str(self.random.randrange(COLUMNS))])
        return f"{record}.a[{column}]"

    def _any(self) -> Pointer:
        return self.random.choice(self.pointers)

    def read(self, cell: str) -> None:
        limit = self.random.choice([10, 20, 50, 99])
        self.draft.note(self.random.choice([
            cell, cell, cell, f"{cell} > {limit}", f"(u64){cell} < {limit}",
            f"(u64){cell} < {limit} ? 3 : {cell}", f"{cell} < 0",
            f"{cell} == {self.draft.small()}", f"{cell} / 4", f"{cell} % 16"]))

    def _stored_value(self) -> str:
        draft = self.draft
        return self.random.choice([
            str(draft.small()), str(draft.outlier()), str(draft.outlier()),
            f"{draft.outlier()} + (int)(k & 3)", self._cell(self._any()),
            f"(u64){self._cell(self._any())} + 1", *["i + 20"] * self.is_in_loop])

    def write(self, pointer: Pointer, column: str = "") -> None:
        draft = self.draft
        if not pointer.is_writable:
            self.read(self._cell(pointer, column))
            return
        cell, value = self._cell(pointer, column), self._stored_value()
        type_, size = draft.cell, CELL_BYTES[draft.cell]
        count = self.random.choice(["%{}n", "%{}n", "%3${}n"])
        width = "%*d" if count == "%{}n" else "%2$*1$d"
        count = count.format(self.random.choice(MODIFIERS[size]))
        draft.emit({
            "assign": f"{cell} = {value};",
            "update": f"{cell} ^= {value};",
            "volatile": f"*(volatile {type_} *)&{cell} = {value};",
            "atomic": f"__atomic_fetch_add(&{cell}, {value}, __ATOMIC_RELAXED);",
            "byte": f"((char *)&{cell})[{self.random.randrange(size)}] = {value};",
            "memcpy": f"memcpy(&{cell}, &({type_}){{{value}}}, {size});",
            "memset": f"memset(&{cell}, {draft.outlier()}, {size});",
            "address-space": f"*({ADDRESS_SPACE} {type_} *)&{cell} = {value};",
            "record": f"{pointer.text}[{self.row}] = {self._any().text}[0];",
            "percent-n": f'{{ char line[8]; snprintf(line, 8, "{width}{count}", '
                         f"100 + (int)k, 1, &{cell}); }}",
            "sscanf": f'sscanf("111", "%{MODIFIERS[size][0]}d", &{cell});',
            "assembly": f'__asm__("mov %1, %0" : "=m"({cell}) '
                        f': "r"(({type_})({value})));',
        }[draft.pick("write", {
            "assign": 50, "update": 5, "volatile": 1, "atomic": 1, "byte": 1,
            "memcpy": 1, "memset": 1, "address-space": 3, "record": 1,
            "percent-n": 4 if size == 8 else 1, "sscanf": 0.5, "assembly": 0.5})])

    def _write_between_reads(self, written: Pointer, column: str = "") -> None:
        """The second read must not reuse the first."""
        cell = self._cell(self._any(), str(self.draft.hot_column))
        self.draft.note(cell)
        self.write(written, column)
        self.read(cell)

    def _guards(self) -> None:
        """Branches that each bound k in another way, around accesses at k."""
        pointer, hot = self._any(), self.draft.hot_column
        conditions = [f"k < {self.random.randint(hot + 1, COLUMNS)}",
                      self.random.choice([f"k < {self.random.randint(0, hot)}",
                                          f"k < {hot}", f"k > {hot} && k < {COLUMNS}"])]
        if self.draft.chance(70):
            conditions.reverse()
        for condition in conditions:
            with self.draft.nested(f"if ({condition})"):
                if self.draft.chance(50):
                    self.draft.note(self._cell(pointer, "k"))
                else:
                    self._write_between_reads(pointer, "k")

    def statement(self) -> None:
        kind = self.draft.pick("statement", {
            "read": 4, "write": 6, "write-between-reads": 4, "compare-pointers": 0.5,
            "guards": 7 if self.is_in_loop else 1, "loop": 5 * (not self.is_in_loop)})
        if kind == "read":
            self.read(self._cell(self._any()))
        elif kind == "write":
            self.write(self._any())
        elif kind == "write-between-reads":
            self._write_between_reads(self._any())
        elif kind == "compare-pointers":
            self.draft.note(f"{self._any().text} == {self._any().text}")
        elif kind == "guards":
            self._guards()
        else:
            self.is_in_loop = True
            # Copies of the loop would take most of the time to compile.
            if self.draft.chance(70):
                self.draft.emit("#pragma clang loop unroll(disable) vectorize(disable)")
            with self.draft.nested("for (int i = 0; i < n; i++)"):
                self.statements()
            self.is_in_loop = False

    def statements(self) -> None:
        for _ in range(self.random.choice([1, 1, 2])):
            self.statement()

    def observe(self) -> None:
        """Looks at what earlier statements have left in the hot cells."""
        for pointer in self.pointers:
            self.read(self._cell(pointer, self._hot_column()))
            self.read(self._cell(pointer, str(self.draft.hot_column)))


def _numbers(draft: Draft, lines: Sequence[str]) -> dict[Value, str]:
    """Those of k, r and n that the statements use, with their values."""
    values = {Value(draft.random.choice(INDEX_TYPES), "k"): draft.hot_column,
              Value("int", "r"): draft.hot_row,
              Value("int", "n"): draft.random.randint(draft.hot_column + 1, COLUMNS)}
    words = set(re.findall(r"\w+", " ".join(lines)))
    return {number: f"input[{value}]" for number, value in values.items()
            if number.text in words}


def access(draft: Draft, pointers: Sequence[Pointer],
           only_observe: bool = False) -> None:
    """Accesses through one or two pointers, in place or in a function of their own."""
    is_in_place = draft.chance(55 if only_observe else 30)
    passed = {} if is_in_place else {
        name: pointer for name, pointer in zip("pq", pointers)
        if not (pointer.is_global and draft.chance(50))}
    inner = [Pointer(name, pointer.is_writable) if name in passed else pointer
             for name, pointer in zip("pq", pointers)]
    accesses = Accesses(draft, inner)
    with draft.body() as lines:
        if only_observe:
            accesses.observe()
        else:
            accesses.statements()
    numbers = _numbers(draft, lines)
    arguments = {Value(draft.pointer, name): f"({draft.pointer}){pointer.text}"
                 for name, pointer in passed.items()}
    if not is_in_place and draft.chance(65):
        arguments |= numbers
    else:
        lines[:0] = [f"{number.type} {number.text} = {text};"
                     for number, text in numbers.items()]
    if is_in_place:
        with draft.nested(""):
            draft.emit(*lines)
        return
    body, twin = ([f"u64 h = input[{start}];", *lines, "return h;"] for start in (1, 2))
    function = Function("u64", list(arguments), body, twin=twin,
                        is_portable=len(passed) == len(pointers))
    result = calls.call(draft, function, list(arguments.values()), travel)
    draft.note(draft.let("u64", result).text)
