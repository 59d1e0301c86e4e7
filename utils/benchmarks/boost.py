"""clang with the plugin against clang alone: code speed, compile time and size."""
import shlex
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import interleave, print_ratios
from fixopt_tools.selection import chosen_programs, program_parser


def code_size(program: Path) -> int:
    table = toolchain.run([toolchain.llvm("llvm-size"), program]).stdout
    return int(table.splitlines()[1].split()[0])


def compare(source: Path, flags: list[str], runs: int, scratch: Path) -> list[float]:
    compilers = {"clang": toolchain.clang(source), "fixopt": toolchain.driver(source)}
    # A folder of the same name holds the program's other files.
    if source.with_suffix("").is_dir():
        others = toolchain.sources_in(source.with_suffix(""))
        flags = [*flags, "-flto", "-fuse-ld=lld", *map(str, others)]
    builds = {name: [*compiler, *flags, str(source), "-o", str(scratch / name),
                     *toolchain.LIBRARIES] for name, compiler in compilers.items()}
    cost = interleave(f"{source.stem} build", builds, min(runs, 2))
    speed = interleave(source.stem, {name: [scratch / name] for name in builds},
                       runs, same_output=True)
    return [speed["clang"].seconds / speed["fixopt"].seconds,
            cost["fixopt"].seconds / cost["clang"].seconds,
            cost["fixopt"].peak_megabytes / cost["clang"].peak_megabytes,
            code_size(scratch / "fixopt") / code_size(scratch / "clang")]


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "real")
    parser.add_argument("--flags", type=shlex.split, default=["-O3"],
                        help="for both compilers, as in --flags='-O2 -flto'")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        rows = {source.stem: compare(source, options.flags, options.runs, Path(scratch))
                for source in chosen_programs(options)}
    print_ratios(["Program", "Code speed", "Compile time", "Peak memory", "Code size"],
                 rows)
    return 0
