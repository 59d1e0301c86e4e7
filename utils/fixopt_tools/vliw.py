"""What the tests and benchmarks of fixopt-vliw share."""
import json
import random
from pathlib import Path
from typing import Any, Iterator

from . import toolchain

TOOL = toolchain.BUILD / "bin" / "fixopt-vliw"
CLASSES = ("integer", "float")

Json = dict[str, Any]


def statistics(source: Path, options: list[str], scratch: Path) -> Json:
    """Of a compilation, or a run, that has to succeed."""
    path = scratch / "stats.json"
    toolchain.run([TOOL, source, f"--stats-json={path}", "-o", "/dev/null", *options])
    return dict(json.loads(path.read_text()))


def plain_functions(stats: Json) -> list[Json]:
    """Those without spills or calls."""
    return [function for function in stats["functions"]
            if not function["spills"] and not function["calls"]]


def loose_functions(stats: Json) -> Iterator[str]:
    """The plain functions whose registers are not the most values live at once."""
    for function in plain_functions(stats):
        if any(function[f"{kind}_registers"] != function[f"{kind}_live"]
               for kind in CLASSES):
            yield function["name"]


def random_machine(dice: random.Random) -> Json:
    """Any valid description, with the extremes more likely than the rest."""
    width = dice.choice([1, 2, 3, 4, 6, 8, 16])
    registers = {"integer": dice.choice([4, 5, 6, 8, 12, 24, 128]),
                 "float": dice.choice([2, 3, 4, 8, 32, 128])}
    arguments, saved = {}, {}
    for kind, count in registers.items():
        target = kind == "integer"
        arguments[kind] = dice.randint(0, min(count - target, 8))
        most = count - max(arguments[kind] + target, 2)
        saved[kind] = dice.choice([0, most, dice.randint(0, most)])
    return {
        "version": 1,
        "width": width,
        "units": {unit: dice.randint(1, width)
                  for unit in ("integer", "multiply", "memory", "float", "jump")},
        "latencies": {"integer": dice.choice([1, 1, 2, 3]),
                      **{kind: dice.choice([1, 2, 3, 5, 9, 20]) for kind in
                         ("multiply", "divide", "memory", "float", "float_divide")}},
        "registers": registers,
        "convention": {"arguments": arguments, "callee_saved": saved},
        "swap": dice.random() < 0.5,
        "post_increment": dice.random() < 0.5,
    }


def random_options(dice: random.Random) -> list[str]:
    switches = ["--tight", "--no-peepholes", "--no-layout", "--no-pipeline",
                "--local-schedule"]
    return [f"--allocator={dice.choice(['ssa', 'greedy', 'interval'])}",
            f"--unroll={dice.randint(1, 4)}",
            *(switch for switch in switches if dice.random() < 0.25)]
