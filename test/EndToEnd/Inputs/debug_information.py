"""Checks what debug information must not do, on programs and folders of them."""
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "utils"))
from fixopt_tools import toolchain  # noqa: E402


def code_of(module, passes):
    """Without what only numbers the metadata, or lists it."""
    text = toolchain.run([*toolchain.opt(f"{passes},strip,strip-dead-prototypes"), "-S",
                          module]).stdout
    return re.findall(r"^(?:define|@|  ).*?(?=,? !|;|$)", text, re.M)


def lost_locations(module):
    """Instructions that compute or access something, and have no place."""
    toolchain.run([*toolchain.opt("debugify"), "-debugify-level=locations", module,
                   "-o", module.with_suffix(".d")])
    text = toolchain.run([*toolchain.opt("fixopt<O2>"), "-S",
                          module.with_suffix(".d")]).stdout
    bodies = "".join(re.findall(r"^define [^\n]*!dbg.*?^}", text, re.M | re.S))
    whole = re.sub(r"\n {4,}(?!#dbg)|\n  (?=\])", " ", bodies)
    return Counter(re.findall(r"^  (?:%\S+ = )?(?!phi|alloca)([a-z]+)\b(?!.*!dbg)",
                              whole, re.M))


faults = []
for source in (s for path in sys.argv[1:] for s in toolchain.sources_in(Path(path))):
    with tempfile.TemporaryDirectory() as folder:
        plain = toolchain.emit_ir(source, Path(folder) / "plain.bc")
        described = toolchain.emit_ir(source, Path(folder) / "described.bc", ["-g"])
        for passes in ("fixopt<O2>", "default<O2>"):
            code = code_of(plain, passes)
            assert len(code) > 10
            if code != code_of(described, f"function(declare-to-assign),{passes}"):
                faults.append(f"{source.name}: -g changes the code of {passes}")
        if len({toolchain.run([*toolchain.opt("fixopt<O2>"), "-S", described]).stdout
                for _ in range(2)}) > 1:
            faults.append(f"{source.name}: two runs differ")
        if lost := lost_locations(plain):
            faults.append(f"{source.name}: without a location: {dict(lost)}")
sys.exit("\n".join(faults) or None)
