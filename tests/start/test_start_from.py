import json
import re
from itertools import product

import pytest

from tests.support.portfolios import run_solve

pytestmark = pytest.mark.sampled

EVERY_TYPE = """
enum N = {Ann, Bob, 'c d'}; enum S = {Off, Day} ++ Night(1..2); enum K = anon_enum(2);
array [N, 0..1] of var S: r; var opt 1..3: o; array [N] of var opt S: shift; var set of N: s; var bool: b;
array [1..2] of record(var 1..3: a, array [1..2] of var bool: q): rec; tuple(var 1..2, var K): t;
array [1..2, 1..2, N] of var 0..1: cube; array [2..3] of var set of 1..5: sets; array [1..0] of var 1..2: e;
"""
MONDAY = """constraint r[Bob, 1] = Night(2) /\\ o = 3 /\\ shift[Bob] = Day /\\ absent(shift[Ann]);
constraint s = {Ann, 'c d'} /\\ rec[2].q[1] /\\ not b /\\ t.2 = to_enum(K, 2);
constraint cube[2, 1, Bob] = 1 /\\ sets[3] = {1, 2, 3, 5};"""
SEATS = """array [1..4] of var 1..5: x; int: shut;
constraint forall (i, j in 1..4 where i < j) (x[i] != x[j]) /\\ forall (i in 1..4) (x[i] != shut);
var 0..99: cost; constraint cost = sum (i in 1..4) (i * x[i]); solve minimize cost;"""
DZN = "--output-mode", "dzn"


@pytest.fixture
def solve(tmp_path):
    def run(model, plan, *flags, solver="chuffed", name="plan.dzn"):
        (tmp_path / "model.mzn").write_text(model)
        start = ("--start-from", name) if plan is not None else ()
        if plan is not None:
            (tmp_path / name).write_bytes(plan if isinstance(plan, bytes) else plan.encode())
        return run_solve("model.mzn", "--solver", solver, *start, *flags, cwd=tmp_path)

    return run


def seats_in(done):
    return [json.loads(each) for each in re.findall(r"x = (.*);", done.stdout)]


def cost_of(x):
    return sum(place * value for place, value in enumerate(x, 1))


@pytest.mark.parametrize("mode", [DZN, ("--output-mode", "json"), ("--json-stream", *DZN)], ids=" ".join)
def test_every_type_is_read_back_as_it_was_printed(solve, mode):
    monday = solve(EVERY_TYPE + MONDAY, None, *mode, "-s", "--output-time").stdout
    again = solve(EVERY_TYPE, monday, *mode)
    assert again.stderr == "fznopt: the first solution keeps 34 of the 34 values in plan.dzn\n"
    assert again.stdout.partition("---")[0].partition('"sections"')[0] in monday and "Night" in again.stdout


def test_changes_of_every_type_are_told_in_the_models_names(solve):
    model = EVERY_TYPE + "var 0.0..1.0: f;"
    monday = solve(model + MONDAY + "constraint f = 0.5;", None, *DZN, solver="gecode").stdout
    tuesday = """constraint r[Bob, 1] = Day /\\ absent(o) /\\ shift[Ann] = Night(1) /\\ s = {Bob} /\\ b;
        constraint not rec[2].q[1] /\\ t.2 = to_enum(K, 1) /\\ f = 0.25;"""
    assert solve(model + tuesday, monday, "--stay-close", solver="gecode").stderr.splitlines() == [
        "fznopt: the solution keeps 27 of the 35 values in plan.dzn, and changes:",
        "  r[Bob,1]: Night(2) -> Day",
        "  o: 3 -> <>",
        "  shift[Ann]: <> -> Night(1)",
        "  s: {Ann,c d} -> {Bob}",
        "  b: false -> true",
        "  rec[2].q[1]: true -> false",
        "  t.2: to_enum(K,2) -> to_enum(K,1)",
        "  f: 0.5 -> 0.25",
    ]


@pytest.mark.parametrize("solver", ["auto", "gecode", "highs", "embedded-cp-sat"])
def test_the_last_solution_is_the_first_answer_and_the_rest_are_better(solve, solver):
    plan = "x = [1, 2, 3, 4];\ncost = 30;\n----------\nx = [3, 1, 4, 2];\ncost = 25;\n----------\n"
    done = solve(SEATS, plan, "-D", "shut=5", "-i", solver=solver)
    costs = [cost_of(each) for each in seats_in(done)]
    assert seats_in(done)[0] == [3, 1, 4, 2] and costs == sorted(set(costs), reverse=True) and costs[-1] == 20
    assert done.stdout.endswith("==========\n")


