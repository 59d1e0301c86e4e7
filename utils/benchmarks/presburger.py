"""fixopt-presburger's engines against z3, on batches of random problems."""
import argparse
import tempfile
from pathlib import Path

from fixopt_tools import measure, presburger


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="utils/bench presburger", description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="problems per family")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--engines", nargs="+", default=["auto"],
                        choices=["auto", *presburger.ENGINES])
    options = parser.parse_args(arguments)
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch) / "batch.smt2"
        # On quantifiers z3 sometimes runs into a timeout, which would set the ratio.
        for family in ["systems", "dependences", "boolean"]:
            script.write_text(presburger.batch(
                [presburger.generate(family, seed) for seed in range(options.count)]))
            commands = {"z3": ["z3", str(script)]}
            commands.update((engine, [*presburger.command(engine), str(script)])
                            for engine in options.engines)
            best = measure.interleave(family, commands, options.runs, same_output=True)
            rows[family] = [best["z3"].seconds / best[engine].seconds
                            for engine in options.engines]
    measure.print_ratios(
        ["family", *(f"z3's time / {engine}'s" for engine in options.engines)], rows)
    return 0
