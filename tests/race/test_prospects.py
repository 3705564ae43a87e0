import math
import subprocess

import pytest

from fznopt import Options, optimise, read
from fznopt.passes.catalogue import PASSES
from fznopt.race.optimiser import Delivery, Order
from fznopt.race.prospects import Prospects, prospects_of
from fznopt.race.timing import is_long_run
from fznopt.report import PassReport, Report, Size
from tests.support.races import NEVER, run_race


@pytest.mark.parametrize(
    ("name", "rewrites", "left", "expected"),
    [
        ("dead", 100, 900, Prospects.SAME),
        ("dead", 300, 700, Prospects.OUTSIDER),
        ("combine", 500, 1000, Prospects.OUTSIDER),
        ("surrogate", 1, 1100, Prospects.CONTENDER),
        ("active-ac-cse", 15, 1000, Prospects.CONTENDER),
        ("active-ac-cse", 25, 1000, Prospects.FAVOURITE),
    ],
)
def test_only_much_new_reasoning_makes_a_favourite(name, rewrites, left, expected):
    report = Report("gecode", Size(1000, 1000, 1000))
    report.after = Size(left, left, left)
    report.passes[name] = PassReport()
    report.passes[name].rules["any"] = rewrites
    assert prospects_of(report) is expected


def test_the_race_takes_a_gain_that_is_too_small_for_a_run_by_itself(tmp_path):
    lines = [f"var 1..90: x{i} :: output_var;" for i in range(61)]
    lines += [f"constraint int_ne(x{i},x{i + 1});" for i in (0, *range(60))]
    source = tmp_path / "in.fzn"
    source.write_text("\n".join([*lines, "solve satisfy;"]))
    assert "too small a gain" in optimise(read(source)).report.kept_because
    order = Order(str(source), str(tmp_path / "out.fzn"), tuple(Options()), False)
    delivery = Delivery.parse(subprocess.check_output(order.command()))
    assert (delivery.figures["constraintsBefore"], delivery.figures["constraintsAfter"]) == (61, 60)
    assert len(read(tmp_path / "out.fzn").constraints) == 60


def test_a_long_run_gets_the_file_of_the_larger_budgets(gecode, tmp_path):
    """Only -O3 reads as far as the one row that bounds the cost."""
    names = [f"x{i}" for i in range(4)]
    lines = [f"var 0..3: {name} :: output_var;" for name in names] + ["var 0..99: cost;"]
    others = [f"y{i}" for i in range(200)]
    lines += [f"var 0..9: {name} :: output_var;" for name in others]
    lines += [f"array [1..204] of var int: all = [{','.join(names + others)}];"]
    lines += [f"constraint int_lin_le({[1] * 204},all,{1000 + row});" for row in range(110)]
    lines += [f"constraint int_lin_le([-3,-2,-1,-2],[{','.join(names)}],-7);"]
    lines += [f"constraint int_lin_eq([6,5,4,7,-1],[{','.join(names)},cost],0);", "solve minimize cost;"]
    path = tmp_path / "long.fzn"
    path.write_text("\n".join(lines))
    others = tuple(entry.name for entry in PASSES if entry.name != "surrogate")
    assert not optimise(read(path), Options(disable=others)).report.passes["surrogate"].rules
    outcome = run_race(gecode(original=NEVER), "--disable", ",".join(others), "-s", path)
    assert (outcome.status, outcome.statistics["fznoptWinner"]) == ("complete", "optimised")


@pytest.mark.parametrize(
    ("elapsed", "left", "first", "expected"),
    [(15, math.inf, 0.1, True), (5, math.inf, 0.01, False), (15, 10, 0.1, False), (15, 100, 1, False)],
)
def test_what_makes_a_run_long(elapsed, left, first, expected):
    assert is_long_run(elapsed, left, first) is expected
