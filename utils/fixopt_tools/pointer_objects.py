"""The objects of a random pointer program: where they live, and how they end."""
from dataclasses import dataclass

from . import pointer_calls as calls
from .pointer_model import COLUMNS, HEADER, OTHER, Draft, Function, Pointer, Value

STATIC_KINDS = {"static": 14, "const": 9, "exported": 1, "other-file": 1,
                "weak-overridden": 1, "aliased": 1, "thread-local": 1}
AUTOMATIC_KINDS = {"local": 6, "alloca": 1}
MAPPED_KINDS = {"mapped": 1, "mapped-at-fixed-address": 4}
ALLOCATORS = {"malloc": "malloc(@)", "calloc": "calloc(@, 1)", "new": "_Znwm(@)",
              "aligned": "memalign(64, @)", "realloc": "realloc(malloc(4), @)"}
EXTRA_BYTES = {"constant": "", "bounded": "(input[8] & 31)", "unknown": "input[8]"}


@dataclass(frozen=True)
class Object:
    # The first is the object's own name. No other is computed from it.
    pointers: list[Pointer]
    allocator: str = ""


def _initialiser(draft: Draft, outlier_percent: int) -> str:
    rows = [[draft.small() for _ in range(COLUMNS)] for _ in range(draft.rows)]
    if draft.chance(outlier_percent):
        rows[draft.hot_row][draft.hot_column] = draft.outlier()
    records = [", ".join(f"{{{', '.join(map(str, row))}}}" if name == "a"
                         else str(draft.small()) for name in draft.fields)
               for row in rows]
    return "{" + ", ".join(f"{{{record}}}" for record in records) + "}"


def bystander(draft: Draft) -> str:
    """An object with small numbers, which a pointer seems to reach and does not."""
    name, const = draft.name("bystander"), draft.random.choice(["", "const "])
    draft.declare(f"static {const}{draft.record} {name}[] = {_initialiser(draft, 0)};")
    return f"({draft.pointer}){name}"


def _static(draft: Draft, kind: str) -> Object:
    name = draft.name("object")
    array = f"{draft.record} {name}[{draft.rows}]"
    is_const = kind == "const" or kind == "weak-overridden" and draft.chance(50)
    if is_const:
        array = f"const {array}"
    values = _initialiser(draft, 70 if kind in ("const", "weak-overridden") else 15)
    definition = f"{array} = {values};" if is_const or draft.chance(70) else f"{array};"
    if kind == "other-file":
        draft.declare(f"extern {array};", HEADER)
        draft.declare(definition, OTHER)
    elif kind == "weak-overridden":
        draft.declare(f"__attribute__((weak)) {array} = {_initialiser(draft, 0)};")
        draft.declare(definition, OTHER)
    else:
        prefix = {"exported": "", "thread-local": "static _Thread_local "}
        draft.declare(prefix.get(kind, "static ") + definition)
    pointers = [Pointer(name, not is_const, is_global=True)]
    if kind == "aliased":
        draft.declare(f"extern {draft.record} {name}alias[{draft.rows}] "
                      f'__attribute__((alias("{name}"), visibility("hidden")));')
        pointers.append(Pointer(f"{name}alias", is_global=True))
    return Object(pointers)


def _automatic(draft: Draft, kind: str) -> Object:
    if kind == "local":
        name = draft.name("object")
        draft.emit(f"{draft.record} {name}[] = {_initialiser(draft, 15)};")
    else:
        size = f"input[{draft.rows}] * sizeof({draft.record})"
        name = draft.let(draft.pointer, f"__builtin_alloca({size})").text
        _fill(draft, name)
    return Object([Pointer(name)])


def _mapped(draft: Draft, kind: str) -> Object:
    is_fixed = kind == "mapped-at-fixed-address"
    address = draft.random.randrange(0x30000, 0x70000) << 12 if is_fixed else 0
    flags = "Anonymous | FixedIfFree" if is_fixed else "Anonymous"
    mapping = f"mmap((void *){address:#x}, 4096, ReadWrite, {flags}, -1, 0)"
    name = draft.let(draft.pointer, mapping).text
    draft.emit(f"{draft.hot_cell(name)} = {draft.outlier()};")
    if not is_fixed:
        return Object([Pointer(name)])
    number, table = f"{address:#x}ul", draft.name("addresses")
    if draft.pick("address", {"literal": 1, "table": 3}) == "table":
        element = draft.random.choice(["u64", "u64", "unsigned", "void *"])
        const = draft.random.choice(["", " const"])
        draft.declare(f"static {element}{const} {table}[] = "
                      f"{{({element}){address + 4096:#x}ul, ({element}){number}}};")
        number = f"(u64){table}[input[1]]"
    known = draft.let(draft.pointer, f"({draft.pointer}){number}")
    return Object([Pointer(known.text), Pointer(name)])


