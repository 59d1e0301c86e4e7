"""Composes a random pointer program from objects, routes, accesses and calls.

The program's *scene* decides how long its objects live: for one pass through a
function, for some iterations of a loop, or for one level of a deep recursion.
"""
import contextlib
from dataclasses import dataclass
from typing import Iterator, Sequence

from . import pointer_calls as calls
from . import pointer_objects as objects
from .pointer_accesses import access
from .pointer_model import HEADER, NOINLINE, OTHER, Draft, Function, Pointer, Value
from .pointer_objects import Object
from .pointer_routes import travel

STACK_BYTES = 256 * 1024
# A level of a recursion has room for its own frames, but not for its heap block too.
LEVEL_BYTES = 448
ITERATIONS = 3
OUT_OF_LINE = ["noinline", "noinline", "exported-noinline"]


def _derive(draft: Draft, pointer: Pointer) -> Pointer:
    """Another pointer to the same object, which the compiler must work to see."""
    value = draft.let(draft.pointer, f"({draft.pointer}){pointer.text}")
    for _ in range(draft.random.choice([0, 1, 1, 1, 1, 2])):
        value = travel(draft, value)
    if draft.has("merged", 35):
        value = draft.let(draft.pointer,
                          f"input[0] ? {objects.bystander(draft)} : {value.text}")
    return Pointer(value.text, pointer.is_writable)


def _use(draft: Draft, used: Sequence[Object]) -> str:
    """Accesses through old and new pointers. Returns one to the first object."""
    first = used[0].pointers[0]
    derived = _derive(draft, first)
    others = [pointer for one in used for pointer in one.pointers]
    if draft.chance(30):
        access(draft, [derived], only_observe=True)
    for _ in range(draft.random.choice([1, 2, 2, 3])):
        pointers = [derived, draft.random.choice(others)]
        draft.random.shuffle(pointers)
        access(draft, pointers[:draft.random.choice([1, 2, 2])])
    access(draft, [one.pointers[-1] for one in used], only_observe=True)
    return draft.random.choice([first, derived]).text


def _once(draft: Draft) -> Function:
    with draft.body() as body:
        draft.emit("u64 h = 0;")
        used = [objects.create(draft) for _ in range(draft.random.choice([1, 1, 2]))]
        objects.release(draft, used[0], _use(draft, used))
        for other in used[1:]:
            objects.release(draft, other, other.pointers[0].text)
        draft.emit("return h;")
    return Function("u64", [], body)


@contextlib.contextmanager
def _repetition(draft: Draft, kind: str) -> Iterator[None]:
    """Runs the enclosed statements with each value of the variable `turn`."""
    more = f"++turn < input[{ITERATIONS}]"
    if kind == "for":
        draft.emit("#pragma nounroll")
        with draft.nested(f"for (int turn = 0; turn < input[{ITERATIONS}]; turn++)"):
            yield
        return
    if kind == "goto":
        # A second entry makes the loop irreducible.
        start = ["int turn = 0;", *["if (input[0]) goto next;"] * draft.chance(50),
                 "again:"]
        end = f"next: if ({more}) goto again;"
    else:
        context, jump = draft.name("context"), draft.name("jump")
        prefix = "__builtin_" if kind == "builtin-setjmp" else "_"
        draft.declare(f"static void *{context}[32];")
        draft.define(f"static {NOINLINE} void {jump}(void)",
                     [f"{prefix}longjmp({context}, 1);"])
        start = ["volatile int turn = 0;", f"{prefix}setjmp({context});"]
        end = f"if ({more}) {jump}();"
    draft.emit(*start)
    with draft.nested(""):
        yield
    draft.emit(end)


@dataclass(frozen=True)
class Keeper:
    """Holds the object of each iteration. In `slot`, @ is the iteration."""
    slot: str
    parameters: Sequence[Value] = ()
    end: str = ""


def _keeper(draft: Draft, kind: str, qualifier: str) -> Keeper:
    element, name = f"{draft.pointer}{qualifier}", draft.name("kept")
    if kind == "argument":
        bag = draft.struct([f"{element} slots[{ITERATIONS}]"])
        return Keeper(f"{name}.slots[@]", [Value(bag, name)])
    if kind == "heap":
        draft.emit(f"{element} *{name} = malloc({ITERATIONS} * sizeof *{name});")
        return Keeper(f"{name}[@]", end=f"free((void *){name});")
    if kind == "previous":
        draft.emit(f"{element} {name} = 0;")
        return Keeper(name)
    if kind == "static":
        draft.declare(f"static {element} {name}[{ITERATIONS}];")
    elif kind == "local":
        # Until its first use, LLVM lends a slot to others, even across setjmp.
        draft.emit(f"{element} {name}[{ITERATIONS}];", f"{name}[0] = 0;")
    return Keeper(f"{name}[@]")


