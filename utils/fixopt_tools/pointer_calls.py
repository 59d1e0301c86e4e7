"""Ways to call a function: how it is defined and, apart from that, how it is reached.

Many ways show the compiler a decoy, a body that looks as if it might run and does not.
"""
from collections import Counter
from dataclasses import replace
from typing import Callable, Optional, Sequence

from .pointer_model import (HEADER, LIBRARY, MAIN, NOINLINE, OTHER, SEEDS_PER_BATCH,
                            Draft, Function, Value)

Route = Callable[[Draft, Value], Value]

# Programs that do not use libm define these for their own ends. Each seed of a batch
# has its own.
LIBRARY_NAMES = ("log logf exp expf sin sinf cos cosf sqrt sqrtf pow powf fmod frexp "
                 "modf tan log2 round floor fabs fmin ldexp erf gamma y1").split()
assert len(LIBRARY_NAMES) == SEEDS_PER_BATCH
PREFIXES = {"static": "static", "noinline": f"static {NOINLINE}",
            "exported": "", "exported-noinline": NOINLINE,
            "hidden": f'{NOINLINE} __attribute__((visibility("hidden")))',
            "weak": "__attribute__((weak))",
            "optnone": "static __attribute__((noinline, optnone))",
            "target": 'static __attribute__((target("sse4.2")))'}


def _kinds_of_definition(draft: Draft, function: Function) -> dict[str, float]:
    if function.definitions:
        return dict(Counter(function.definitions))
    kinds: dict[str, float] = {
        "static": 14, "noinline": 40, "exported": 6, "exported-noinline": 12,
        "hidden": 2, "weak": 1, "optnone": 1, "target": 1, "alias": 2,
        "alias-of-weak": 1}
    # With an ifunc in bitcode, lld may crash even without the plugin.
    if draft.link == "-fno-lto":
        kinds["ifunc"] = 2
    if function.is_portable:
        kinds |= {"other-file": 8, "weak-overridden": 3}
        if draft.home == MAIN:
            kinds["in-library"] = 1
        if function.parameters:
            kinds["inline-definition"] = 3
        if "definition=library-name" not in draft.features:
            kinds["library-name"] = 6 if len(function.parameters) <= 2 else 1
        if draft.home == LIBRARY and function.twin:
            kinds["interposed"] = 12
    if function.machine_code:
        kinds["machine-code"] = 6
    return kinds


def _pointer_type(draft: Draft, function: Function) -> str:
    name = draft.name("Code")
    draft.declare(f"typedef {function.signature(name)};", HEADER)
    return f"{name} *"


def _decoy(draft: Draft, function: Function) -> str:
    name, body = draft.name("decoy"), function.idle_body()
    prefix = draft.random.choice(["static", f"static {NOINLINE}", ""])
    if draft.has("decoy-for-other-target", 0.5):
        prefix = 'static inline __attribute__((always_inline, target("sse4.2")))'
        body = ["input[0] = __builtin_ia32_crc32si(input[1], 5);", *body]
    draft.define(f"{prefix} {function.signature(name)}", body)
    return name


def _define_elsewhere(draft: Draft, function: Function, kind: str,
                      name: str) -> Function:
    """The body that runs is in another file, and the caller's may have a decoy."""
    if kind == "inline-definition":
        # No compiler inlines va_start, so the external definition always runs.
        function = replace(function, is_variadic=True)
        draft.define(f"extern inline __attribute__((gnu_inline)) "
                     f"{function.signature(name)}",
                     ["va_list rest;",
                      f"va_start(rest, {function.parameters[-1].text});",
                      "if (va_arg(rest, int) == 77) __builtin_trap();",
                      "va_end(rest);", *function.idle_body()])
    elif kind == "weak-overridden":
        draft.define(f"__attribute__((weak)) {function.signature(name)}",
                     function.idle_body())
    elif kind == "interposed":
        # clang infers attributes from this body, so they must hold for both.
        assert function.twin, "only a function with a twin can be interposed"
        draft.define(f"{NOINLINE} {function.signature(name)}", function.twin)
    else:
        draft.declare(f"{function.signature(name)};")
    draft.define(function.signature(name), function.body,
                 LIBRARY if kind == "in-library" else OTHER)
    return function


