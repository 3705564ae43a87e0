"""The journal has every change, under the name of a rule."""

import ast
from pathlib import Path

import pytest

import fznopt
from fznopt.blame.replay import Replay
from fznopt.flatzinc.reader import parse
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import target_for
from fznopt.terms import nodes
from fznopt.terms.identity import shape_of
from tests.support.random_models import random_case

PACKAGE = Path(fznopt.__file__).parent


def replayed(model, options):
    replay = Replay()
    problem, report = optimise_problem(model, options, target_for(model, options), listen=replay.follow)
    return problem, report, replay


def said(node):
    return node.args, node.result, node.half, shape_of(node)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_the_steps_lead_from_the_rebuilt_problem_to_the_result(first):
    stages = set()
    for seed in range(first, first + 100):
        problem, _, replay = replayed(*random_case(seed))
        stages |= {step.stage for step in replay.steps}
        assert [step.stage for step in replay.steps if not step.rule] == [], seed
        if problem.unsatisfiable:
            continue
        count = len(replay.steps)
        found = {number: said(node) for number, node in replay.nodes_after(count).items()}
        assert found == {node.number: said(node) for node in problem.live()}, seed
        domains = replay.domains_after(count)
        for ref in {ref for node in problem.live() for ref in (*node.args, node.result)}:
            assert domains[ref >> 1] == problem.domains[ref & ~1], seed
    assert len(stages) > 15


def test_listening_changes_neither_the_result_nor_the_counts():
    for seed in range(40):
        model, options = random_case(seed)
        heard, report, _ = replayed(model, options)
        unheard, plain_report = optimise_problem(model, options, target_for(model, options))
        assert list(map(said, heard.live())) == list(map(said, unheard.live()))
        assert [each.rules for each in report.passes.values()] == [
            each.rules for each in plain_report.passes.values()
        ]


def test_a_step_knows_the_input_constraints_behind_it():
    model = parse("""
        var 0..9: a :: output_var; var 0..9: b :: output_var; var 0..9: c :: output_var;
        var 0..9: d :: output_var; var 0..9: e :: output_var;
        constraint int_lin_le([1,2],[a,b],12);
        constraint int_lin_le([1,3],[d,e],12);
        constraint int_eq(b,c);
        constraint int_lin_le([1,2],[a,c],12);
        solve satisfy;""")
    _, _, replay = replayed(model, fznopt.Options(level=1))
    (step,) = [step for step in replay.steps if step.rule == "duplicates dropped"]
    assert (step.stage, step.inputs()) == ("identical-cse", [0, 2, 3])
    assert len(step.read) == 1 and [change.new for change in step.changes] == [None]


def test_only_the_problem_writes_to_what_a_node_says():
    kinds = [each for each in vars(nodes).values() if isinstance(each, type) and issubclass(each, nodes.Node)]
    # `queued` belongs to whoever is working through the nodes, and `origin` only says how to write one.
    fields = {field for kind in kinds for field in kind.__slots__} - {"queued", "origin"}
    writers = {
        path.relative_to(PACKAGE).as_posix()
        for package in ("terms", "kinds", "optimiser", "explain", "sat", "cp_sat", "blame")
        for path in (PACKAGE / package).rglob("*.py")
        for target in ast.walk(ast.parse(path.read_text()))
        if isinstance(target, ast.Attribute) and isinstance(target.ctx, ast.Store) and target.attr in fields
        if ast.unparse(target.value) not in ("self", "constraint", "row", "copy", "definition")
    }
    # Rebuilding and decomposing finish each node before they enter it.
    assert writers == {"terms/problem.py", "optimiser/rebuild/graph.py", "kinds/parts.py"}
