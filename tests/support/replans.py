"""Random models with goals in order and a start, judged by the list of all their solutions."""

import re
import tempfile
from pathlib import Path
from random import Random

from tests.support.contract import Breach, TooLarge
from tests.support.portfolios import expected_of, random_text, run_solve


def _fault(possible, costs, given, stays_close, done, is_exact):
    found = [tuple(map(int, each.split(","))) for each in re.findall(r"x = \[(.*)\];", done.stdout)]
    if not possible.issuperset(found):
        return "false solution"
    if [*map(costs, found)] != sorted({*map(costs, found)}, reverse=True):
        return "did not improve"
    if given in possible and found and not stays_close and found[0] != given:
        return "did not start from the plan"
    if "UNSATISFIABLE" in done.stdout:
        return "false proof" if possible else None
    if "==========" in done.stdout:
        return None if costs(found[-1]) == min(map(costs, possible)) else "false proof"
    return "no proof" if is_exact else None


def random_replan(seed, choices):
    """Returns the breach, if any, and what was tried. Raises TooLarge."""
    rng = Random(seed)
    rules = random_text(rng).rpartition("solve")[0]
    size = int(re.search(r"1\.\.(\d)", rules)[1])
    goals = [
        (rng.choice((1, -1)), [rng.randint(-2, 2) for _ in range(size)]) for _ in range(rng.randint(1, 3))
    ]
    solver, has_start = rng.choice(("auto", *choices)), rng.random() < 0.7
    stays_close = has_start and rng.random() < 0.5
    listed = [f"{'min' if s > 0 else 'max'}_goal(sum (i in 1..{size}) ({w}[i] * x[i]))" for s, w in goals]
    text = f'{rules}include "experimental.mzn"; solve :: goal_hierarchy([{",".join(listed)}]) satisfy;'
    with tempfile.TemporaryDirectory() as folder:
        path, plan = Path(folder, "model.mzn"), Path(folder, "plan.dzn")
        path.write_text(rules + "solve satisfy;")
        possible = {x for x, _ in expected_of(path)}
        if None in possible:  # the compiler has left nothing to search
            raise TooLarge
        given = (
            rng.choice([tuple(rng.choices(range(5), k=size)), *sorted(possible)[-1:]]) if has_start else ()
        )
        path.write_text(text)
        plan.write_text(f"x = {[*given]};")
        flags = [
            "--solver",
            solver,
            "-i",
            *["--start-from", plan] * has_start,
            *["--stay-close"] * stays_close,
        ]
        done = run_solve(path, *flags)

    def costs(x):
        changes = stays_close * sum(a != b for a, b in zip(x, given))
        return changes, *(sign * sum(a * v for a, v in zip(weights, x)) for sign, weights in goals)

    is_exact = not re.search(r"\d{6}", text) or solver in ("auto", "sat", "embedded-cp-sat")
    is_exact &= not (solver == "highs" and "proves nothing here" in done.stderr)
    fault = _fault(possible, costs, given, stays_close, done, is_exact)
    if fault := fault or ("warning" if "CONTRADICTION" in done.stderr else None):
        return Breach(fault, f"{flags} {given}\n{text}\n{done.stderr}{done.stdout[-600:]}"), None
    return None, "stay close" if stays_close else "start" if has_start else "goals"
