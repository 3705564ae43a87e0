"""Each row of a solver's faults is a real fault with a right form, and the random checks would miss none."""

from contextlib import suppress
from itertools import count, islice
from pathlib import Path

import pytest

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.solvers.known import TARGETS
from fznopt.solvers.mending.repair import repair
from tests.support import survey
from tests.support.contract import TooLarge, expected_solutions, find_breach, solver_difference
from tests.support.effort import samples
from tests.support.lone_constraints import is_plain, predicates_of
from tests.support.random_models import random_case
from tests.support.solvers import OLD_GECODE, SOLVERS, solve

WITNESSES = Path(__file__).with_name("faults")
ROWS = [
    pytest.param(target, row, id=f"{target}-{row.name}")
    for target, solver in TARGETS.items()
    for row in solver.faults
]


@pytest.mark.parametrize(("target", "row"), ROWS)
def test_the_plain_solver_has_the_fault_and_fznopt_mends_it(target, row):
    """If the plain solver is right here, the row can go once its version is no longer supported."""
    path = WITNESSES / target / f"{row.name}.fzn"
    solver = OLD_GECODE if path.read_text().startswith("% only in 6.2") else target
    model = fznopt.read(path)
    assert row.name in repair(model, TARGETS[target].faults)[1]
    assert survey.examine(model, solver) == (survey.REPAIRED, None)
    plain = solver_difference(model, expected_solutions(model), solver)
    assert plain.kind.endswith("failed") or not row.only_aborts


@pytest.mark.parametrize("part", range(4))
@pytest.mark.parametrize("solver", [*SOLVERS, OLD_GECODE])
@pytest.mark.sampled
def test_a_sample_of_the_survey(solver, part):
    known = predicates_of(solver)
    assert len(known) > 90
    for name, codes in known[part::4]:
        for seed in range(1 if is_plain(name) else samples(4)):
            assert survey.examine_case(solver, name, codes, seed).breach is None


@pytest.mark.parametrize("predicate", ["int_div", "int_mod", "int_pow", "chuffed_disjunctive_strict"])
def test_random_models_with_a_fault_are_right(predicate):
    """These are the models of `make fuzz`. `make mutants` shows that this fails without the fault's row."""
    cases = (random_case(seed, "chuffed") for seed in count())
    wanted = (case for case in cases if any(each.name == predicate for each in case[0].constraints))
    for model, options in islice(wanted, samples(40)):
        with suppress(TooLarge):
            assert find_breach(model, options, "chuffed") is None


DIVISION = "var -9..9: x :: output_var;\nvar -9..9: q :: output_var;\nconstraint int_div(x,2,q);\n"
COMMITTED = "solve :: int_assign([x],indomain_min) satisfy;"


@pytest.mark.parametrize(
    ("options", "solve", "is_repaired"),
    [
        ({"target": "chuffed", "level": 0}, "solve satisfy;", True),
        ({"target": "chuffed"}, COMMITTED, True),
        ({}, "solve satisfy;", True),
        ({"level": 0}, "solve satisfy;", True),
        ({}, COMMITTED, True),
        ({"target": "gecode"}, "solve satisfy;", False),
    ],
)
def test_a_repair_is_made_wherever_the_file_may_go_to_that_solver(options, solve, is_repaired):
    model = parse(DIVISION + solve)
    before = to_text(model)
    result, report = fznopt.optimise(model, fznopt.Options(**options))
    assert (
        ("int_div(x," not in to_text(result))
        == is_repaired
        == ("solver-faults" in report.as_json()["passes"])
    )
    assert to_text(model) == before and report.figures()["constraintsAfter"] == len(result.constraints)


@pytest.mark.parametrize("call", ["int_div(x,y,z)", "int_mod(x,y,z)", "int_pow(x,y,z)"])
def test_chuffed_gets_unbounded_operands_right(call):
    limits = "".join(f"constraint int_le(-3,{v});\nconstraint int_le({v},3);\n" for v in "xy")
    model = parse(
        "".join(f"var int: {v} :: output_var;\n" for v in "xyz")
        + f"{limits}constraint {call};\nsolve satisfy;"
    )
    result = fznopt.optimise(model, fznopt.Options(0, "chuffed")).model
    assert not solver_difference(result, expected_solutions(model), "chuffed")


@pytest.mark.parametrize("suffix", ["", "_closed"])
@pytest.mark.parametrize(("form", "limits"), [("", "[n,1]"), ("_low_up", "[-1,1],[1,2]")])
def test_gecode_counts_values_that_lie_far_apart(form, limits, suffix):
    model = parse(
        "".join(f"var {{0,1,2000000000}}: {v} :: output_var;\n" for v in "xyz")
        + "var 0..3: n :: output_var;\n"
        + f"constraint gecode_global_cardinality{form}{suffix}([x,y,z],[2000000000,0],{limits});\n"
        + "solve satisfy;"
    )
    result = fznopt.optimise(model, fznopt.Options(0, "gecode")).model
    assert expected_solutions(model) and not solver_difference(result, expected_solutions(model), "gecode")


@pytest.mark.parametrize(
    ("domain", "declared", "posted", "stays"),
    [
        ("3..4", "", "", True),
        ("3..4", "", "constraint set_intersect(X_FZNOPT_1_,3..4,{4});", True),
        ("4..4", "", "", False),
        ("3..4", "", "constraint set_subset(X_FZNOPT_1_,{4});", False),
        ("3..4", "var set of 4..4: t = X_FZNOPT_1_;", "", False),
    ],
)
def test_gecode_keeps_a_link_only_to_a_set_that_nothing_narrows_first(domain, declared, posted, stays):
    model = parse(
        f"var set of {domain}: X_FZNOPT_1_ :: output_var; {declared}"
        "var bool: a :: output_var; var bool: b :: output_var;"
        f"constraint gecode_link_set_to_booleans(X_FZNOPT_1_,[a,b],3); {posted} solve satisfy;"
    )
    result, mended = repair(model, TARGETS["gecode"].faults)
    assert stays == (not mended)
    assert not solver_difference(result, expected_solutions(model), "gecode")


def test_another_predicate_of_a_rows_name_passes_through():
    text = "predicate cumulatives(var int: a,var int: b,var int: c,var int: d);\nvar 0..3: x :: output_var;\n"
    text += "constraint cumulatives([x],[x],[x],[x]);\nsolve satisfy;\n"
    assert "constraint cumulatives(" in to_text(
        fznopt.optimise(parse(text), fznopt.Options(target="gecode")).model
    )


def test_chuffed_does_not_try_each_number_between_two_powers():
    model = parse(
        "var 4..8: x :: output_var;\nvar 256..16777216: z :: output_var;\nconstraint int_pow(x,x,z);\n"
        "solve :: int_search([z],input_order,indomain_min,complete) satisfy;"
    )
    outcome = solve(to_text(fznopt.optimise(model, fznopt.Options(0, "chuffed")).model), "chuffed")
    assert [each["z"] for each in outcome.solutions] == [x**x for x in range(4, 9)]
    assert outcome.statistics["nodes"] < 100_000
