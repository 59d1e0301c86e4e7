"""Programs built by fixopt-ml against the same built by ocamlopt."""
import tempfile
from pathlib import Path

from fixopt_tools import ml, toolchain
from fixopt_tools.measure import geometric_mean, interleave, print_ratios, progress
from fixopt_tools.selection import program_parser


def compare(source: Path, runs: int, scratch: Path) -> list[float]:
    progress(f"{source.stem}: building")
    best = interleave(source.stem, {
        "ocamlopt": [ml.build_with_ocamlopt(source, scratch)],
        "fixopt": [ml.build_with_fixopt(source, scratch / "optimised")],
    }, runs, same_output=True)
    return [best["ocamlopt"].seconds / best["fixopt"].seconds,
            1000 * best["ocamlopt"].seconds, 1000 * best["fixopt"].seconds]


def main(arguments: list[str]) -> int:
    parser = program_parser(__doc__, toolchain.PROGRAMS / "ml", runs=3)
    options = parser.parse_args(arguments)
    sources = [source for path in options.programs
               for source in (sorted(path.glob("*.ml")) if path.is_dir() else [path])]
    if not sources or not all(source.exists() for source in sources):
        parser.error("give .ml files, or folders that hold some")
    with tempfile.TemporaryDirectory() as scratch:
        rows = {source.stem: compare(source, options.runs, Path(scratch))
                for source in sources}
    print_ratios(["Program", "Speed / ocamlopt's", "ocamlopt, ms", "fixopt-ml, ms"],
                 rows)
    for label, wanted in (("list pipelines", True), ("other programs", False)):
        speeds = [row[0] for name, row in rows.items()
                  if name.startswith("pipeline") == wanted]
        if speeds:
            print(f"geometric mean of the {label}: {geometric_mean(speeds):.2f}")
    return 0
