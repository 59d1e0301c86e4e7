"""Routes that an address travels: encodings, one inside another, around carriers.

An encoding is a pair of C templates that undo each other, where @ is the operand.
"""
from dataclasses import dataclass

from .pointer_carriers import carry
from .pointer_model import CELL_BYTES, Draft, Value

ADDRESS_SPACE = "__attribute__((address_space(1)))"


@dataclass(frozen=True)
class Encoding:
    type: str
    there: str
    back: str


def _anchor(draft: Draft) -> str:
    """Another object, from which distances are measured."""
    name = draft.name("anchor")
    draft.declare(f"static {draft.cell} {name}[4];")
    return name


def _of_pointer(draft: Draft, value: Value) -> Encoding:
    is_record = value.type == draft.pointer
    kind = draft.pick("encoding", {
        "integer": 12, "void": 2, "address-space": 2, "offset": 2, "printed": 1,
        "scaled-difference": 3 * is_record, "interior": 3 * is_record,
        "library-result": is_record, "with-counter": 2})
    if kind == "with-counter":
        return Encoding("unsigned __int128", "(unsigned __int128)(u64)@ << 64 | 5",
                        "(u64)(@ >> 64)")
    if kind == "offset":
        anchor = _anchor(draft)
        return Encoding("u64", f"(u64)@ - (u64){anchor}", f"((u64){anchor} + @)")
    if kind == "scaled-difference":
        anchor, size = _anchor(draft), CELL_BYTES[draft.cell]
        there = draft.random.choice([
            f"((long)@ - (long){anchor}) >> {size.bit_length() - 1}",
            f"((long)@ - (long){anchor}) / {size}"])
        return Encoding("u64", there, f"((u64){anchor} + @ * {size})")
    if kind == "interior":
        column = draft.random.choice(["3", "8", "input[5]"])
        return Encoding(f"{draft.cell} *", f"@->a + {column}",
                        f"((char *)(@ - {column}) - "
                        f"__builtin_offsetof({draft.record}, a))")
    if kind == "library-result":
        return Encoding("void *", draft.random.choice([
            "memchr(@, *(unsigned char *)@, input[1])", "__builtin_align_down(@, 1)",
            f"__builtin_assume_aligned(@, {CELL_BYTES[draft.cell]})"]), "@")
    if kind == "printed":
        return _printed(draft, "%p", "(void *)@")
    type_ = {"integer": "u64", "void": "void *",
             "address-space": f"{ADDRESS_SPACE} char *"}[kind]
    return Encoding(type_, f"({type_})@", "@")


def _printed(draft: Draft, format_: str, operand: str) -> Encoding:
    text = draft.struct(["_Alignas(8) char digits[24]"])
    scanned = "void *" if format_ == "%p" else "u64"
    base = 10 if format_ == "%lu" else 16
    return Encoding(
        text, f'({{ {text} t = {{0}}; snprintf(t.digits, 24, "{format_}", {operand}); '
        "t; })", draft.random.choice([
            f"strtoull(@.digits, 0, {base})",
            f'({{ {scanned} s; sscanf(@.digits, "{format_}", &s); s; }})']))


def _of_integer(draft: Draft) -> Encoding:
    kind = draft.pick("encoding", {
        "xor": 3, "tagged": 3, "rotated": 1, "negated": 1, "halves": 3, "vector": 1,
        "double-bits": 2, "real-number": 1, "wide": 2, "printed": 1})
    mask = f"{draft.random.getrandbits(draft.random.choice([6, 40])):#x}ul"
    if kind == "halves":
        halves = draft.struct(["unsigned low, high"])
        return Encoding(halves, "{@, @ >> 32}", "((u64)@.high << 32 | @.low)")
    if kind == "vector":
        vector = draft.typedef("u64 __attribute__((vector_size(16)))")
        return Encoding(vector, "{3, @}", "@[1]")
    if kind == "double-bits":
        both = draft.struct(["u64 bits", "double real"], "union")
        return Encoding("double", f"({both}){{.bits = @}}.real",
                        f"({both}){{.real = @}}.bits")
    if kind == "printed":
        return _printed(draft, draft.random.choice(["%lx", "%lu"]), "@")
    shift = draft.random.choice([0, 40, 64])
    return {
        "xor": Encoding("u64", f"@ ^ {mask}", f"(@ ^ {mask})"),
        # The bits that a tag replaces are all the same, in a distance too.
        "tagged": Encoding("u64", "@ << 2 | 1", "(u64)((long)@ >> 2)"),
        "rotated": Encoding("u64", "@ << 17 | @ >> 47", "(@ >> 17 | @ << 47)"),
        "negated": Encoding("u64", "-@", "-@"),
        "real-number": Encoding("long double", "@", "(u64)@"),
        "wide": Encoding("unsigned __int128", f"(unsigned __int128)@ << {shift}",
                         f"(u64)(@ >> {shift})"),
    }[kind]


def _in_struct(draft: Draft, value: Value) -> Encoding:
    """A small struct is passed in registers, and a large one in memory."""
    is_large = draft.pick("encoding", {"small-struct": 1, "large-struct": 1}) \
        == "large-struct"
    members = [f"{value.type} held", f"long others[{4 if is_large else 1}]"]
    draft.random.shuffle(members)
    return Encoding(draft.struct(members), "{.held = @}", "@.held")


def _encoding(draft: Draft, value: Value) -> Encoding:
    if draft.chance(80):
        if value.is_pointer and ADDRESS_SPACE not in value.type:
            return _of_pointer(draft, value)
        if value.type == "u64":
            return _of_integer(draft)
    return _in_struct(draft, value)


def travel(draft: Draft, value: Value, depth: int = 2) -> Value:
    """A new variable with the same value as the given variable."""
    if depth and draft.chance(50):
        encoding = _encoding(draft, value)
        encoded = draft.let(encoding.type, encoding.there.replace("@", value.text))
        arrived = travel(draft, encoded, depth - 1)
        back = encoding.back.replace("@", arrived.text)
        return draft.let(value.type, f"({value.type}){back}")
    value = carry(draft, value)
    return carry(draft, value) if draft.chance(12) else value