def test_hidden_decisions_are_completed_at_their_best(solve):
    model = """var 1..3: x :: add_to_output; var 0..9: slack; var int: cost :: add_to_output = x + slack;
        solve :: int_search([slack], input_order, indomain_max) minimize cost;"""
    assert solve(model, "x = 2;", "-i").stdout.startswith("x = 2;\ncost = 2;\n")


@pytest.mark.parametrize(
    ("plan", "kept"),
    [
        ("x = [_, 4, _, 3];", "2 of the 2"),
        ("x = [2: 4, 4: 3]", "2 of the 2"),
        ('// edited\n{"x": [null, 4.0, null, 3]}', "2 of the 2"),
        ("\ufeff% edited\r\nx = [5, 4, 1, 3,];\r\n".encode("utf-16-le"), "3 of the 4"),
        ("x = [1, 2, 3, 4];\n----------\n==========\nx = array1d(1..4, [99, 4, 1, 3]);", "3 of the 4"),
    ],
)
def test_an_edited_plan_is_completed_and_repaired(solve, plan, kept):
    done = solve(SEATS, plan, "-D", "shut=5", "-i")
    assert seats_in(done)[0][1::2] == [4, 3] and seats_in(done)[-1] == [4, 3, 2, 1] and kept in done.stderr


@pytest.mark.parametrize("solver", ["auto", "chuffed", "gecode", "highs", "sat", "embedded-cp-sat"])
def test_staying_close_comes_before_the_objective(solve, solver):
    given = [2, 2, 3, 4]
    done = solve(SEATS, f"x = {given}; cost = 31;", "-D", "shut=3", "--stay-close", solver=solver)
    possible = [each for each in product((1, 2, 4, 5), repeat=4) if len({*each}) == 4]
    best = min(possible, key=lambda x: (sum(a != b for a, b in zip(x, given)), cost_of(x)))
    assert seats_in(done) == [[*best]] and done.stdout.endswith("==========\n"), done
    assert "x[3]: 3 -> 1" in done.stderr and "2 of the 4 values" in done.stderr


def test_a_broken_schedule_keeps_its_order(solve):
    model = """include "disjunctive.mzn"; array [1..30] of int: length = [3 + (i = 1) | i in 1..30];
        array [1..30] of var 0..999: s; constraint disjunctive(s, length);
        solve :: int_search(s, input_order, indomain_max) minimize sum (i in 1..30) ((31 - i) * s[i]);"""
    done = solve(model, f"s = {[*range(0, 90, 3)]};", "--stop-at", 13920, "-s", "-t", 10000)
    assert f"s = {[0, *range(4, 91, 3)]};" in done.stdout and '"original+in-order"' in done.stdout, done


def test_a_model_without_a_solution_still_says_so(solve):
    assert solve(SEATS + "constraint cost < 20;", "x = [4, 3, 2, 1];", "-D", "shut=5").stdout == (
        "=====UNSATISFIABLE=====\n"
    )


def test_a_value_that_is_only_printed_is_passed_over(solve):
    model = "var 1..3: x :: add_to_output; int: twice :: output_only :: add_to_output = 2 * fix(x);"
    assert solve(model, "x = 2;\ntwice = 4;").stdout == "x = 2;\ntwice = 4;\n----------\n"


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("b = true;\n  y = 1;", "plan.dzn:2:3: the model has no variable y"),
        ('{"b": true,\n "t": [1]}', "plan.dzn:2:7: t needs a tuple with the fields 1, 2"),
        ("shift = [Day, Day];", "plan.dzn:1:9: shift has the wrong shape: 2 values here, 3 in the model"),
        ("r = [| Day, Off\n| Day\n| Off, Off |];", "plan.dzn:2:3: r has the wrong shape"),
        ("sets = array1d(1..2, [{}, {}]);", "plan.dzn:1:16: sets has the wrong shape: the model has 2..3"),
        ("shift = [Cy: Day];", "plan.dzn:1:10: shift has no index Cy"),
        ("shift = [Bob: Late];", "plan.dzn:1:15: shift[Bob]: S has no member Late"),
        ("rec = [(a: 1.5), (a: 1)];", "plan.dzn:1:12: rec[1].a needs a whole number"),
        ("sets = [{}, 1..9999999999];", "plan.dzn:1:13: sets[3] has more than"),
        ('{"shift": [null, {"c": "Night"}, null]}', "plan.dzn:1:18: shift[Bob]: S has no member like this"),
        ("b = true; b = false;", "plan.dzn:1:11: b is given twice"),
        ("b = true;\nshift = [Day, ", "plan.dzn:2:13: this is not a solution"),
        ("=====UNSATISFIABLE=====\n", "plan.dzn: it holds no solution"),
    ],
)
def test_a_bad_plan_is_named_by_its_place(solve, plan, message):
    done = solve(EVERY_TYPE, plan)
    assert (done.returncode, done.stdout) == (1, "") and done.stderr.startswith(message), done
