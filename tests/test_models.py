"""The bundled models compile, have their known answers, and keep them when optimised."""

import csv
import functools
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

import pytest

import fznopt
from fznopt.flatzinc.model import elements
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support.solvers import solve

pytestmark = pytest.mark.sampled

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "mzn_models"
with (MODELS / "instances.csv").open() as table:
    INSTANCES = {(row["problem"], Path(row["data_file"]).stem): row for row in csv.DictReader(table)}


@functools.cache
def compiled(instance, solver="gecode"):
    row = INSTANCES[instance]
    command = ["minizinc", "-c", "--solver", solver, "--no-output-ozn", "--output-fzn-to-stdout"]
    done = subprocess.run(
        [*command, row["model"], row["data_file"]], cwd=MODELS, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


solved = functools.cache(solve)


def answer(flatzinc, solver="gecode"):
    """All the solutions, or the optimum."""
    outcome = solved(flatzinc, solver)
    assert outcome.status in ("complete", "unsatisfiable")
    if parse(flatzinc).solve.goal == "satisfy":
        return outcome.solution_set
    last = outcome.solutions[-1]
    return last["mark"][-1] if "mark" in last else last.get("army", last.get("links"))


@pytest.mark.parametrize("instance", INSTANCES, ids="-".join)
def test_optimising_keeps_the_answer(instance):
    optimised = to_text(fznopt.optimise(parse(compiled(instance)), fznopt.Options(target="gecode")).model)
    expected = answer(compiled(instance))
    assert expected is not None
    assert answer(optimised) == expected


@pytest.mark.parametrize(
    ("instance", "known"),
    [
        (("queens", "8"), 92),
        (("bibd", "6-3-2"), 1),
        (("bibd", "8-4-3"), 92),
        (("brent", "1x2x2-3"), 0),  # a vector times a 2x2 matrix takes four multiplications
        (("molnar", "2-5"), 0),
    ],
)
def test_known_solution_counts(instance, known):
    assert len(answer(compiled(instance))) == known


@pytest.mark.parametrize(
    ("instance", "known"),
    [
        (("golomb", "6"), 17),
        (("golomb", "7"), 25),
        (("peaceable_armies", "4"), 2),
        (("peaceable_armies", "5"), 4),
    ],
)
def test_known_optima(instance, known):
    assert answer(compiled(instance)) == known


def test_the_implied_bibd_constraints_lose_no_design():
    assert answer(compiled(("bibd_implied", "7-3-2"))) == answer(compiled(("bibd", "7-3-2")))


def test_the_naive_golomb_model_has_four_term_disequalities():
    constraints = parse(compiled(("golomb", "6"))).constraints
    assert any(c.name == "int_lin_ne" and len(elements(c.args[1])) == 4 for c in constraints)


@pytest.mark.parametrize("instance", [("bibd", "7-3-2"), ("killer_sudoku", "9x9-09")], ids="-".join)
def test_optimising_keeps_the_answer_under_chuffed(instance):
    optimised = fznopt.optimise(parse(compiled(instance, "chuffed")), fznopt.Options(target="chuffed")).model
    # An introduced name for the matrix depends on the library.
    found, expected = answer(to_text(optimised), "chuffed"), answer(compiled(instance))
    assert {matrix for ((_, matrix),) in found} == {matrix for ((_, matrix),) in expected}


def test_the_data_files_are_what_the_generator_writes(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/generate_instances.py", "--output", tmp_path], check=True)
    written, committed = (
        {p.relative_to(d): p.read_text() for p in d.rglob("*.dzn")} for d in (tmp_path, MODELS)
    )
    assert written == committed


def for_gecode(problem, data):
    model, data_file = MODELS / problem / f"{problem}.mzn", MODELS / problem / f"{data}.dzn"
    command = ["minizinc", "-c", "--solver", "gecode", "--no-output-ozn", "--output-fzn-to-stdout"]
    return subprocess.run([*command, model, data_file], capture_output=True, text=True, check=True).stdout


def test_shaving_fixes_two_rows_of_a_design_whose_probes_cost_more_than_the_credit():
    model = fznopt.optimise(parse(for_gecode("bibd", "10-3-8")), fznopt.Options(target="gecode")).model
    (matrix,) = [array for array in model.arrays if array.shape]
    values = [cell if type(cell) is int else cell.value for cell in matrix.elements[:240]]
    assert values[:120] == [0] * 84 + [1] * 36
    assert values[120:] == [0] * 56 + [1] * 28 + [0] * 28 + [1] * 8


def node_gain(problem, data):
    text = for_gecode(problem, data)
    after = to_text(fznopt.optimise(parse(text), fznopt.Options(target="gecode")).model)
    plain, optimised = (solve(version, flags=()) for version in (text, after))
    assert plain.solutions == optimised.solutions
    return plain.statistics["nodes"] / optimised.statistics["nodes"]


@pytest.mark.parametrize(
    ("problem", "instances", "least"),
    [
        ("bibd", ["7-3-5", "8-4-6", "9-3-3"], 6),
        ("killer_sudoku", ["9x9-01", "9x9-05"], 10),
        ("golomb", ["8"], 5),
        ("sonet", ["5-3"], 150),
    ],
)
def test_the_papers_gains_stand_with_default_options(problem, instances, least, each_minizinc):
    assert geometric_mean(node_gain(problem, data) for data in instances) >= least
