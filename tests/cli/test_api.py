"""The Python API: read, optimise, write."""

import gc
import json
import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from fznopt.flatzinc.writer import to_text

DEMO = next((Path(__file__).resolve().parents[2] / "mzn_models" / "demo").glob("*.fzn"))


def test_the_api_writes_what_the_command_does(tmp_path):
    result = fznopt.optimise(fznopt.read(DEMO), fznopt.Options(level=3, target="chuffed"))
    fznopt.write(result.model, tmp_path / "out.fzn")
    command = subprocess.check_output(["fznopt", DEMO, "-q", "-O3", "--target", "chuffed"])
    assert (tmp_path / "out.fzn").read_bytes() == command


def test_optimising_leaves_its_input_and_the_collector_as_they_were():
    model = fznopt.read(str(DEMO))
    before, collecting = to_text(model), gc.isenabled()
    first, second = (to_text(fznopt.optimise(model).model) for _ in range(2))
    assert first == second != before == to_text(model)
    assert gc.isenabled() == collecting


def test_the_report_counts_both_models_and_progress_names_the_stages():
    model, stages = fznopt.read(DEMO), []
    optimised, report = fznopt.optimise(model, progress=stages.append)
    figures = report.figures()
    assert (figures["constraintsBefore"], figures["variablesBefore"]) == (
        len(model.constraints),
        len(model.variables),
    )
    assert figures["constraintsAfter"] == len(optimised.constraints)
    assert json.loads(json.dumps(report.as_json()))["after"]["variables"] == len(optimised.variables)
    assert (stages[0], stages[-1]) == ("rebuilding", "lowering") and "identical-cse" in stages


@pytest.mark.parametrize(
    "option",
    [
        {"level": 9},
        {"target": "x"},
        {"enable": ("x",)},
        {"extract": "x"},
        {"ac_cse": "x"},
        {"heuristic": "x"},
    ],
    ids=str,
)
def test_a_bad_option_raises_the_one_error_type(option):
    with pytest.raises(fznopt.FznoptError, match="unknown .*; choose from"):
        fznopt.optimise(fznopt.read(DEMO), fznopt.Options(**option))


def test_a_missing_file_raises_the_one_error_type(tmp_path):
    with pytest.raises(fznopt.FznoptError, match="missing.fzn"):
        fznopt.read(tmp_path / "missing.fzn")


HIGHS_CALLER = """
import sys, fznopt

def optimise():
    report = fznopt.optimise(fznopt.read(sys.argv[1]), fznopt.Options(target="gecode")).report
    assert report.as_json()["passes"]["surrogate"]["rules"]

def use_highs():
    import highspy
    solver = highspy._core._Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 3)
    solver.addVar(1, 2)
    assert solver.run() == highspy.HighsStatus.kOk

for step in sys.argv[2:]:
    optimise() if step == "optimise" else use_highs() if step == "use" else __import__("highspy")
"""


@pytest.mark.parametrize("steps", ["optimise use optimise", "import optimise use", "use optimise use"])
def test_a_caller_may_use_highs_too(steps):
    model = min((Path(__file__).parents[1] / "optimiser" / "passes" / "fixtures" / "surrogate").glob("*.fzn"))
    subprocess.run([sys.executable, "-c", HIGHS_CALLER, model, *steps.split()], check=True)


def test_the_evaluator_that_a_release_showed_is_still_there():
    from fznopt.verify.enumerate import solutions

    model = fznopt.read(Path(__file__).parents[1] / "cases" / "constant-objective.fzn")
    assert len([dict(solution) for solution in solutions(model)]) == 5
