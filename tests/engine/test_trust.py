"""Models on which some solver's word is worth nothing. Line 1 of each file in trust/ has the right answer."""

import re
import subprocess
from pathlib import Path

import pytest

from fznopt.engine.standing import Standing, standing_of
from fznopt.engine.workers.audit import hidden_variable
from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import parse
from fznopt.solvers.known import solver_behind
from fznopt.verify.solution import is_solution
from tests.support.numeric_models import random_numeric_run
from tests.support.portfolios import SOLVERS, run_solve

FOLDER = Path(__file__).with_name("trust")
CASES = sorted(FOLDER.iterdir())
FLOATS = "var 0.0..1.0: x;\nconstraint float_le(0.5,x);"
CLAIMS = "==========", "=====UNSATISFIABLE=====", "=====UNBOUNDED====="


def is_right(path, printed):
    expected = path.read_text().splitlines()[0].removeprefix("% expect: ")
    if expected.startswith("a solution"):
        values = {name: int(value) for name, value in re.findall(r"(\w+) = (\d+);", printed)}
        return bool(values) and values["x"] ** 2 == values["y"] >= 40000**2
    if optimum := re.match(r"optimum (\w+) = (.*)", expected):
        values = re.findall(rf"{optimum[1]} = (.*);", printed)
        return printed.endswith("==========\n") and float(values[-1]) == pytest.approx(float(optimum[2]))
    return printed.endswith(f"====={expected.upper()}=====\n")


@pytest.mark.parametrize("cores", [1, 2])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_default_proves_the_right_answer(path, cores):
    done = run_solve(path, "-p", cores)
    assert is_right(path, done.stdout) and "CONTRADICTION" not in done.stderr, done


@pytest.mark.parametrize("solver", ["gecode", "chuffed", "highs", "coin-bc", "embedded-cp-sat"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_one_solver_is_right_or_makes_no_claim(path, solver):
    done = run_solve(path, "--solver", solver, "-t", 3000)
    has_claim = any(claim in done.stdout for claim in CLAIMS)
    assert is_right(path, done.stdout) or (not has_claim and done.stdout + done.stderr), done


def test_cp_sat_makes_no_claim_about_a_domain_that_it_has_cut():
    done = run_solve(FOLDER / "wide-objective.mzn", "--solver", "auto:embedded-cp-sat")
    assert "=====" not in done.stdout and "scale the numbers down" in done.stderr, done


@pytest.mark.parametrize("seed", range(9))
def test_random_models_with_straining_numbers(seed):
    assert random_numeric_run(seed, SOLVERS)[0] is None


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_minizinc_runs_a_file_of_neighbourhoods_and_its_time_limit_ends_it(tmp_path, solver):
    flat = tmp_path / "lns.fzn"
    command = "fznopt", FOLDER / "endless-lns.mzn", "--solver", solver, "-O0", "--search", "lns", "-o", flat
    subprocess.run(command, check=True)
    for command in ["minizinc", "--solver", solver], [f"fzn-{solver}"]:
        done = subprocess.run([*command, "-t", "500", flat], capture_output=True, text=True, timeout=60)
        assert done.returncode == 0 and "----------" in done.stdout, done


@pytest.mark.parametrize(
    ("solver", "items", "expected"),
    [
        ("chuffed", "var 0..400000000: x;", Standing()),
        ("chuffed", "var int: x;", Standing(cut=500_000_000)),
        ("gecode", FLOATS, Standing(is_approximate=True)),
        ("highs", "var 0..1: x;", Standing(is_approximate=True)),
        ("yuck", "var 0..9: x;", Standing()),
        ("yuck", "var int: x;", Standing(cut=999_999)),
    ],
)
def test_standing(solver, items, expected):
    assert standing_of(solver_behind(solver), Outline(f"{items}\nsolve satisfy;\n".encode())) == expected


@pytest.mark.parametrize("items", ["var 0..9: x;\nconstraint int_lin_le([5000000000],[x],1);", FLOATS])
def test_a_solver_that_would_misread_the_file_is_unfit(items):
    assert standing_of(solver_behind("chuffed"), Outline(f"{items}\nsolve satisfy;\n".encode())).unfit


@pytest.mark.parametrize(
    ("constraints", "hidden"),
    [
        ("int_lin_eq([2,-1],[k,u],0)", ""),
        ("int_lin_eq([400,-1],[k,u],0)", "u"),
        ("int_le(k,u)", ""),
        ("int_le(2000,u)", "u"),
        ("int_times(u,u,k)", ""),
        ("int_mod(u,7,k)", "u"),
    ],
)
def test_the_audit_names_a_variable_that_may_lie_beyond_the_cut(constraints, hidden):
    model = parse(f"var 0..3: k; var int: u; constraint {constraints}; solve satisfy;")
    assert hidden_variable(model, 1000, lists_all=False) == hidden


@pytest.mark.parametrize(
    ("constraint", "value", "is_true"),
    [
        ("float_lin_le([1.0,-1e9],[x,copy],0.0)", 0.0, True),
        ("float_lin_le([1.0,-1e9],[x,copy],0.0)", 1e-6, False),
        ("float_lin_eq([3.0],[x],1.0)", 0.333333333333333, True),
        ("float_lt(0.5,x)", 0.5 + 1e-12, False),
        ("float_ne(0.5,x)", 0.500001, True),
    ],
)
def test_no_big_m_hides_in_the_tolerance(constraint, value, is_true):
    model = parse(
        "var 0.0..1e9: x; var 0..1: open; var 0.0..1.0: copy; constraint int2float(open,copy);"
        f"constraint {constraint}; solve satisfy;"
    )
    assert is_solution(model, dict(zip(model.variables, (value, 0, 1e-8)))) == is_true
