"""How programs in the subset of OCaml are built."""
from pathlib import Path
from typing import Sequence

from .toolchain import BUILD, run

COMPILER = BUILD / "bin" / "fixopt-ml"


def build_with_fixopt(source: Path, output: Path, flags: Sequence[str] = ()) -> Path:
    run([COMPILER, *flags, source, "-o", output], timeout=120)
    return output


def build_with_ocamlopt(source: Path, scratch: Path) -> Path:
    """Works on a copy, because ocamlopt writes files beside its input."""
    text = source.read_text()
    (scratch / "program.ml").write_text(text)
    uses_tree = "Tree." in text
    if uses_tree and not (scratch / "tree.cmx").exists():
        run([COMPILER, "--print-tree-module", "-o", scratch / "tree.ml"])
        run(["ocamlopt", "-c", "tree.ml"], cwd=scratch)
    run(["ocamlopt", "-w", "-a", *["tree.cmx"] * uses_tree, "program.ml",
         "-o", "ocamlopt.exe"], cwd=scratch)
    return scratch / "ocamlopt.exe"
