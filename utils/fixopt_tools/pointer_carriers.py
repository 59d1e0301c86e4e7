"""Carriers take a value of any type from one variable to another, unchanged."""
from . import pointer_calls as calls
from .pointer_model import HEADER, OTHER, Draft, Function, Value

# mov rax, rdi; ret
IDENTITY_CODE = bytes([0x48, 0x89, 0xf8, 0xc3])
GLOBAL_PREFIXES = {"static": "static ", "exported": "", "other-file": "",
                   "thread-local": "static _Thread_local "}


def _fits_register(value: Value) -> bool:
    return value.is_pointer or value.type == "u64"


def _copy(draft: Draft, value: Value, to: str, source: str) -> list[str]:
    """Statements that copy between two lvalues of the value's type."""
    type_, size = value.type, f"sizeof({value.type})"
    ways: dict[str, float] = {"assign": 20, "memcpy": 3, "memmove": 1, "bytes": 2,
                              "halves": 2, "volatile": 2}
    if _fits_register(value):
        ways |= {"atomic": 1, "exchange": 1, "compare-exchange": 1, "word": 1}
    return {
        "assign": [f"{to} = {source};"],
        "memcpy": [f"memcpy(&{to}, &{source}, {size});"],
        "memmove": [f"memmove(&{to}, &{source}, {size} * input[1]);"],
        "bytes": [f"for (unsigned b = 0; b < {size}; b++)",
                  f"  ((char *)&{to})[b] = ((char *)&{source})[b];"],
        "halves": [f"for (unsigned b = 0; b < {size} / 4; b++)",
                   f"  ((AnyHalf *)&{to})[b] = ((AnyHalf *)&{source})[b];"],
        "word": [f"*(AnyWord *)&{to} = *(AnyWord *)&{source};"],
        "volatile": [f"*({type_} volatile *)&{to} = *({type_} volatile *)&{source};"],
        "atomic": [f"__atomic_store_n(&{to}, __atomic_load_n(&{source}, "
                   "__ATOMIC_ACQUIRE), __ATOMIC_RELEASE);"],
        "exchange": [f"{to} = __atomic_exchange_n(&{source}, {source}, "
                     "__ATOMIC_RELAXED);"],
        "compare-exchange": [f"{to} = 0;",
                             f"__sync_val_compare_and_swap(&{to}, 0, {source});"],
    }[draft.pick("copy", ways)]


def _put(draft: Draft, value: Value, place: str, is_global: bool) -> None:
    given, address = Value(value.type, "given"), Value(f"{value.type} *", "place")
    if draft.chance(40):
        draft.emit(*_copy(draft, value, place, value.text))
    elif is_global and draft.chance(70):
        put = Function("void", [given], _copy(draft, value, place, "given"))
        draft.emit(f"{calls.call(draft, put, [value.text])};")
    else:
        put = Function("void", [address, given], _copy(draft, value, "*place", "given"),
                       is_portable=True)
        draft.emit(f"{calls.call(draft, put, [f'&{place}', value.text])};")


def _get(draft: Draft, value: Value, place: str, is_global: bool) -> Value:
    def body(source: str) -> list[str]:
        return [f"{value.type} taken;", *_copy(draft, value, "taken", source),
                "return taken;"]

    if draft.chance(50):
        taken = draft.name("v")
        draft.emit(f"{value.type} {taken};", *_copy(draft, value, taken, place))
        return Value(value.type, taken)
    if is_global and draft.chance(70):
        return draft.let(value.type,
                         calls.call(draft, Function(value.type, [], body(place)), []))
    get = Function(value.type, [Value(f"{value.type} *", "place")], body("*place"),
                   is_portable=True)
    return draft.let(value.type, calls.call(draft, get, [f"&{place}"]))


def _memory(draft: Draft, value: Value) -> Value:
    holder, path = value.type, ""
    shape = draft.random.choice(["alone", "alone", "member", "element"])
    if shape == "member":
        holder, path = draft.struct(["long count", f"{value.type} held"]), ".held"
    elif shape == "element":
        holder = draft.struct(["int count", f"{value.type} held[3]"])
        path = draft.random.choice([".held[input[2]]", ".held[input[1] & 1]"])
    kind = draft.pick("place", {"static": 10, "exported": 1, "other-file": 1,
                                "thread-local": 2, "local": 5, "heap": 5, "realloc": 1})
    name, is_global = draft.name("place"), kind in GLOBAL_PREFIXES
    if kind == "other-file":
        draft.declare(f"extern {holder} {name};", HEADER)
    if is_global:
        draft.declare(f"{GLOBAL_PREFIXES[kind]}{holder} {name};",
                      OTHER if kind == "other-file" else None)
    elif kind == "local":
        draft.emit(f"{holder} {name};")
    else:
        draft.emit(f"{holder} *{name} = malloc(sizeof({holder}));")
    is_heap = kind in ("heap", "realloc")
    place = f"{name}{'[0]' * is_heap}{path}"
    _put(draft, value, place, is_global)
    if kind == "realloc":
        draft.emit(f"{name} = realloc({name}, 9 * sizeof({holder}));")
    taken = _get(draft, value, place, is_global)
    if is_heap:
        draft.emit(f"free({name});")
    return taken


