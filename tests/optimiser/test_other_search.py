"""`fznopt --search NAME`, checked with the solver that each search is for."""

import subprocess
from random import Random

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.optimiser.decisions import decisions
from fznopt.optimiser.other_search import with_search
from fznopt.solvers.known import TARGETS
from fznopt.verify.edits import Subject
from fznopt.verify.outputs import OBJECTIVE
from fznopt.verify.solver import Run
from tests.support.contract import expected_solutions, solver_difference
from tests.support.effort import samples
from tests.support.races import with_objective
from tests.support.random_models import random_case
from tests.support.solvers import solve

pytestmark = pytest.mark.sampled

STRATEGIES = {name: solver.searches for name, solver in TARGETS.items()}
SEARCHES = [(solver, name) for solver, table in STRATEGIES.items() for name in table]
NAMES = ",".join(f"x{i}" for i in range(12))
# Neighbourhoods of one solution seldom hold another: all the variables must move together.
CHAIN = (
    "".join(f"var 0..3: x{i} :: output_var;\n" for i in range(12))
    + "var 0..36: total :: output_var;\n"
    + "".join(f"constraint int_le(x{i}, x{(i + 1) % 12});\n" for i in range(12))
    + f"constraint int_lin_eq({[1] * 12 + [-1]}, [{NAMES}, total], 0);\nsolve maximize total;\n"
)


def rewrite(tmp_path, text, *flags):
    (tmp_path / "in.fzn").write_text(text)
    command = ["fznopt", tmp_path / "in.fzn", "-o", tmp_path / "out.fzn", *flags]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(("solver", "name"), SEARCHES)
def test_a_proof_is_never_false(tmp_path, solver, name):
    assert rewrite(tmp_path, CHAIN, "-O0", "--target", solver, "--search", name).returncode == 0
    assert "_search" in (tmp_path / "out.fzn").read_text() or name == "activity"
    outcome = solve(tmp_path / "out.fzn", solver, ["-t", 500])
    assert outcome.solutions and (outcome.status == "complete" or not STRATEGIES[solver][name].is_complete)
    assert outcome.status != "complete" or outcome.solutions[-1]["total"] == 36


@pytest.mark.parametrize(("solver", "name"), SEARCHES)
def test_random_models_keep_their_solutions_and_their_optimum(solver, name):
    checked = 0
    for seed in range(16):
        model = with_objective(random_case(seed, solver)[0], Random(seed))
        if model.solve.goal == "satisfy" or solver_difference(model, expected_solutions(model), solver):
            continue
        expected = expected_solutions(model)
        optimised, report = fznopt.optimise(model, fznopt.Options(level=0, target=solver))
        text = Subject("", with_search(optimised, name, report)).as_written().decode()
        is_complete = STRATEGIES[solver][name].is_complete
        run = Run.of(solve(text, solver, ["-a"] if is_complete else ["-a", "-t", 100]).stdout)
        assert run.solutions() <= expected and (run.finished or not is_complete), text
        if run.finished:
            best = min if model.solve.goal == "minimize" else max
            found, wanted = ([dict(each)[OBJECTIVE] for each in side] for side in (run.solutions(), expected))
            assert best(found, default=None) == best(wanted, default=None), text
        checked += 1
        if checked == samples(12):
            break
    assert checked >= samples(6)


def test_decisions_are_what_no_constraint_defines():
    model = parse(
        "var 0..5: a; var 0..5: b; var 0..10: sum; var bool: less; var 2..2: two;"
        "constraint int_lin_eq([1, 1, -1], [a, b, sum], 0); constraint int_lt_reif(a, b, less);"
        "solve maximize sum;"
    )
    assert [each.name for each in decisions(model)] == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (CHAIN, ["--target", "chuffed", "--search", "wdeg"], "not a search for the target chuffed"),
        (CHAIN.replace("maximize total", "satisfy"), ["--search", "lns"], "needs an objective"),
        (CHAIN, ["--search", "best"], "invalid choice"),
    ],
    ids=["other solver", "no objective", "unknown"],
)
def test_a_search_that_does_not_fit_is_refused(tmp_path, text, flags, message):
    done = rewrite(tmp_path, text, *flags)
    assert done.returncode and message in done.stderr and not (tmp_path / "out.fzn").exists()


@pytest.mark.parametrize("name", STRATEGIES["gecode"])
@pytest.mark.parametrize("order", ["{search},{relax},{restart}", "{restart},{relax},{search}", "{relax}"])
def test_the_models_own_neighbourhoods_go_even_from_within_a_sequence(tmp_path, name, order):
    search = "int_search([restart_x,y],input_order,indomain_min,complete)"
    nested = order.format(
        search=search, relax="relax_and_reconstruct([restart_x,y],50)", restart="restart_luby(7)"
    )
    text = (
        "var 1..5: restart_x; var 1..5: y; var 2..9: total :: output_var;\n"
        "constraint int_lin_eq([1,1,-1],[restart_x,y,total],0);\n"
        f"solve :: {search} :: seq_search([{nested}]) maximize total;"
    )
    assert rewrite(tmp_path, text, "-O0", "--target", "gecode", "--search", name).returncode == 0
    is_complete = STRATEGIES["gecode"][name].is_complete
    assert (tmp_path / "out.fzn").read_text().count("relax_and_reconstruct") == (not is_complete)
    outcome = solve(tmp_path / "out.fzn", "gecode", ["-t", 10_000 if is_complete else 200])
    assert outcome.solutions and (
        not is_complete or (outcome.status, outcome.solutions) == ("complete", [{"total": 9}])
    )
