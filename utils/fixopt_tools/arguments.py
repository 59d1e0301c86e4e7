"""Types of command-line arguments."""
import argparse
import re
from typing import Callable, Sequence


def seed_range(text: str) -> range:
    match = re.fullmatch(r"(\d+)(?:-(\d+))?", text)
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise argparse.ArgumentTypeError(f"'{text}' is not SEED or FIRST-LAST")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def choice_list(choices: Sequence[str]) -> Callable[[str], list[str]]:
    """Any of the choices, with commas between them."""
    def parse(text: str) -> list[str]:
        chosen = text.split(",") if text else []
        if not set(chosen) <= set(choices):
            raise argparse.ArgumentTypeError(f"choose among {', '.join(choices)}")
        return list(dict.fromkeys(chosen))

    return parse
