"""Wraps random nests into one C program, which prints a line for each seed."""
from typing import Sequence

from . import toolchain
from .nest_generator import block
from .nest_hazards import HazardousNest, wraps_signed
from .nest_model import Array
from .nest_shapes import ShapedNest, shape_of

DRIVER = toolchain.ROOT / "utils" / "runtime" / "nest-driver.c"


def _at_home(nest: HazardousNest, *homes: str) -> list[Array]:
    return [array for array in nest.arrays + nest.temporaries if array.home in homes]


def _struct_fields(nest: HazardousNest) -> dict[str, str]:
    """Declarations, and the values that the caller gives them."""
    fields = {f"{nest.size_type} {size}": size for size in nest.names}
    for array in _at_home(nest, "struct"):
        fields[array.as_pointer()] = array.name
        fields.update({f"{nest.size_type} {name}": value
                       for name, value in array.widths().items()})
    return fields


def _function(nest: HazardousNest, statements: list[str], restrict: bool) -> list[str]:
    parameters = [f"{nest.size_type} {name}" for name in "nmw"] + ["int flag"]
    parameters += [array.as_pointer("restrict " * restrict)
                   for array in _at_home(nest, "parameter")]
    parameters += nest.parameters
    if _struct_fields(nest):
        parameters.append(f"struct Input{nest.seed} *in")
    heap = _at_home(nest, "heap")
    return block(f"__attribute__((noinline))\nvoid nest{nest.seed}"
                 f"({', '.join(parameters)})", [
                     *(f"{nest.size_type} {name} = {value};"
                       for array in _at_home(nest, "parameter", "heap")
                       for name, value in array.widths().items()),
                     *(f"{array.as_object()};" for array in _at_home(nest, "stack")),
                     *(f"{array.as_pointer()} = malloc(sizeof({array.element}) * "
                       f"{array.cells()});" for array in heap),
                     *statements,
                     *(f"free({array.name});" for array in heap)])


def _caller(nest: HazardousNest, restrict: bool) -> list[str]:
    regions, pointers = [], []
    for number, array in enumerate(nest.arrays):
        start = f"(char *){array.name}" if array.home == "global" else "0"
        regions.append(f"{{sizeof({array.element}), "
                       f"{array.cells_before + array.cells_after} + "
                       f"atLeastOne({array.cells()}), {start}}}")
        if array.home != "global":
            pointers.append(f"void *{array.name} = ({array.element} *)"
                            f"regions[{number}].Start + {array.cells_before};")
    arguments = ["n, m, w, flag", *(a.name for a in _at_home(nest, "parameter"))]
    arguments += nest.parameters.values()
    if fields := _struct_fields(nest):
        arguments.append(f"idle ? 0 : &(struct Input{nest.seed})"
                         f"{{{', '.join(fields.values())}}}")
    return block("__attribute__((optnone, noinline))\n"
                 f"static void run{nest.seed}(int n, int m, int w, int flag)", [
                     f"struct Region regions[] = {{{', '.join(regions)}}};",
                     f"layOut(regions, {len(regions)}, {int(not restrict)});",
                     *pointers,
                     *nest.setup,
                     f"nest{nest.seed}({', '.join(arguments)});"])


def _seed_source(seed: int) -> list[str]:
    shape = shape_of(seed)
    nest = ShapedNest(seed, shape) if shape else HazardousNest(seed)
    statements = nest.generate()
    restrict = nest.chance(15)
    lines = ["", *(f"{array.as_object()};" for array in _at_home(nest, "global"))]
    if fields := _struct_fields(nest):
        lines.append(f"struct Input{seed} {{ {'; '.join(fields)}; }};")
    return [*lines, *_function(nest, statements, restrict), *_caller(nest, restrict)]


def program(seeds: Sequence[int]) -> str:
    cases = ", ".join(f"{{{seed}, run{seed}}}" for seed in seeds)
    main = block("__attribute__((optnone, noinline))\nint main(void)",
                 [f"static const struct Case cases[] = {{{cases}}};",
                  f"return runCases(cases, {len(seeds)});"])
    lines = [line for seed in seeds for line in _seed_source(seed)]
    flags = "// flags: -fwrapv\n" * any(map(wraps_signed, seeds))
    return flags + DRIVER.read_text() + "\n".join([*lines, "", *main, ""])
