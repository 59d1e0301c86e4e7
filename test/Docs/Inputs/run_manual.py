"""run_manual.py CHECKOUT BUILD SCRATCH

Runs the sh and console blocks of the manual, and the commands in its text. Each
page gets a folder that looks like the checkout, with a user's files in it.
"""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

root, build, scratch = map(Path, sys.argv[1:])
INLINE = re.compile(r"`((?:utils/[\w-]+(?= |`)|\.ci/run|(?:fixopt-(?:cc|c\+\+|solve|"
                    r"presburger|vliw|ml|horn|explore)|clang-22|opt-22|cmake) )[^`]*)`")
# This test is itself part of those, and demo.test runs the demo.
RUN_ELSEWHERE = re.compile(r"utils/(check|lint|demo)\b|\.ci/run")
SMALL = "--runs 1 program.c"
# Campaigns and benchmarks get the least work that still takes them through.
SHORTER = [
    (r"\b\d+-\d+\b", "1-1"),
    (r"--count \d+", "--count 2"),
    (r"--seconds \d+", "--seconds 0"),
    (r"sudo apt", "apt-get --simulate"),
    (r"(utils/bench (?:boost|passes|standalone|loops|checks|points-to|solvers))"
     r"(?: utils/programs/\w+)*(.*)", rf"\1\2 {SMALL}"),
    (r"utils/bench nests.*", "utils/bench nests 1"),
    (r"utils/bench ml.*", "utils/bench ml --runs 1 program.ml"),
    (r"utils/bench horn.*", "utils/bench horn --only libraries --runs 1"),
    (r"utils/bench presburger.*", "utils/bench presburger --count 2 --runs 1"),
    (r"utils/bench vliw.*", "utils/bench vliw --only cycles --loops program.c"),
    (r"utils/bench scale.*", "utils/bench scale --size 1000 --only branches,solve"),
    (r"utils/sanitize .*", "utils/sanitize --help"),
    (r"utils/bench$", "utils/bench --help"),
]
USER_FILES = {
    "program.c": (root / "examples/tour.c").read_text(),
    "program.ml": "let () = print_int (6 * 7)\n",
    "Makefile": "program: program.c\n",
    "my.json": re.search(r"```json\n(.*?)```",
                         (root / "docs/fixopt-vliw.md").read_text(), re.S)[1],
}


def scripts_in(text):
    """Each script, with the text that its output has to start with."""
    for kind, body in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M):
        assert kind == "console" or not body.startswith("$"), body
        if kind == "sh":
            yield body, ""
        elif kind == "console":
            for example in body.split("$ ")[1:]:
                yield example.split("\n", 1)
    for command in INLINE.findall(re.sub(r"^```.*?^```", "", text, flags=re.S | re.M)):
        yield " ".join(command.split()), ""


def shortened(script):
    lines = [line for line in script.splitlines() if not RUN_ELSEWHERE.match(line)]
    for pattern, replacement in SHORTER:
        lines = [re.sub(pattern, replacement, line)
                 if line.startswith(("utils/", "sudo")) else line for line in lines]
    return "\n".join(lines)


def prepare(folder):
    folder.mkdir(parents=True)
    for name in ("utils", "test"):
        (folder / name).symlink_to(root / name)
    (folder / "build").symlink_to(build)
    shutil.copytree(root / "examples", folder / "examples")
    for name, contents in USER_FILES.items():
        (folder / name).write_text(contents)
    subprocess.run(["clang", "-S", "-emit-llvm", "program.c"], cwd=folder, check=True)


def broken_links(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M) if anchor else []
        anchors = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-")
                   for text in headings]
        if not path.exists() or (anchor and anchor not in anchors):
            yield f"{page.name}: broken link {target}#{anchor}"


faults, seen = [], set()
for page in [root / "README.md", *sorted((root / "docs").glob("*.md"))]:
    faults += broken_links(page)
    folder = scratch / page.stem
    prepare(folder)
    for script, expected in scripts_in(page.read_text()):
        script = shortened(script)
        if script in seen:
            continue
        seen.add(script)
        done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=folder,
                              env={**os.environ, "HOME": str(folder)}, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode or not " ".join(done.stdout.split()).startswith(
                " ".join(expected.split())):
            faults.append(f"{page.name}: {script}\n{done.stdout[-1500:]}")
assert len(seen) > 40, "the manual's commands were not found"
sys.exit("\n\n".join(faults) or None)
