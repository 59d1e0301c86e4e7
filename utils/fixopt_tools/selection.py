"""The command line that benchmarks over C and C++ programs share."""
import argparse
from pathlib import Path
from typing import Optional

from .toolchain import require_build, sources_in


def program_parser(description: Optional[str], *default: Path,
                   runs: int = 5) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("programs", nargs="*", type=Path, default=default,
                        help="source files, or folders of them")
    parser.add_argument("--runs", type=int, default=runs, choices=range(1, 101),
                        metavar="N", help=f"turns for each command (default {runs})")
    return parser


def chosen_programs(options: argparse.Namespace) -> list[Path]:
    require_build()
    return [source for path in options.programs for source in sources_in(path)]
