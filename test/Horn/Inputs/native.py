"""Compares the analyses in examples/horn with the plugin's own.

usage: native.py PLUGIN MODULE

opt and fixopt-horn must be on the PATH.
"""
import collections
import json
import re
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[3] / "examples" / "horn"
plugin, module = sys.argv[1:]


def printed(analysis, *options):
    return subprocess.run(
        ["opt", f"-load-pass-plugin={plugin}", f"-passes=print<fixopt-{analysis}>",
         *options, "-disable-output", module],
        stderr=subprocess.PIPE, check=True).stderr


def solved(facts, rules, relations):
    return json.loads(subprocess.run(
        ["fixopt-horn", "-", EXAMPLES / rules, f"--model={relations}", "--format=json"],
        input=facts, stdout=subprocess.PIPE, check=True).stdout)


def compare(what, ours, native):
    """Both are lists, in which things of one name may stand twice."""
    ours, native = collections.Counter(ours), collections.Counter(native)
    for side, extra in ("clauses", ours - native), ("native", native - ours):
        for fact in list(extra)[:10]:
            print(f"only {side}: {fact}")
    verdict = "the same" if ours == native else "different"
    print(f"{what}: {sum(native.values())} native facts, {verdict}")
    return ours == native


def check_liveness(facts):
    native = []
    for line in printed("live", "-fixopt-format=json").splitlines():
        report = json.loads(line)
        function = report["subject"]
        native += [(row["label"], f"{function}:{block['name']}", f"{function}.{name}")
                   for block in report["sections"] for row in block["rows"]
                   if row["label"] in ("in", "out") for name in row["facts"]]
    model = solved(facts, "liveness.pl", "live_in,live_out")
    ours = [(where, block, re.sub(r"#\d+$", "", variable))
            for where in ("in", "out") for block, variable in model[f"live_{where}/2"]]
    return compare("liveness", ours, native)


def check_points_to(facts):
    model = solved(facts, "points-to.pl",
                   "points_to,pointer,native_points_to,native_escaped")
    pointers = {name for name, in model["pointer/1"]}
    escaped = {o for p, o in model["points_to/2"] if p == "escape"} | {"unknown"}
    # The native sets leave out the escaped objects, where "unknown" covers them.
    covered = {p for p, o in model["points_to/2"] if o == "unknown"}
    ours = [(p, o) for p, o in model["points_to/2"] if p in pointers
            and (o == "unknown" or p not in covered or o not in escaped)]
    return (compare("points-to", ours, map(tuple, model["native_points_to/2"]))
            & compare("escaped", escaped, (o for o, in model["native_escaped/1"])))


facts = printed("facts", "-fixopt-facts-native")
sys.exit(not (check_liveness(facts) & check_points_to(facts)))
