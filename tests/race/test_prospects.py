import subprocess

import pytest

from fznopt import Options, optimise, read
from fznopt.race.optimiser import Delivery, Order
from fznopt.race.prospects import Prospects, prospects_of
from fznopt.report import PassReport, Report, Size


@pytest.mark.parametrize(
    ("name", "rewrites", "left", "expected"),
    [
        ("dead", 100, 900, Prospects.SAME),
        ("dead", 300, 700, Prospects.OUTSIDER),
        ("combine", 500, 1000, Prospects.OUTSIDER),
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
