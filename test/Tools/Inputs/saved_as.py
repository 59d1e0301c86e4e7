"""saved_as.py [--refuses=TEXT] FILE COMMENT COMMAND...

Saves FILE in several ways, and expects one output of COMMAND, in which {} is the
file. COMMENT is the start of a comment, and its end after a space.
"""
import subprocess
import sys
from pathlib import Path

arguments = sys.argv[1:]
refusal = arguments.pop(0).partition("=")[2] if arguments[0].startswith("--") else None
original, comment, *command = arguments
text = Path(original).read_text()
start, _, end = comment.partition(" ")
accented = f"{text}{start} déjà vu, größer {end}\n" if comment else text
forms = {
    "clean": text.encode(),
    "BOM": text.encode("utf-8-sig"),
    "CRLF": text.replace("\n", "\r\n").encode(),
    "no last newline": text.rstrip("\n").encode(),
    "UTF-8 accents": accented.encode(),
    "Latin-1 accents": accented.encode("latin-1"),
    "UTF-16 little-endian": ("\ufeff" + accented).encode("utf-16-le"),
    "UTF-16 big-endian": ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-be"),
}
saved = Path("saved" + Path(original).suffix)
outputs = []
for name, contents in forms.items():
    saved.write_bytes(contents)
    done = subprocess.run([word.replace("{}", str(saved)) for word in command],
                          capture_output=True)
    if refusal and name.startswith(refusal):
        assert done.returncode == 1 and refusal.encode() in done.stderr, (name, done)
        continue
    assert done.returncode == 0 and done.stdout, (name, done.stderr)
    outputs.append(done.stdout)
    assert outputs[-1] == outputs[0], f"{name}: another result"
