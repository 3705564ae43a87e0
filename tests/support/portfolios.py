"""Random MiniZinc models for `--solver auto`, and the evaluator's word on its answers."""

import os
import re
import subprocess
import tempfile
from pathlib import Path
from random import Random

import fznopt
from fznopt.verify.outputs import OBJECTIVE
from tests.support.contract import Breach, expected_solutions
from tests.support.processes import processes_that_stay

SOLVERS = ("chuffed", "gecode", "sat", "embedded-cp-sat", "highs", "coin-bc")


def run_solve(*arguments, **settings):
    command = ["fznopt", "solve", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **settings)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def solve_auto(*arguments, solvers="", **settings):
    return run_solve("--solver", f"auto:{solvers}" if solvers else "auto", *arguments, **settings)


def _constraint(rng, size, scale):
    x, y, z = (f"x[{each}]" for each in rng.sample(range(1, size + 1), 3))
    a, b, c = (rng.randint(-4, 6) for _ in range(3))
    large, other = (rng.randint(scale // 2 + 1, scale) for _ in range(2))
    return rng.choice(
        (
            f"{a} * {x} + {b} * {y} + {c} * {z} <= {rng.randint(0, 15)}",
            f"{large} * {x} - {large + a} * {y} + {z} {rng.choice(('<=', '=', '>='))} {b}",
            f"{large} * {x} + {other} * {y} <= {2 * large + other - rng.randint(0, 2)}",
            f"{x} + {a} <= {large} * bool2int({y} > {rng.randint(0, 3)})",
            f"alldifferent([{x}, {y}, {z}])",
            f"{x} + {a} <= {y} \\/ {y} + {b} <= {z}",
            f"{x} * {y} {rng.choice(('<=', '!=', '>='))} {z} + {a}",
            f"({x} - 2) {rng.choice(('div', 'mod'))} {rng.choice((2, 3, -2))} != {y} - 2",
            f"{[rng.randint(0, 4) for _ in range(5)]}[{x} + 1] <= {y}",
            f"max({x}, {y}) >= {z} + {rng.randint(0, 2)}",
            f"cumulative([{x}, {y}, {z}], [2, 1, 2], [1, 2, 1], 2)",
        )
    )


def random_text(rng):
    """Some have coefficients that are large enough for a MIP solver's tolerance to matter."""
    size, scale = rng.randint(3, 5), 10 ** rng.choice((1, 1, 3, 5, 6, 7, 8))
    lines = ['include "globals.mzn";', f"array[1..{size}] of var 0..4: x;"]
    lines += [f"constraint {_constraint(rng, size, scale)};" for _ in range(rng.randint(2, 5))]
    terms = " + ".join(f"{rng.randint(-9, 9)} * x[{each + 1}]" for each in range(size))
    goal = rng.choice((f"minimize {terms}", f"maximize {terms}") * 2 + ("satisfy",))
    return "\n".join([*lines, f"solve {goal};\n"])


def expected_of(path):
    """Each solution's values, if the compiler left any, and its objective."""
    flat = path.with_suffix(".fzn")
    command = ["minizinc", "-c", "--solver", "gecode", "-G", "std", "--fzn", flat, "-O-", path]
    subprocess.run(command, capture_output=True, check=True)
    return {(each.get("x"), each.get(OBJECTIVE)) for each in map(dict, expected_solutions(fznopt.read(flat)))}


def _fault(text, expected, done, is_exact):
    shown = re.findall(r"x = \[(.*)\];\n(?:_objective = (-?\d+);)?", done.stdout)
    found = [(tuple(map(int, x.split(","))), int(value) if value else None) for x, value in shown]
    if any(each not in expected and (None, each[1]) not in expected for each in found):
        return "false solution"
    is_proved = "==========" in done.stdout or "UNSATISFIABLE" in done.stdout
    if "satisfy" in text or not expected:
        if is_proved and expected and not found:
            return "false proof"
        return "no answer" if is_exact and not (found or is_proved) else None
    sign = 1 if "minimize" in text else -1
    costs = [sign * value for _, value in found]
    if costs != sorted(set(costs), reverse=True):
        return "objective did not improve"
    if is_proved and costs[-1:] != [min(sign * value for _, value in expected)]:
        return "false proof"
    return "no answer" if is_exact and not is_proved else None


def random_portfolio(seed, choices=SOLVERS):
    """Returns the breach, if any, and the winning solver. Raises TooLarge."""
    rng = Random(seed)
    text, solvers = random_text(rng), rng.sample(choices, min(len(choices), rng.choice((1, 1, 2, 2, 9))))
    flags = ["-s", "-p", rng.choice((1, 5)), *["-i"] * ("satisfy" not in text and rng.random() < 0.6)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mzn")
        path.write_text(text)
        expected = expected_of(path)
        shown = "--output-mode", "dzn", "--output-objective"
        done = solve_auto(
            path, *flags, *shown, solvers=",".join(solvers), env={**os.environ, "TMPDIR": folder}
        )
    # Only the SAT solver and CP-SAT must answer whatever the size of the numbers.
    is_exact = not re.search(r"\d{6}", text) or not {"sat", "cp-sat", "embedded-cp-sat"}.isdisjoint(solvers)
    is_exact &= not ({*solvers} <= {"highs", "coin-bc"} and "proves nothing here" in done.stderr)
    fault = _fault(text, expected, done, is_exact) or ("warning" if "CONTRADICTION" in done.stderr else None)
    fault = fault or ("process left behind" if processes_that_stay(folder) else None)
    if fault:
        return Breach(fault, f"{solvers} {flags}\n{text}{done.stderr}{done.stdout[-600:]}"), None
    winner = re.search(r'fznoptSolver="(.*)"', done.stdout)
    return None, winner[1] if winner else "nobody"