def _argument(draft: Draft, value: Value) -> Value:
    identity = Function(value.type, [Value(value.type, "given")], ["return given;"],
                        is_portable=True,
                        machine_code=IDENTITY_CODE * _fits_register(value))
    return draft.let(value.type, calls.call(draft, identity, [value.text]))


def _varargs(draft: Draft, value: Value) -> Value:
    skipped = draft.random.choice([0, 1, 6])
    body = ["va_list rest;", "va_start(rest, count);",
            "while (count--) va_arg(rest, long);",
            f"{value.type} taken = va_arg(rest, {value.type});", "va_end(rest);",
            "return taken;"]
    last = Function(value.type, [Value("int", "count")], body, is_portable=True,
                    is_variadic=True)
    arguments = [str(skipped), *["1L"] * skipped, value.text]
    return draft.let(value.type, calls.call(draft, last, arguments))


def _union(draft: Draft, value: Value) -> Value:
    """The union holds a number of another type first."""
    other = draft.random.choice([*["long double"] * 2, "double", "float", "int"])
    union = draft.struct([f"{value.type} held", f"{other} number"], "union")
    body = [f"{union} scratch;", "scratch.number = input[3];",
            "out[0].number = scratch.number;", "scratch.held = given;",
            "out[1].held = scratch.held;"]
    fill = Function("void", [Value(f"{union} *", "out"), Value(value.type, "given")],
                    body, is_portable=True)
    pair = draft.name("pair")
    draft.emit(f"{union} {pair}[2];")
    draft.emit(f"{calls.call(draft, fill, [pair, value.text])};")
    draft.note(f"(int){pair}[0].number")
    return draft.let(value.type, f"{pair}[1].held")


def _search(draft: Draft, value: Value) -> Value:
    """Through qsort or bsearch, or out of the comparison that they call."""
    entry = draft.struct(["long key", f"{value.type} held"])
    entries, seen = draft.name("entries"), draft.name("seen")
    body = [f"const {entry} *x = left, *y = right;", "return x->key - y->key;"]
    is_snatched = draft.chance(40)
    if is_snatched:
        draft.declare(f"static {value.type} {seen};")
        body[1:1] = [f"if ({side}->key == 5) {seen} = {side}->held;" for side in "xy"]
    sides = [Value("const void *", side) for side in ("left", "right")]
    name, _ = calls.define(draft, Function("int", sides, body, not is_snatched))
    rest = f"{entries}, 2, sizeof({entry}), (void *){name}"
    if draft.chance(50):
        draft.emit(f"{entry} {entries}[] = {{{{5, {value.text}}}, {{2}}}};",
                   f"qsort({rest});")
        found = f"{entries}[1]"
    else:
        draft.emit(f"{entry} {entries}[] = {{{{2}}, {{5, {value.text}}}}};")
        search = f"bsearch(&({entry}){{5}}, {rest})"
        found = draft.let(f"{entry} *", search).text + "[0]"
    return draft.let(value.type, seen if is_snatched else f"{found}.held")


def _assembly(draft: Draft, value: Value) -> Value:
    copy = draft.let(value.type, value.text)
    constraint = "+r" if _fits_register(value) and draft.chance(70) else "+m"
    draft.emit(f'__asm__("" : "{constraint}"({copy.text}));')
    return copy


def _thread(draft: Draft, value: Value) -> Value:
    pair = draft.name("pair")
    body = [f"{value.type} *pair = given;", "pair[1] = pair[0];", "return pair + 1;"]
    name, _ = calls.define(
        draft, Function("void *", [Value("void *", "given")], body, is_portable=True))
    draft.emit(f"{value.type} {pair}[2] = {{{value.text}}};",
               f"u64 {pair}thread;", f"void *{pair}result;",
               f"pthread_create(&{pair}thread, 0, (void *){name}, {pair});",
               f"pthread_join({pair}thread, &{pair}result);")
    return draft.let(value.type, f"*({value.type} *){pair}result")


CARRIERS = {"memory": (_memory, 20), "argument": (_argument, 9),
            "varargs": (_varargs, 2), "union": (_union, 3), "search": (_search, 2),
            "assembly": (_assembly, 1), "thread": (_thread, 0.5)}


def carry(draft: Draft, value: Value) -> Value:
    """The value must be a variable, and so is the result."""
    weights = {name: weight for name, (_, weight) in CARRIERS.items()}
    if value.type == "unsigned __int128":
        # It is as large as a long double, but has more bits that count.
        weights["union"] *= 8
    carrier, _ = CARRIERS[draft.pick("carrier", weights)]
    return carrier(draft, value)
