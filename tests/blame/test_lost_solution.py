"""`--watch-solution` names the rule that loses a solution, and blames none that does not."""

import subprocess

import pytest

from fznopt import FznoptError, Options
from fznopt.blame.lost_solution import allows, losing_step, watch
from fznopt.blame.replay import Replay
from fznopt.flatzinc.reader import parse
from fznopt.optimiser import stages
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import target_for
from fznopt.terms.nodes import Sum
from fznopt.verify.enumerate import solutions
from fznopt.verify.evaluator import CannotEvaluate
from tests.support.random_models import random_case

TEXT = """var 1..4: x :: output_var; var 1..4: y :: output_var; var 1..4: z :: output_var;
constraint int_le(2,z);
constraint int_lin_le([1,1],[x,y],5);
solve satisfy;"""


def cases(seeds):
    for seed in seeds:
        model, options = random_case(seed)
        try:
            found = solutions(model, node_limit=2000)
        except CannotEvaluate:
            continue
        replay, options = Replay(), options._replace(keep="solutions")
        optimise_problem(model, options, target_for(model, options), listen=replay.follow)
        yield seed, model, found, replay


def test_the_replayed_problem_starts_and_ends_with_the_models_solutions():
    checked = 0
    for seed, _, found, replay in cases(range(120)):
        try:
            ends = [solutions(replay.model_after(count), node_limit=5000) for count in (0, len(replay.steps))]
        except CannotEvaluate:
            continue
        assert ends == [found, found], seed
        checked += bool(found)
    assert checked > 30


def test_no_single_step_loses_a_solution():
    checked = 0
    for seed, _, found, replay in cases(range(40)):
        for count in range(len(replay.steps)) if found else ():
            assert allows(replay.model_after(count), min(found, key=str)), (seed, count)
            checked += 1
    assert checked > 300


@pytest.fixture
def faulty_affine(monkeypatch):
    def tighten(problem, _):
        for node in problem.live_of(Sum):
            if node.rhs == 5:
                problem.step("sums tightened")
                problem.rewrite_sum(node, node.terms(), 4)

    passes = [each._replace(run=tighten) if each.name == "affine" else each for each in stages.PASSES]
    monkeypatch.setattr(stages, "PASSES", passes)


def test_the_faulty_rule_is_named_with_its_input_constraint(faulty_affine, tmp_path):
    assert losing_step(parse(TEXT), Options(), (("x", 1), ("y", 3), ("z", 2))) is None
    (tmp_path / "known").write_text("x = 2;\ny = 3;\nz = 2;\n----------\n")
    with pytest.raises(FznoptError, match=r"pass affine .* 'sums tightened'.* constraints 2 \(int_lin_le\)$"):
        watch(parse(TEXT), Options(), str(tmp_path / "known"))


@pytest.mark.parametrize(
    ("printed", "flags", "code", "message"),
    [
        ("x = 2;\r\ny = 3;\r\nz = 4;\r\n----------", [], 0, "the passes keep the solution"),
        ("x = 2;\ny = 3;\nz = 4;\n----------\n", ["--keep", "optimum"], 0, "allows, the pass dual-fixing"),
        ("x = 4;\ny = 3;\nz = 4;\n----------\n", [], 1, "known: this is not a solution of the input"),
        ("w = 4;\n----------\n", [], 1, "known: w is not an output"),
        ("x = 4;\n", [], 1, "known: no solution here"),
    ],
)
def test_the_flag(tmp_path, printed, flags, code, message):
    (tmp_path / "in.fzn").write_text(TEXT)
    (tmp_path / "known").write_bytes(printed.encode())
    command = ["fznopt", "in.fzn", "-o", "out.fzn", "--watch-solution", "known", *flags]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, (tmp_path / "out.fzn").exists()) == (code, code == 0)
    assert message in done.stderr
