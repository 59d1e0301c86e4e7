"""Builds each program with plain clang and in both modes, and checks its output.

The comments at the top of NAME.c give its "flags:", and a line of "output:" for
each line that it prints. NAME.other.c is linked in, and NAME.library.c becomes a
shared library. Arguments are programs, or folders of them.
"""
import re
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "utils"))
from fixopt_tools import toolchain  # noqa: E402

STACK_BYTES = 8 << 20
LOAD = f"-fpass-plugin={toolchain.PLUGIN}"
VERIFY = ["-mllvm", "-fixopt-verify"]


def companions(source, role):
    return sorted(source.parent.glob(f"{source.stem}.{role}.c*"))


def compilers(source):
    plain, driver = toolchain.clang(source), toolchain.driver(source)
    yield "clang", [*plain, "-O3"]
    yield "boost", [*driver, "-O3", *VERIFY]
    yield "standalone", [*driver, "-O2", *VERIFY, "-mllvm", "-fixopt-standalone"]
    if any(flag.startswith("-flto") for flag in plain):
        yield "boost before linking", [*plain, "-O3", LOAD]


def with_level_first(command):
    """A level among the program's own flags wins over the mode's."""
    levels = [word for word in command if word.startswith("-O")]
    return [*command, levels[0]]


def output_of(source, compiler, scratch):
    compiler = with_level_first(compiler)
    inputs = [source, *companions(source, "other")]
    for library in companions(source, "library"):
        inputs.append(scratch / f"lib{len(inputs)}.so")
        toolchain.run([*compiler, "-fPIC", "-shared", library, "-o", inputs[-1]])
    program = scratch / "program"
    toolchain.run([*compiler, "-fno-crash-diagnostics", *inputs, "-o", program,
                   *toolchain.LIBRARIES])
    done = subprocess.run([program], capture_output=True, text=True, timeout=120,
                          errors="replace")
    status = [f"status {done.returncode}"] if done.returncode else []
    return done.stdout.splitlines() + status


def faults_of(source):
    expected = re.findall(r"^// output: ?(.*)", source.read_text(), re.MULTILINE)
    if not expected:
        yield "it has no 'output:' line"
    for name, compiler in compilers(source):
        with tempfile.TemporaryDirectory() as scratch:
            try:
                seen = output_of(source, compiler, Path(scratch))
            except (toolchain.ToolError, subprocess.TimeoutExpired) as error:
                seen = [str(error)]
        if seen != expected:
            yield f"{name} gives {shlex.join(seen)[:600]}, not {shlex.join(expected)}"


def main():
    resource.setrlimit(resource.RLIMIT_STACK,
                       (STACK_BYTES, resource.getrlimit(resource.RLIMIT_STACK)[1]))
    sources = [source for path in sys.argv[1:]
               for source in toolchain.sources_in(Path(path))
               if len(source.suffixes) == 1]
    failed = 0
    for source in sources:
        faults = list(faults_of(source))
        failed += bool(faults)
        for fault in faults:
            print(f"{source.name}: {fault}", flush=True)
    print(f"{len(sources) - failed} right, {failed} wrong")
    return bool(failed or not sources)


if __name__ == "__main__":
    sys.exit(main())
