"""MIP solvers and the portfolio, by every route."""

import json
import subprocess

import pytest

import fznopt
from fznopt.compare.results import read_results
from tests.support.solvers import parse_output

MODEL = """
int: n;
array[1..n] of var 0..3: x;
constraint sum(i in 1..n)(i * x[i]) <= 11 /\\ (x[1] = 0 \\/ x[2] = 0);
solve maximize sum(i in 1..n)((i + 1) * x[i]);
output ["worth \\(sum(i in 1..n)((i + 1) * x[i]))\\n"];
"""
ANSWER = "worth 16\n----------\n==========\n"


def run(*arguments):
    return subprocess.run(["fznopt", *map(str, arguments)], capture_output=True, text=True, timeout=120)


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "model.mzn"
    path.write_text(MODEL)
    return path


@pytest.mark.parametrize("solver", ["highs", "coin-bc"])
def test_a_mip_solver_solves_a_model(model, solver):
    done = run("solve", model, "-D", "n=4", "--solver", solver)
    assert (done.stdout, done.stderr) == (ANSWER, "")


def test_a_mip_solver_verifies_and_is_given_only_linear_constraints(model, tmp_path):
    assert run(model, "-D", "n=4", "--solver", "highs", "-o", tmp_path / "out.fzn").returncode == 0
    assert {each.name for each in fznopt.read(tmp_path / "out.fzn").constraints} <= {
        "int_lin_eq",
        "int_lin_le",
    }
    done = run("verify", model, "-D", "n=4", tmp_path / "out.fzn", "--solver", "highs", "--pins", 1)
    assert done.returncode == 0 and "proved optimum 16" in done.stdout


@pytest.mark.parametrize("solver", ["fznopt-highs", "fznopt-auto"])
def test_a_registered_solver(minizinc, model, solver):
    # MiniZinc adds an empty line after a solver that reads models.
    assert minizinc("--solver", solver, model, "-Dn=4") in (ANSWER, ANSWER + "\n")


def test_the_portfolio_gets_the_flags_that_minizinc_keeps_from_it(minizinc, model, tmp_path):
    settings = tmp_path / "ide.mpc"
    settings.write_text(
        json.dumps({"solver": "fznopt-auto", "intermediate-solutions": True, "time-limit": 60000})
    )
    printed = minizinc(
        "--json-stream", settings, "--fznopt-solvers", "gecode", "-s", "-O2", model, "-D", "n=4"
    )
    kinds = [json.loads(line)["type"] for line in printed.strip().splitlines()]
    assert kinds.count("solution") > 1 and '"fznoptSolver": "gecode"' in printed


def test_the_portfolio_in_minizinc_python(minizinc, model):
    import minizinc as package

    instance = package.Instance(package.Driver.find() and package.Solver.lookup("fznopt-auto", refresh=True))
    instance.add_file(model)
    instance["n"] = 4
    result = instance.solve(processes=1, random_seed=3, free_search=True)
    assert (result.status, result.objective) == (package.Status.OPTIMAL_SOLUTION, 16)


def test_compare_sets_the_portfolio_against_each_solver(model, tmp_path):
    model.write_text(MODEL + "n = 4;")
    done = run("compare", model, "-c", "auto", "-c", "highs+race", "-t", 30, "-o", tmp_path / "out")
    runs = read_results(tmp_path / "out" / "results.jsonl").runs.values()
    assert [(each.status, each.objective) for each in runs] == [("optimal", 16)] * 3
    assert "auto against highs" in done.stdout


@pytest.mark.parametrize("solver", ["highs", "coin-bc"])
def test_a_tolerance_gives_no_false_answer(tmp_path, solver):
    """Any `made` above 0 needs `open`, so the least cost is 1,001."""
    path = tmp_path / "big-m.fzn"
    path.write_text(
        "var 0..1: open :: output_var;\nvar 0..1000000000000: made :: output_var;\n"
        "var 0..1000000000000: bought :: output_var;\nvar int: cost :: output_var;\n"
        "constraint int_lin_le([1,-1000000000000],[made,open],0);\n"
        "constraint int_lin_le([-1,-1],[made,bought],-1);\n"
        "constraint int_lin_eq([1000,1,5000,-1],[open,made,bought,cost],0);\nsolve minimize cost;\n"
    )
    done = run("solve", path, "--solver", solver)
    outcome = parse_output(done.stdout)
    assert done.returncode == 0 and outcome.status != "error"
    assert all(each["cost"] >= 1001 for each in outcome.solutions)
    assert (outcome.status, outcome.solutions[-1]["cost"]) == ("complete", 1001)  # by the SAT solver


@pytest.mark.parametrize("solver", ["highs", "auto:highs,coin-bc"])
def test_highs_proves_no_false_optimum_with_floats(model, solver):
    """HiGHS 1.14.0 alone proves 35."""
    model.write_text(
        "var 0.0..9.0: bought; var 0..9: made; constraint bought + made >= 6.5;"
        "solve minimize 4 * bought + 5 * made;"
    )
    done = run("solve", model, "--solver", solver, "--output-objective")
    assert done.returncode == 0 and done.stdout.endswith("_objective = 26.0;\n----------\n==========\n")
