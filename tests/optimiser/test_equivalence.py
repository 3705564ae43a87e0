"""The optimiser keeps its contract on random models, and on every failure that fuzzing has found."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, reject, settings

import fznopt
from fznopt.flatzinc.model import Constraint, IntSet, Solve, Variable
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.options import Options
from tests.support import regressions
from tests.support.contract import TooLarge, find_breach
from tests.support.effort import samples
from tests.support.random_models import cases, random_case

ROOT = Path(__file__).resolve().parents[2]


def seeded(examples):
    # A seed does not shrink, so failures go to our own shrinker instead.
    return settings(
        max_examples=samples(examples),
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def assert_contract(model, options, solver=None):
    try:
        breach = find_breach(model, options, solver)
    except TooLarge:
        reject()
    assert not breach, f"{breach.detail}\n{regressions.smallest_failure(model, options, solver, breach)}"


@seeded(1000)
@given(cases())
def test_the_evaluator_finds_the_same_solutions(case):
    assert_contract(*case)


@seeded(120)
@given(cases("gecode"))
def test_gecode_finds_the_same_solutions(case):
    assert_contract(*case, "gecode")


@seeded(300)
@given(cases("chuffed"))
def test_chuffed_finds_the_same_solutions(case):
    assert_contract(*case, "chuffed")


def test_every_pass_changes_some_random_model():
    idle = {entry.name for entry in PASSES}
    for seed in range(5000):
        passes = fznopt.optimise(*random_case(seed)).report.as_json()["passes"]
        idle -= {name for name, work in passes.items() if work["rules"]}
        if not idle:
            break
    assert not idle


def test_every_recorded_failure_stays_fixed():
    paths = sorted(regressions.FOLDER.glob("*.fzn"))
    assert paths
    assert not {path.name: breach for path in paths if (breach := find_breach(*regressions.load(path)))}


def test_the_bytes_do_not_depend_on_the_hash_seed():
    program = """
import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support.random_models import random_case
for model, options in map(random_case, range(200)):
    print(to_text(fznopt.optimise(parse(to_text(model)), options).model))
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    )
    assert first.splitlines() == second.splitlines()


def test_the_fuzzer_runs(tmp_path):
    flags = ["--count", "40", "--seed", "1", "--jobs", "1", "--solver-sample", "4", "--output", tmp_path]
    done = subprocess.run([sys.executable, ROOT / "scripts/fuzz.py", *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "40 models; 2 also under Gecode, 2 under Chuffed" in done.stdout


SOUND = """
var 1..3: x :: output_var;
var 1..3: y :: output_var;
var 1..3: z;
constraint int_lt(x,y);
constraint int_le(z,y);
solve :: int_search([z,x],input_order,indomain_min,complete) satisfy;
"""


def break_optimiser(monkeypatch, damage):
    def optimise(model, options):
        broken = parse(to_text(model))
        damage(broken)
        return real(broken, Options(level=0))

    real = fznopt.optimise
    monkeypatch.setattr(fznopt, "optimise", optimise)


def _swap_decisions(model):
    model.solve = parse(SOUND.replace("[z,x]", "[x,z]")).solve


@pytest.mark.parametrize(
    ("damage", "kind"),
    [
        (lambda m: m.constraints.pop(0), "solution gained"),
        (lambda m: m.constraints.append(Constraint("int_ne", (m.variables[0], 2))), "solution lost"),
        (lambda m: setattr(m.variables[0], "annotations", ()), "outputs changed"),
        (lambda m: setattr(m, "solve", Solve()), "search changed"),
        (_swap_decisions, "solution lost"),
        (lambda m: m.variables.append(Variable("n", "int")), "new variable out of range"),
        (lambda m: m.variables.append(Variable("n", "int", IntSet((0, 2**31)))), "new variable out of range"),
        (
            lambda m: m.constraints.append(Constraint("int_le", (m.variables[0], 2**31))),
            "number out of range",
        ),
        (
            lambda m: m.constraints.append(Constraint("array_bool_xor", ((True,),))),
            "unreadable predicate",
        ),
        (lambda m: m.constraints[9], "IndexError in <lambda>"),
    ],
)
def test_the_contract_check_catches_a_broken_optimiser(monkeypatch, damage, kind):
    break_optimiser(monkeypatch, damage)
    assert find_breach(parse(SOUND), Options(target="chuffed")).kind == kind


def test_only_gecode_shows_a_wrong_defined_mark(monkeypatch):
    def mark(model):
        for variable in model.variables[1:]:
            variable.annotations += ("is_defined_var",)

    model = fznopt.read(ROOT / "tests/cases/defined-var-trap.fzn")
    break_optimiser(monkeypatch, mark)
    assert not find_breach(model, Options())
    assert find_breach(model, Options(), "gecode").kind == "solution gained under gecode"


def test_a_failure_is_shrunk_and_can_be_replayed(monkeypatch, tmp_path):
    def drop_clauses(model):
        model.constraints = [c for c in model.constraints if c.name != "bool_clause"]

    break_optimiser(monkeypatch, drop_clauses)
    model, options = next(
        c for c in map(random_case, range(99)) if len(c[0].constraints) > 9 and find_breach(*c)
    )
    text = regressions.smallest_failure(model, options, None, find_breach(model, options))
    small, small_options, solver = regressions.load(regressions.save(text, tmp_path))
    assert len(small.constraints) <= 3
    assert find_breach(small, small_options, solver).kind == "solution gained"