def _repeated(draft: Draft) -> Function:
    """Each iteration allocates an object, which may outlive it."""
    kind = draft.pick("repetition", {"for": 6, "goto": 1, "setjmp": 1,
                                     "builtin-setjmp": 1})
    qualifier = "volatile " * ("setjmp" in kind)
    # LLVM keeps only volatile memory safe across __builtin_setjmp.
    may_keep_values = kind != "builtin-setjmp"
    kept = draft.pick("kept", {"no": 3, "local": 3, "argument": 2, "static": 1,
                               "previous": 2, "heap": may_keep_values})
    with draft.body() as body:
        draft.emit(f"{qualifier}u64 h = 0;")
        outer = [objects.create(draft, may_be_automatic=not qualifier)
                 for _ in range(may_keep_values and draft.chance(30))]
        keeper = _keeper(draft, kept, qualifier)

        def finish(block: Object, pointer: str) -> None:
            draft.note(draft.hot_cell(pointer))
            objects.release(draft, block, pointer)

        with _repetition(draft, kind):
            block = objects.allocate(draft)
            pointer = block.pointers[0].text
            if draft.chance(60):
                pointer = _use(draft, [block, *outer])
            draft.emit(f"{draft.hot_cell(pointer)} ^= turn + 1;")
            if kept == "no":
                finish(block, pointer)
            else:
                if kept == "previous":
                    with draft.nested(f"if ({keeper.slot})"):
                        finish(block, keeper.slot)
                draft.emit(f"{keeper.slot.replace('@', 'turn')} = {pointer};")
        if kept == "previous":
            finish(block, keeper.slot)
        elif kept != "no":
            with draft.nested(f"for (int j = 0; j < input[{ITERATIONS}]; j++)"):
                finish(block, keeper.slot.replace("@", "j"))
        draft.emit(keeper.end, "return h;")
    return Function("u64", keeper.parameters, [line for line in body if line],
                    definitions=OUT_OF_LINE if qualifier else ())


def _way_back(draft: Draft, level: str) -> tuple[str, list[str]]:
    """A call of the next level, and the statements that must run before the first."""
    kind = draft.pick("recursion", {"direct": 1, "private-pointer": 1,
                                    "exported-pointer": 2, "other-file": 2})
    name = draft.name("next")
    if kind == "direct":
        return f"{level}(depth - 1)", []
    if kind == "other-file":
        signature = f"u64 {name}(u64 (*callback)(int), int depth)"
        draft.declare(f"{signature};", HEADER)
        draft.define(signature, ["return callback(depth) + 1;"], OTHER)
        return f"{name}({level}, depth - 1)", []
    draft.declare(f"{'static ' * (kind == 'private-pointer')}u64 (*{name})(int);")
    return f"{name}(depth - 1)", [f"{name} = {level};"]


def _recursive(draft: Draft) -> Function:
    """Each level holds a heap block, and the blocks together exceed the stack."""
    level, linkage = draft.name("level"), draft.random.choice(["", "static "])
    signature = f"{linkage}u64 {level}(int depth)"
    draft.declare(f"{signature};")
    deeper, start = _way_back(draft, level)
    with draft.body() as body:
        draft.emit("if (!depth) return 0;", "u64 h = 0;")
        block = objects.allocate(draft, draft.random.choice([480, 496, 512, 2000]))
        [pointer] = block.pointers
        draft.emit(f"{pointer.text}->a[depth & 7] = depth;")
        draft.note(draft.let("u64", deeper).text)
        draft.note(f"{pointer.text}->a[h & 7]")
        access(draft, [pointer], only_observe=True)
        objects.release(draft, block, pointer.text)
        draft.emit("return h;")
    draft.define(signature, body)
    depth = f"{STACK_BYTES // LEVEL_BYTES} * input[1]"
    return Function("u64", [], [*start, f"return {level}({depth});"])


def entry_name(seed: int) -> str:
    return f"run{seed}"


def generate(seed: int) -> Draft:
    """A program whose entry function returns a checksum that depends on no address."""
    draft = Draft(seed)
    scenes = {"once": _once, "repeated": _repeated, "recursive": _recursive}
    kind = draft.pick("scene", {"once": 14, "repeated": 5, "recursive": 0.7})
    scene = scenes[kind](draft)
    arguments = [f"({parameter.type}){{0}}" for parameter in scene.parameters]
    with draft.body() as body:
        if scene.parameters or scene.definitions or draft.chance(25):
            draft.emit(f"return {calls.call(draft, scene, arguments)};")
        else:
            draft.emit(*scene.body)
    draft.define(f"u64 {entry_name(seed)}(void)", body)
    return draft