def _define_under_second_name(draft: Draft, function: Function, kind: str,
                              name: str) -> None:
    first = draft.name("body")
    prefix = "__attribute__((weak))" if kind == "alias-of-weak" else \
        draft.random.choice(["static", NOINLINE])
    draft.define(f"{prefix} {function.signature(first)}", function.body)
    attribute = f'alias("{first}")'
    if kind == "alias-of-weak":
        # The alias stays with the weak body when that is overridden.
        draft.define(function.signature(first), function.idle_body(), OTHER)
    elif kind == "ifunc":
        resolver, decoy = draft.name("resolve"), _decoy(draft, function)
        draft.define(f"static void *{resolver}(void)",
                     [f"return input[1] ? (void *){first} : (void *){decoy};"])
        attribute = f'ifunc("{resolver}")'
    draft.declare(f"{function.signature(name)} __attribute__(({attribute}));")


def define(draft: Draft, function: Function) -> tuple[str, Function]:
    """An expression for the function, and the function as it was declared."""
    name = draft.name("f")
    kind = draft.pick("definition", _kinds_of_definition(draft, function))
    if kind in PREFIXES:
        draft.define(f"{PREFIXES[kind]} {function.signature(name)}", function.body)
    elif kind in ("alias", "alias-of-weak", "ifunc"):
        _define_under_second_name(draft, function, kind, name)
    elif kind == "machine-code":
        code = ", ".join(map(hex, function.machine_code))
        draft.declare(f'__attribute__((used, section(".text.{name}"))) '
                      f"static const unsigned char {name}[] = {{{code}}};")
        name = f"(({_pointer_type(draft, function)}){name})"
    else:
        if kind == "library-name":
            name = LIBRARY_NAMES[draft.seed % len(LIBRARY_NAMES)]
        function = _define_elsewhere(draft, function, kind, name)
    return name, function


def _through_variable(draft: Draft, function: Function, name: str, reach: str) -> str:
    type_, variable = _pointer_type(draft, function), draft.name("hook")
    if reach == "volatile-pointer":
        const = draft.random.choice(["", "const "])
        draft.declare(f"static {type_}{const}volatile {variable} = {name};")
        return variable
    decoy = _decoy(draft, function)
    if reach == "table":
        index = draft.random.randrange(2)
        entries = [decoy, name] if index else [name, decoy]
        const = draft.random.choice(["", "const "])
        draft.declare(f"static {type_}{const}{variable}[] = {{{', '.join(entries)}}};")
        return f"{variable}[input[{index}]]"
    if reach == "method":
        methods = draft.struct(["int size", f"{type_}run"])
        draft.declare(f"static const {methods} {variable}a = {{1, {decoy}}}, "
                      f"{variable}b = {{2, {name}}};")
        return f"(input[0] ? &{variable}a : &{variable}b)->run"
    setter = draft.name("install")
    linkage = draft.random.choice(["static ", "static ", "static ", ""])
    draft.declare(f"{linkage}{type_}{variable} = {decoy};")
    draft.define(f"{NOINLINE} void {setter}(int wanted)",
                 [f"if (wanted) {variable} = {name};"])
    draft.emit(f"{setter}(input[1]);")
    return variable


def _as_callback(draft: Draft, function: Function, name: str,
                 arguments: Sequence[str]) -> str:
    callback = Value(_pointer_type(draft, function), "callback")
    passed = ", ".join(parameter.text for parameter in function.parameters)
    body = [f"{'return ' * (function.result != 'void')}callback({passed});"]
    applier, _ = define(draft, Function(
        function.result, [callback, *function.parameters], body, is_portable=True))
    return f"{applier}({', '.join([name, *arguments])})"


def call(draft: Draft, function: Function, arguments: Sequence[str],
         route: Optional[Route] = None) -> str:
    """Defines the function, and gives an expression that calls it.

    The function's address may travel along the route.
    """
    name, function = define(draft, function)
    reach = draft.pick("reach", {
        "direct": 25 if function.machine_code else 60, "pointer": 8, "table": 4,
        "method": 2, "volatile-pointer": 2, "select": 2,
        "callback": 6 * (len(arguments) == len(function.parameters)),
        "routed": 6 * bool(route)})
    if reach == "callback":
        return _as_callback(draft, function, name, arguments)
    if reach in ("select", "routed"):
        if route and reach == "routed":
            name = route(draft, draft.let(_pointer_type(draft, function), name)).text
        name = f"(input[1] ? {name} : {_decoy(draft, function)})"
    elif reach != "direct":
        name = _through_variable(draft, function, name, reach)
    return f"{name}({', '.join(arguments)})"
