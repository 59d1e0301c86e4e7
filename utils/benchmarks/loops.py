"""Loop kernels: the speed-up over clang -O3 of the plugin, Polly and gcc -O3."""
import shlex
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.arguments import choice_list
from fixopt_tools.measure import interleave, print_ratios
from fixopt_tools.selection import chosen_programs, program_parser
from fixopt_tools.toolchain import ToolError

PEERS = ["polly", "gcc"]


def compilers(source: Path, our_flags: list[str]) -> dict[str, list[str]]:
    return {"clang": toolchain.clang(source),
            "fixopt": [*toolchain.driver(source), *our_flags],
            "polly": [*toolchain.clang(source), "-mllvm", "-polly"],
            "gcc": ["g++", "-std=c++20"] if toolchain.is_cxx(source) else ["gcc"]}


def speed_ups(source: Path, rivals: list[str], our_flags: list[str], runs: int,
              scratch: Path) -> list[float]:
    programs = {name: scratch / name for name in ["clang", *rivals]}
    for name, program in programs.items():
        toolchain.run([*compilers(source, our_flags)[name], "-O3", source,
                       "-o", program, *toolchain.LIBRARIES])
    best = interleave(source.stem,
                      {name: [program] for name, program in programs.items()}, runs)
    # The peers do not promise the same floating-point results.
    if best["fixopt"].output != best["clang"].output:
        raise ToolError(f"{source.stem}: the output of fixopt differs from clang's")
    return [best["clang"].seconds / best[name].seconds for name in rivals]


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "loops")
    parser.add_argument("--peers", type=choice_list(PEERS), default=PEERS,
                        help=f"default: {','.join(PEERS)}; --peers= for none")
    parser.add_argument("--our-flags", type=shlex.split, default=[], metavar="FLAGS",
                        help="for the build with the plugin alone: --our-flags=-mavx2")
    options = parser.parse_args(arguments)
    sources = chosen_programs(options)
    if not sources:
        parser.error("found no C or C++ program")
    rivals = ["fixopt", *options.peers]
    with tempfile.TemporaryDirectory() as scratch:
        rows = {source.stem: speed_ups(source, rivals, options.our_flags, options.runs,
                                       Path(scratch))
                for source in sources}
    print_ratios(["Program", *rivals], rows)
    return 0
