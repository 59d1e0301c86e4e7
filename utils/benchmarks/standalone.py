"""fixopt<O2> against default<O2> and mem2reg, in opt, with the same back end."""
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import interleave, print_ratios, progress
from fixopt_tools.selection import chosen_programs, program_parser

PIPELINES = {"llvm": "default<O2>", "fixopt": "fixopt<O2>",
             "mem2reg": "always-inline,function(mem2reg)"}


def compare(source: Path, runs: int, scratch: Path) -> list[float]:
    progress(f"{source.stem}: front end")
    module = toolchain.emit_ir(source, scratch / "input.bc")
    optimise = {name: [*toolchain.opt(passes), str(module),
                       "-o", str(scratch / f"{name}.bc")]
                for name, passes in PIPELINES.items()}
    toolchain.run(optimise.pop("mem2reg"))
    cost = interleave(f"{source.stem} in opt", optimise, min(runs, 3))
    progress(f"{source.stem}: back end")
    programs = {name: [toolchain.link_ir(source, scratch / f"{name}.bc",
                                         scratch / name)] for name in PIPELINES}
    speed = interleave(source.stem, programs, runs, same_output=True)
    return [cost["fixopt"].seconds / cost["llvm"].seconds,
            cost["fixopt"].peak_megabytes / cost["llvm"].peak_megabytes,
            speed["llvm"].seconds / speed["fixopt"].seconds,
            speed["mem2reg"].seconds / speed["fixopt"].seconds]


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "real", runs=9)
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        rows = {source.stem: compare(source, options.runs, Path(scratch))
                for source in chosen_programs(options)}
    print_ratios(["Program", "opt time / O2's", "Peak memory / O2's",
                  "Code speed / O2's", "Code speed / mem2reg's"], rows)
    return 0
