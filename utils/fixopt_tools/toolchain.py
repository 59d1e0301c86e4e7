"""Where the compilers are, and how programs are built with them."""
import functools
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Optional, Sequence, Union

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FIXOPT_BUILD", ROOT / "build")).resolve()
PLUGIN = BUILD / "lib" / "FixOpt.so"
PROGRAMS = ROOT / "utils" / "programs"
LIBRARIES = ["-lm", "-lpthread"]
NO_LLVM_PASSES = ["-Xclang", "-disable-llvm-passes"]

Command = Sequence[Union[str, Path]]


class ToolError(Exception):
    """A command has failed, or cannot be started."""


def run(command: Command, timeout: Optional[float] = None,
        cwd: Optional[Path] = None) -> "subprocess.CompletedProcess[str]":
    """Runs a command that has to succeed."""
    text = shlex.join(map(str, command))
    try:
        done = subprocess.run(command, capture_output=True, text=True, cwd=cwd,
                              errors="replace", timeout=timeout)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ToolError(f"{text}\n{error}") from error
    if done.returncode:
        raise ToolError(f"{text}\n{done.stderr[:3000]}")
    return done


@functools.cache
def _llvm_bin() -> Path:
    return Path(os.environ.get("FIXOPT_LLVM_BIN")
                or run(["llvm-config-22", "--bindir"]).stdout.strip())


def llvm(tool: str) -> str:
    return str(_llvm_bin() / tool)


def require_build() -> None:
    if not PLUGIN.exists():
        raise ToolError(f"{PLUGIN} is not built; run utils/demo or utils/check")


def is_cxx(source: Path) -> bool:
    return source.suffix in (".cpp", ".cc", ".cxx")


def _language(source: Path) -> list[str]:
    """With those that the file asks for, in a line "// flags: ..." at its top."""
    start = source.read_bytes()[:400] if source.exists() else b""
    own = re.search(r"^// flags: (.*)", start.decode(errors="replace"), re.MULTILINE)
    return ["-w", *(["-std=c++20"] if is_cxx(source) else []),
            *shlex.split(own.group(1) if own else "")]


def clang(source: Path) -> list[str]:
    """Plain clang for the language of a source file."""
    return [llvm("clang++" if is_cxx(source) else "clang"), *_language(source)]


def driver(source: Path) -> list[str]:
    """The same with the plugin."""
    name = "fixopt-c++" if is_cxx(source) else "fixopt-cc"
    return [str(BUILD / "bin" / name), *_language(source)]


def opt(passes: str) -> list[str]:
    return [llvm("opt"), f"-load-pass-plugin={PLUGIN}", f"-passes={passes}"]


def emit_ir(source: Path, output: Path, flags: Sequence[str] = ()) -> Path:
    """The front end's IR for -O2, before any optimisation."""
    run([*clang(source), "-O2", *NO_LLVM_PASSES, "-c", "-emit-llvm", *flags,
         source, "-o", output])
    return output


def link_ir(source: Path, module: Path, output: Path, level: str = "-O2",
            objects: Sequence[Path] = ()) -> Path:
    """Generates code for a module of this source, without optimising its IR."""
    run([*clang(source), level, *NO_LLVM_PASSES, module, *objects, "-o", output,
         *LIBRARIES])
    return output


def pass_names() -> list[str]:
    table = (ROOT / "include/fixopt/Transform/Passes.def").read_text()
    return re.findall(r'_PASS\("([^"]+)"', table)


def printer_names() -> list[str]:
    tables = ["include/fixopt/Analysis", "lib/Transform/Nest/Printing"]
    text = "".join((ROOT / folder / "Printers.def").read_text() for folder in tables)
    return re.findall(r'_PRINTER\("([^"]+)"', text)


def other_files(source: Path) -> list[Path]:
    """A folder of the same name holds the rest of a program."""
    folder = source.with_suffix("")
    return sources_in(folder) if folder.is_dir() else []


def sources_in(path: Path) -> list[Path]:
    """The file itself, or the C and C++ files in a folder."""
    if not path.exists():
        raise ToolError(f"{path}: no such file or folder")
    if not path.is_dir():
        return [path]
    return sorted(p for p in path.iterdir() if p.suffix == ".c" or is_cxx(p))
