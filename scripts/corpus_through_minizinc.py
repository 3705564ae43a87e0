"""Run each problem of CORPUS/one-each.csv through `minizinc`, with the plain solver and with its fznopt twin.

The twin runs once on the optimised file alone, and once as a race. The exit code is 1 if it aborts where the
plain solver does not, does not optimise, or contradicts it.
"""

from __future__ import annotations

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

from corpus_models import Item, Outcome, add_corpus_arguments, check_all, model_items

# The solvers' own flags: under `-t` the wrapper would cut its work short.
_TIME_FLAGS = {"gecode": "-time", "chuffed": "--time-out"}
_PATIENCE = 60  # seconds for compiling and optimising, and for a solver that overruns
_HIGHS_SEEDS = 4
_FAULTS = ("aborted", "not optimised", "contradiction")


class Answer(NamedTuple):
    status: str  # as MiniZinc names it, or SATISFIED, UNKNOWN or ERROR
    cost: float | None  # the last objective, turned so that less is better
    solutions: int
    optimised: bool
    complaint: str

    def __str__(self) -> str:
        return self.status + ("" if self.cost is None else f" at cost {self.cost}")


def _output(command: list[str], seconds: float) -> tuple[str, str, bool]:
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, start_new_session=True) as process:
        try:
            return *process.communicate(timeout=seconds), bool(process.returncode)
        except subprocess.TimeoutExpired:
            # The driver passes this on to the solver, which has a process group of its own.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
            return *process.communicate(), False


def _messages(stream: str) -> Iterator[dict[str, Any]]:
    decoder, rest = json.JSONDecoder(), stream.lstrip()
    while rest:
        try:
            message, end = decoder.raw_decode(rest)
        except ValueError:
            return  # cut off by the signal
        yield message
        rest = rest[end:].lstrip()


def answer(item: Item, twin: bool, seconds: float, races: bool = False, seed: int | None = None) -> Answer:
    limit = str(round(1000 * seconds))
    if races:
        flags = ["--solver-time-limit", limit, *["-r", str(seed)] * (seed is not None)]
    else:
        flags = ["--fzn-flags", f"{'--strict ' * twin}{_TIME_FLAGS[item.solver]} {limit}"]
    command = ["minizinc", "--solver", "fznopt-" * twin + item.solver, *flags, "-s"]
    command += ["--json-stream", "--output-mode", "json", "--output-objective", *map(str, item.files)]
    stdout, stderr, failed = _output(command, seconds + _PATIENCE)
    status, objective, solutions, figures = "", None, 0, {}
    for message in _messages(stdout):
        if message["type"] == "solution":
            solutions += 1
            objective = message["output"].get("json", {}).get("_objective")
        elif message["type"] == "status":
            status = message["status"]
        elif message["type"] == "statistics":
            figures.update(message["statistics"])
        elif message["type"] == "error":
            stderr += message.get("message", "")
    status = "ERROR" if failed else status or ("SATISFIED" if solutions else "UNKNOWN")
    cost = -objective if objective is not None and figures.get("method") == "maximize" else objective
    status = "ERROR" if "CONTRADICTION" in stderr else status
    return Answer(status, cost, solutions, figures.get("fznoptApplied") == 1, " ".join(stderr.split())[-200:])


def contradicts(first: Answer, second: Answer) -> bool:
    if first.status == "UNSATISFIABLE":
        return second.solutions > 0
    if first.status != "OPTIMAL_SOLUTION" or first.cost is None or second.cost is None:
        return False
    return second.cost < first.cost


def check(item: Item, seconds: float) -> Outcome:
    plain, twin = answer(item, False, seconds), answer(item, True, seconds)
    raced = answer(item, True, seconds, races=True)
    seen = f"{plain}; with fznopt {twin}; in a race {raced}"
    for each in twin, raced:
        if each.status == "ERROR":
            return ("both abort", plain.complaint) if plain.status == "ERROR" else ("aborted", each.complaint)
    if any(contradicts(*pair) for pair in permutations((plain, twin, raced), 2)):
        return "contradiction", seen
    if not twin.optimised:
        return "not optimised", seen
    proved = plain.status == twin.status and plain.status in ("OPTIMAL_SOLUTION", "UNSATISFIABLE")
    return "same proof" if proved else "consistent", seen


def check_highs(item: Item, seconds: float) -> Outcome:
    """A false proof of its own comes and goes with the seed."""
    highs = item._replace(solver="highs")
    answers = [answer(highs, True, seconds, races=True, seed=seed) for seed in range(_HIGHS_SEEDS)]
    answers.append(answer(item, False, seconds))
    is_contradicted = any(contradicts(*pair) for pair in permutations(answers, 2))
    verdict = "aborted" if any(each.status == "ERROR" for each in answers[:-1]) else "consistent"
    return "contradiction" if is_contradicted else verdict, "; ".join(map(str, answers))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_arguments(parser, 2)
    parser.add_argument("--highs", action="store_true", help="set fznopt-highs against Chuffed instead")
    args = parser.parse_args()
    items = [item for item in model_items(args.corpus) if item.solver == "chuffed" or not args.highs]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["fznopt", "install-solvers", "--dir", folder], check=True, capture_output=True)
        os.environ["MZN_SOLVER_PATH"] = folder
        tally = check_all(
            partial(check_highs if args.highs else check, seconds=args.solver_time), items, args
        )
    return int(any(tally[fault] for fault in _FAULTS))


if __name__ == "__main__":
    sys.exit(main())
