"""Races of real solvers on small models. A script around the solver slows it, so that a race takes place."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from random import Random

from fznopt.flatzinc.reader import parse
from fznopt.verify.edits import Subject
from fznopt.verify.outputs import OBJECTIVE
from fznopt.verify.solver import Run
from tests.support.contract import ABORTED, Breach, expected_solutions, is_excused, solver_difference
from tests.support.random_models import random_case, with_objective
from tests.support.solvers import library_of, parse_output, solve

SOLVE = '"$REAL" "$@"'
NEVER = "sleep 600"


def stand_in(folder, solver, original=SOLVE, others=SOLVE, program=None):
    """Shell commands for the first runner, and for the rest. Its name tells the wrapper the solver."""
    path = Path(folder, f"fzn-{solver}")
    real = program or shutil.which(path.name)
    path.write_text(
        f'#!/bin/sh\nREAL="{real}"\nfor FILE; do :; done\necho "$*" >> "$0.calls"\n'
        f'if mkdir "$0.started" 2>/dev/null; then\n{original}\nelse\n{others}\nfi\n'
    )
    path.chmod(0o755)
    return path


def calls(script):
    """The words that each runner got."""
    return [line.split() for line in Path(f"{script}.calls").read_text().splitlines()]


def dripping(seconds, wait=0, solutions=8):
    """The solver, with a pause after each of its first solutions."""
    pause = f'[ "$line" = ---------- ] && [ $((n += 1)) -le {solutions} ] && sleep {seconds}'
    drip = f'while read -r line; do echo "$line"; {pause}; done'
    # A pipe would hide the solver's abort.
    return f'sleep {wait}; n=0; ({SOLVE} || : > "$0.abort$$") | {drip}; [ ! -e "$0.abort$$" ]'


def run_race(script, *arguments):
    command = ["fzn-fznopt", "--backend-solver", script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert "Traceback" not in done.stderr, done.stderr
    return parse_output(done.stdout, done.stderr, done.returncode)


def _wrong_answer(model, expected, flags, run, repeats=0):
    """`repeats` of the plain solver use up part of a count."""
    found = [run.solution(index) for index in range(len(run.printed))]
    if not expected.issuperset(found):
        return "false solution"
    if len(set(found)) < len(found):
        return "repeated solution"
    if model.solve.goal == "satisfy":
        wanted = len(expected) if "-a" in flags else 3 if "-n" in flags else 1
        if not min(wanted - repeats, len(expected)) <= len(found) <= wanted:
            return "wrong count"
        if run.finished and len(found) < len(expected):
            return "false end"
        return None if run.finished or (found and "-a" not in flags) else "no end"
    sign = 1 if model.solve.goal == "minimize" else -1
    costs = [sign * dict(solution)[OBJECTIVE] for solution in found]
    if costs != sorted(set(costs), reverse=True):
        return "objective did not improve"
    best = sorted(sign * dict(solution)[OBJECTIVE] for solution in expected)[:1]
    return None if run.finished and costs[-1:] == best else "wrong optimum"


def ordered_sets(rng):
    """A model whose solutions depend on the order of sets."""
    values = range(1, rng.randint(2, 4) + 1)
    lines = [f"var set of 1..{values[-1]}: {name} :: output_var;" for name in "st"]
    lines.append("var -99..99: worth :: output_var;")
    members = [(f"{name}{value}", name, value) for name in "st" for value in values]
    lines += [f"var bool: {flag};\nvar 0..1: {flag}n;" for flag, _, _ in members]
    for flag, name, value in members:
        lines.append(f"constraint set_in_reif({value},{name},{flag});\nconstraint bool2int({flag},{flag}n);")
    weights, terms = [rng.randint(-9, 9) for _ in members], "".join(f"{flag}n," for flag, _, _ in members)
    lines.append(f"constraint int_lin_eq({[*weights, -1]},[{terms}worth],0);")
    lines.append(f"constraint {rng.choice(('set_lt', 'set_le'))}(s,t);")
    return parse("\n".join([*lines, f"solve {rng.choice(('minimize', 'maximize'))} worth;"]))


def random_race(seed, solver, ordered_share=0.04):
    """Returns the breach, if any, and the winner's name. Raises TooLarge."""
    rng = Random(seed)
    is_ordered = solver == "gecode" and Random(f"sets {seed}").random() < ordered_share
    model = ordered_sets(rng) if is_ordered else with_objective(random_case(seed, solver)[0], rng)
    expected = expected_solutions(model)
    counts = [[], ["-a"], ["-a"]] + [["-n", "3"]] * (model.solve.goal == "satisfy")
    flags = ["-s", *rng.choice(counts), *["-f"] * (rng.random() < 0.6), *rng.choice(([], [], ["-p", "2"]))]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        path.write_bytes(Subject("", model).as_written())
        original = dripping(rng.choice((0.05, 0.3)), wait=rng.choice((0, 0.3, 0.8)), solutions=3)
        others = dripping(rng.choice((0, 0.03)))
        if is_ordered:  # the SAT solver would come first, if it ran
            original = others = dripping(0, wait=3)
        script = stand_in(folder, solver, original, others)
        outcome = run_race(script, "--solver-library", library_of(solver), *flags, path)
        plain = solve(path, solver, [*{"-f"} & {*flags}, "-n", 3], check=False) if "-n" in flags else None
    repeats = len(plain.solutions) - len(plain.solution_set) if plain else 0
    fault = _wrong_answer(model, expected, flags, Run.of(re.sub(r"%.*\n", "", outcome.stdout)), repeats)
    fault = fault or ("warning" if "fznopt:" in outcome.stderr else None)
    # The original may abort where it should say "unsatisfiable", or on a form that MiniZinc never writes.
    if fault == "warning" and "CONTRADICTION" not in outcome.stderr:
        fault = None if solver_difference(model, expected, solver) else fault
    is_cut_short = outcome.status == "error" and fault in ("wrong count", "no end", "wrong optimum")
    if is_cut_short and is_excused(Breach(ABORTED, ""), model, solver, solver):
        return None, "none, since the solver aborts"
    if not fault:
        return None, outcome.statistics.get("fznoptWinner")
    return Breach(fault, f"{' '.join(flags)}\n{outcome.stderr}{outcome.stdout[-600:]}"), None
