"""fixopt-horn against BuDDy and against SWI-Prolog with tabling."""
import argparse
import tempfile
from pathlib import Path

from fixopt_tools import toolchain
from fixopt_tools.measure import interleave, print_table
from fixopt_tools.toolchain import Command, ToolError

HORN = toolchain.BUILD / "bin" / "fixopt-horn"
EXAMPLES = toolchain.ROOT / "examples" / "horn"
# BuDDy's speed depends on its first table and cache sizes; its best counts.
BUDDY_SIZES = [(250_000, 10_000), (500_000, 30_000), (1_000_000, 100_000),
               (4_000_000, 250_000)]
ANALYSES = {"liveness": "live_in", "points-to": "points_to"}
SWIPL_SECONDS = 20


def bdds(runs: int, scratch: Path) -> None:
    source = toolchain.PROGRAMS / "horn" / "queens.cpp"
    build = [*toolchain.clang(source), "-O2", "-DNDEBUG", str(source)]
    llvm = toolchain.run(["llvm-config-22", "--cppflags", "--ldflags", "--libs"])
    toolchain.run([*build, "-DBUDDY", "-lbdd", "-o", scratch / "buddy"])
    toolchain.run([*build, f"-I{toolchain.ROOT}/include", "-o", scratch / "ours",
                   toolchain.BUILD / "lib" / "libFixOptHorn.a", *llvm.stdout.split()])
    commands: dict[str, Command] = {"fixopt": [scratch / "ours", "10"]}
    for nodes, cache in BUDDY_SIZES:
        commands[f"BuDDy {nodes}"] = [scratch / "buddy", "10", str(nodes), str(cache)]
    best = interleave("10 queens", commands, runs, same_output=True)
    ours = best.pop("fixopt")
    peer = min(best.values(), key=lambda sample: sample.seconds)
    print_table(["BDDs", "Seconds", "BuDDy's", "Time / BuDDy's", "Memory / BuDDy's"],
                [["10 queens", ours.seconds, peer.seconds, ours.seconds / peer.seconds,
                  ours.peak_megabytes / peer.peak_megabytes]])


def analysis(name: str, relation: str, facts: Path, runs: int) -> list[object]:
    rules = EXAMPLES / f"{name}.pl"
    # swipl's last line is the time that it took to solve, if it did.
    solve = f"call_with_time_limit({SWIPL_SECONDS}, aggregate_all(count, G, _))"
    goal = (f"G = {relation}(_, _), catch(call_time({solve}, T), _, halt), "
            "forall(G, format('~q.~n', [G])), get_dict(wall, T, W), print(W)")
    commands: dict[str, Command] = {
        "fixopt": [HORN, facts, rules, f"--model={relation}"],
        "swipl": ["swipl", "-O", "-g", goal, "-t", "halt", facts, rules]}
    best = interleave(name, commands, 1)
    finished = bool(best["swipl"].output)
    if finished:
        best = interleave(name, commands, runs)
    ours, peer = best["fixopt"], best["swipl"]
    found = set(ours.output.replace(b", ", b",").splitlines())
    speed = peer.seconds / ours.seconds
    memory = ours.peak_megabytes / peer.peak_megabytes
    if not finished:
        if peer.seconds < SWIPL_SECONDS:
            raise ToolError(f"{name}: swipl stopped with an error")
        return [name, len(found), ours.seconds, f"over {peer.seconds:.0f}",
                f"over {SWIPL_SECONDS}", f"over {speed:.0f}", f"under {memory:.2f}"]
    *answers, solving = peer.output.replace(b", ", b",").splitlines()
    if found != set(answers):
        raise ToolError(f"{name}: swipl's answers differ")
    return [name, len(found), ours.seconds, peer.seconds, float(solving), speed, memory]


def analyses(runs: int, scratch: Path) -> None:
    module = toolchain.emit_ir(toolchain.PROGRAMS / "real" / "images.c",
                               scratch / "images.bc")
    facts = scratch / "facts.pl"
    facts.write_text(toolchain.run([*toolchain.opt("print<fixopt-facts>"),
                                    "-disable-output", module]).stderr)
    print_table(["Analysis", "Facts", "Seconds", "swipl's", "Its solving alone",
                 "Speed / swipl's", "Memory / swipl's"],
                [analysis(name, relation, facts, runs)
                 for name, relation in ANALYSES.items()])


def libraries(runs: int, scratch: Path) -> None:
    home = Path(toolchain.run(["swipl", "--home"]).stdout.strip())
    rows = []
    for name in ("lists.pl", "assoc.pl", "ordsets.pl", "ugraphs.pl"):
        modes = [HORN, home / "library" / name]
        best = interleave(name, {"modes": modes, "types": [*modes, "--types"]}, runs)
        rows.append([name, best["modes"].seconds, best["types"].seconds])
    print_table(["Library", "Seconds for modes", "Seconds for types"], rows)


def main(arguments: list[str]) -> int:
    parts = {part.__name__: part for part in (bdds, analyses, libraries)}
    parser = argparse.ArgumentParser(prog="utils/bench horn", description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args(arguments)
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    toolchain.require_build()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [options.only] if options.only else parts:
            parts[name](options.runs, Path(scratch))
            print()
    return 0