def _fill(draft: Draft, name: str) -> None:
    size = f"{draft.rows} * sizeof({draft.record})"
    if draft.chance(75):
        draft.emit(f"memset({name}, {draft.random.choice([0, 0, 1, 255])}, {size});")
    else:
        draft.emit(f"memcpy({name}, {bystander(draft)}, {size});")


def _wrapper(draft: Draft, allocator: str, fills: bool) -> Function:
    body = [f"void *block = {ALLOCATORS[allocator].replace('@', 'size')};"]
    if draft.chance(50):
        body.append(f"if (!block) {draft.random.choice(['abort()', 'return 0'])};")
    if fills:
        body.append(f"memset(block, {draft.random.choice([1, 255])}, size);")
    body.append("return block;")
    if draft.pick("wrapper", {"short": 3, "long": 1 + 4 * fills}) == "short":
        return Function("void *", [Value("u64", "size")], body, is_portable=True)
    # So long a function is inlined only once the linker has made it internal.
    state = draft.name("state")
    draft.declare(f"static u64 {state};")
    steps = [f"{state} = ({state} ^ {state} >> {shift}) * 0x9e3779b97f4a7c15 + size;"
             for shift in range(3, 27)]
    return Function("void *", [Value("u64", "size")], [*steps, *body],
                    definitions=["exported", "exported", "static"])


def allocate(draft: Draft, least_bytes: int = 0) -> Object:
    allocator = draft.pick("allocator", {"malloc": 10, "calloc": 4, "new": 3,
                                         "aligned": 1, "realloc": 0.5})
    size = f"{draft.rows} * sizeof({draft.record})"
    if least_bytes:
        size = str(least_bytes)
    elif extra := EXTRA_BYTES[draft.pick("size", {"constant": 6, "bounded": 3,
                                                  "unknown": 1})]:
        size = draft.let("u64", f"{size} + {extra}").text
    is_filled = allocator == "calloc"
    if draft.chance(40):
        fills = not is_filled and draft.chance(65)
        block = calls.call(draft, _wrapper(draft, allocator, fills), [size])
        is_filled |= fills
    else:
        block = ALLOCATORS[allocator].replace("@", size)
    name = draft.let(draft.pointer, block).text
    if not is_filled:
        _fill(draft, name)
    if not least_bytes and draft.has("size-query", 15):
        draft.note(draft.random.choice([
            f"__builtin_dynamic_object_size({name}, 2) <= {size}",
            f"__builtin_dynamic_object_size({name}, 2) <= {size}",
            f"__builtin_dynamic_object_size({name}, 0) >= {size}",
            *[f"malloc_usable_size({name}) >= {size}"] * (allocator != "new")]))
    return Object([Pointer(name)], allocator)


def create(draft: Draft, may_be_automatic: bool = True) -> Object:
    kind = draft.pick("object", {**STATIC_KINDS, **MAPPED_KINDS, "heap": 16,
                                 **(AUTOMATIC_KINDS if may_be_automatic else {})})
    if kind in STATIC_KINDS:
        return _static(draft, kind)
    if kind in AUTOMATIC_KINDS:
        return _automatic(draft, kind)
    return _mapped(draft, kind) if kind in MAPPED_KINDS else allocate(draft)


def release(draft: Draft, block: Object, pointer: str) -> None:
    """Ends an object, through any pointer to it."""
    if not block.allocator:
        return
    free = "_ZdlPv" if block.allocator == "new" else "free"
    way = draft.pick("release", {"direct": 28, "in-function": 10, "leaked": 2,
                                 "wiped": free == "free"})
    if way == "in-function":
        end = Function("void", [Value("void *", "block")], [f"{free}(block);"],
                       is_portable=True)
        draft.emit(f"{calls.call(draft, end, [pointer])};")
    elif way == "wiped":
        # The call through a volatile pointer must stay, though its stores are dead.
        wipe, const = draft.name("wipe"), draft.random.choice(["", "const "])
        size = f"{draft.rows} * sizeof({draft.record})"
        draft.declare(f"static void *(*{const}volatile {wipe})(void *, int, u64) "
                      "= memset;")
        draft.emit(f"watch({pointer}, {size});", f"{wipe}({pointer}, 90, {size});",
                   f"free({pointer});")
        draft.note("sumWhenFreed()")
    elif way == "direct":
        draft.emit(f"{free}({pointer});")
