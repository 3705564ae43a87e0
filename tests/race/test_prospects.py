import pytest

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
