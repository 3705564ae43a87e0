import re
from random import Random

import pytest

from fznopt.engine.referee import Referee, Rules
from fznopt.engine.standing import Standing
from fznopt.engine.stops import Stops
from fznopt.solvers.output import COMPLETE
from tests.engine.test_referee import costing, entrant
from tests.support.portfolios import run_solve


def market_split(type):
    """Good solutions come at once, and a proof never."""
    rng = Random(0)
    rows = [[rng.randint(1, 49) for _ in range(50)] for _ in range(6)]
    lines = [f"array [1..50] of var 0..1: x; array [1..6] of var 0..999: off; var {type}: cost;"]
    for n, row in enumerate(rows, 1):
        lines.append(f"constraint sum (i in 1..50) ({row}[i] * x[i]) + off[{n}] = {sum(row) // 2};")
    return "\n".join([*lines, "constraint cost = 1000 + sum(off); solve minimize cost;"])


def ended_by(rule, done):
    assert done.stderr == f"fznopt: stopped by {rule}\n" and "=====" not in done.stdout, done
    assert f'fznoptStoppedBy="{rule}"' in done.stdout
    figures = dict(re.findall(r"mzn-stat: (objective\w*)=(.*)", done.stdout))
    assert float(re.findall(r"cost = (.*);", done.stdout)[-1]) == pytest.approx(float(figures["objective"]))
    return float(figures["objective"]), float(figures["objectiveBound"])


@pytest.mark.parametrize("solver", ["auto", "gecode", "highs", "coin-bc", "embedded-cp-sat"])
def test_a_gap_ends_the_run_without_a_proof(model, solver):
    done = run_solve(model(market_split("1000..9000")), "--solver", solver, "--relGap", 0.5, "-s")
    objective, bound = ended_by("--relGap", done)
    assert objective / 2 <= bound < objective


def test_a_float_objective_has_a_gap(model):
    done = run_solve(model(market_split("0.0..9000.0")), "--solver", "highs", "--absGap", 500, "-s")
    objective, bound = ended_by("--absGap", done)
    assert 999 < bound < objective <= bound + 500


@pytest.mark.parametrize("flags", [(), ("--no-race",)])
def test_a_good_enough_objective_ends_the_run(model, flags):
    done = run_solve(model(market_split("int")), "--solver", "gecode", "--stop-at", 2000, "-s", *flags)
    assert ended_by("--stop-at", done)[0] <= 2000


def test_a_stall_ends_the_run(model):
    ended_by("--stall", run_solve(model(market_split("int")), "--solver", "chuffed", "--stall", 200, "-s"))


@pytest.mark.parametrize("flags", [("--relGap", "-1"), ("--stop-at", "nan"), ("--stall", "1.5")])
def test_a_bad_value_is_refused(model, flags):
    done = run_solve(model("solve satisfy;"), *flags)
    assert done.returncode == 1 and done.stderr.startswith(f"fznopt: {flags[0]} needs")


def referee_with(stops, sign=1):
    referee = Referee(lambda *_: None, lambda _: True, print)
    referee.rules = Rules(sign, stops=stops)
    return referee


@pytest.mark.parametrize(
    ("floor", "status", "rule"), [(89, None, ""), (90, None, "--absGap"), (100, COMPLETE, "")]
)
def test_only_a_closed_gap_is_a_proof(floor, status, rule):
    referee = referee_with(Stops(absolute_gap=10))
    referee.take(entrant(), costing(100))
    referee.rule_out_below(entrant(), floor)
    assert (referee.status, referee.rule, bool(referee.winner)) == (status, rule, floor > 89)


def test_a_provisional_bound_must_stand_for_its_time():
    referee = referee_with(Stops(relative_gap=0.1))
    referee.take(entrant(), costing(100))
    referee.rule_out_below(entrant(standing=Standing(is_approximate=True)), 95)
    referee.tick(0, 1)
    assert not referee.winner
    referee.tick(1, 1)
    assert referee.rule == "--relGap"


def test_a_target_follows_the_direction_of_the_objective():
    referee = referee_with(Stops(objective=50), sign=-1)
    referee.take(entrant(), costing(49))
    assert not referee.winner
    referee.take(entrant(), costing(50))
    assert referee.rule == "--stop-at"


def test_a_flood_of_solutions_does_not_outlast_the_time_limit(model):
    path = model("var 0..2000000000: x; solve :: int_search([x], input_order, indomain_min) maximize x;")
    done = run_solve(path, "--solver", "gecode", "--fznopt-level", 0, "-i", "--time-limit", 1000)
    values = [int(each) for each in re.findall(r"x = (\d+);", done.stdout)]
    assert done.returncode == 0 and values == sorted(set(values)) and values[:3] == [0, 1, 2]
