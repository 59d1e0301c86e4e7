"""Holds fixopt-horn's results against SWI-Prolog.

usage: oracle.py programs FILE...     modes and types, for each "%? goal" line
       oracle.py prolog FIRST LAST    the same on generated programs
       oracle.py horn FIRST LAST      --query on generated pure clauses
       oracle.py datalog FIRST LAST   --model on generated function-free clauses

fixopt-horn must be on the PATH. FIRST and LAST are seeds.
"""
import collections
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
import generate  # noqa: E402

HERE = Path(__file__).resolve().parent
tally = collections.Counter()


class Contradiction(Exception):
    pass


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=30)
    if done.returncode:
        raise Contradiction(f"{command} failed:\n{done.stderr[:2000]}")
    return done


def judge(script, *arguments):
    output = run("swipl", HERE / script, "--", *arguments).stdout
    if "contradiction" in output:
        raise Contradiction(f"{arguments[-1]}\n{output[:1000]}")
    return int(re.search(r"checked (\d+)", output)[1])


def mode_claims(report):
    for key, summary in report.items():
        name, arity = key.rsplit("/", 1)
        pred = f"'{name}'/{arity}"
        for line in summary["occurs_check_lines"]:
            yield f"may_cycle({pred}, {line})."
        for pattern in summary["patterns"]:
            call, success = (
                "modes([{}], ({}), {})".format(
                    ", ".join(summary["arguments"]), pattern[when],
                    ", ".join(json.dumps(pattern[f"{what}_on_{when}"]) for what in
                              ("ground", "free", "bound", "linear", "may_share")))
                for when in ("call", "success"))
            single = json.dumps(pattern["deterministic"])
            yield f"pattern({pred}, {call}, {success}, {single})."


def observe(program, goals, depth, scratch, options=()):
    general = run("fixopt-horn", program, "--types", *options)
    (scratch / "types").write_text(general.stdout)
    for goal in goals:
        analyse = ("fixopt-horn", program, f"--goal={goal}", *options)
        directed = run(*analyse, "--types")
        (scratch / "goal-types").write_text(directed.stdout)
        dead = re.findall(r":(\d+):\d+: warning: this clause .* never",
                          general.stderr + directed.stderr)
        (scratch / "claims").write_text("\n".join([
            f"depth_limit({depth}).", *(f"dead({line})." for line in dead),
            *mode_claims(json.loads(run(*analyse, "--format=json").stdout))]) + "\n")
        tally["calls and answers"] += judge(
            "observe.pl", program, scratch / "claims", scratch / "types",
            scratch / "goal-types", goal)
        tally["goals"] += 1


def check_prolog(seed, program, scratch):
    text, goals = generate.prolog(seed)
    program.write_text(text)
    # What a limit widens must still be right.
    tight = ["--max-patterns=1", "--max-states=2"] if seed % 4 == 0 else []
    observe(program, goals, 5, scratch, tight)


def check_horn(seed, program, scratch):
    within_h1 = seed % 2 == 0
    text, goals = generate.horn(seed, within_h1)
    program.write_text(text)
    answers = []
    for goal in goals:
        result = json.loads(run("fixopt-horn", program, f"--query={goal}",
                                "--format=json").stdout)
        tally[result["answer"]] += 1
        steps = ", ".join(f"{s['atom']}-{s['from']}" for s in result["derivation"])
        if result["answer"] == "derivable":
            answers.append(f"derived({goal}, [{steps}]).\n")
        elif result["answer"] == "not derivable":
            answers.append(f"refuted({goal}).\n")
        elif within_h1:
            raise Contradiction(f"{goal}: approximated, although in H1")
    (scratch / "answers").write_text("".join(answers))
    judge("derive.pl", program, scratch / "answers")


def check_datalog(seed, program, scratch):
    text, names = generate.datalog(seed)
    program.write_text(text)
    ours = run("fixopt-horn", program, "--model").stdout.replace(" ", "").split()
    theirs = run("swipl", "-q", "-g",
                 f"forall((member(N/A, [{', '.join(names)}]), functor(G, N, A), "
                 "setof(G, G, Gs), member(F, Gs)), format('~q.~n', [F]))",
                 "-t", "halt", program).stdout.split()
    if ours != theirs:
        raise Contradiction(f"the models differ in {set(ours) ^ set(theirs)}")
    tally["facts"] += len(ours)


def main(kind, arguments, scratch):
    checks = {"prolog": check_prolog, "horn": check_horn, "datalog": check_datalog}
    failures = 0
    cases = (arguments if kind == "programs"
             else range(int(arguments[0]), int(arguments[1]) + 1))
    for case in cases:
        program = Path(case) if kind == "programs" else scratch / "program.pl"
        try:
            if kind == "programs":
                goals = re.findall(r"^%\? (.*)", program.read_text(), re.MULTILINE)
                observe(program, goals, 1000, scratch)
            else:
                checks[kind](case, program, scratch)
        except Contradiction as error:
            failures += 1
            print(f"{kind} {case}: {error}\n{program.read_text()}")
    counts = ", ".join(f"{count} {what}" for what, count in sorted(tally.items()))
    print(f"{len(cases)} programs, {failures} contradicted; {counts}")
    return failures != 0


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(sys.argv[1], sys.argv[2:], Path(folder)))
