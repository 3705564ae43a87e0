"""`fznopt explain --conflict`, and the hint that leads to it."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.support.advice import run
from tests.support.effort import samples
from tests.support.modelled import conflict_fault

MEETINGS = """enum Talk = {intro, demo, lunch, close};
array[Talk] of var 1..3: slot;
var 0..9: guests;
constraint :: "in order" forall(t in Talk where t < close)(slot[t] < slot[enum_next(Talk, t)]);
constraint guests >= slot[demo];
constraint slot[intro] != 2;
"""
PIGEONS = """include "alldifferent.mzn"; int: n;
array[1..n] of var 1..n - 1: hole;
constraint forall(i, j in 1..n where i < j)(hole[i] != hole[j]);
"""


def conflict(model, *flags):
    Path("case.mzn").write_text(model)
    return run("case.mzn", "--conflict", "--solver", "gecode", *flags)


def lines_of(report):
    return [int(number) for number in re.findall(r"^line (\d+): ", report, re.MULTILINE)]


def test_it_has_lines_names_loop_values_and_domains(each_minizinc):
    report = conflict(MEETINGS)
    assert "These 3 constraints" in report and lines_of(report) == [4] and '"in order"' in report
    assert re.findall(r"with t = (\w+)", report) == ["intro", "demo", "lunch"]
    assert report.endswith("domains:\n    array[Talk] of var 1..3: slot\n")


def test_a_model_with_a_solution():
    assert "has a solution" in conflict(MEETINGS.replace("1..3", "1..4"))


def test_an_inconsistency_that_the_compiler_finds():
    report = conflict("var 1..9: x; var 1..9: y;\nconstraint x > 6;\nconstraint y > x;\nconstraint x < 3;")
    assert lines_of(report) == [2, 4] and "domains" not in report


def test_declarations_that_contradict_each_other():
    report = conflict("var 1..3: x;\nvar 7..9: y = x + 1;\nconstraint x > 1;")
    assert "declarations contradict" in report and "var 7..9: y" in report


@pytest.mark.parametrize(
    "model",
    [
        "var 0.0..9.0: x; var 0.0..9.0: y;\nconstraint x + y <= 3.5;\nconstraint x <= 8.0;\n"
        "constraint x + 2 * y >= 7.5;",
        'include "circuit.mzn"; array[1..4] of var 1..4: x;\nconstraint circuit(x);\n'
        "constraint x[4] > 1;\nconstraint x[x[1]] = 1;",
    ],
)
def test_what_cannot_be_encoded_goes_to_the_solver(model):
    assert lines_of(conflict(model)) == [2, 4]


def test_an_included_file_and_data():
    Path("rules.mzn").write_text("\nconstraint x[1] + x[2] > limit;")
    Path("data.dzn").write_text("limit = 4;")
    report = conflict(
        'include "rules.mzn"; int: limit; array[1..2] of var 0..9: x;\nconstraint sum(x) < 3;', "data.dzn"
    )
    assert "case.mzn, line 2: " in report and "rules.mzn, line 2: " in report


def test_at_the_time_limit_it_says_what_it_knows():
    report = conflict(PIGEONS, "-D", "n=40", "-t", 1500)
    assert "stopped" in report and "without any one" not in report


@pytest.mark.parametrize("seed", range(samples(12)))
def test_the_set_has_no_solution_and_each_member_is_needed(seed):
    assert conflict_fault(seed) is None


def test_the_page_marks_the_lines(browser):
    conflict(MEETINGS + "% <script>", "--html", "page.html")
    page = browser.new_page()
    page.goto(Path("page.html").resolve().as_uri())
    assert (
        page.locator("tr.marked th").all_text_contents() == ["2", "4"] and not page.locator("script").count()
    )
    page.close()


def test_an_error_in_the_model_names_the_users_file():
    Path("case.mzn").write_text("var 1..3: x;\nconstraint x = y;")
    assert "case.mzn:2" in run("case.mzn", "--conflict", code=1)


@pytest.mark.parametrize("flags", [[], ["--solver", "gecode"], ["--solver", "auto"]])
def test_solve_mentions_it_once_and_only_without_a_solution(flags):
    for holes, count in ("n - 1", 1), ("n", 0):
        Path("case.mzn").write_text(PIGEONS.replace("n - 1", holes))
        done = subprocess.run(
            ["fznopt", "solve", "case.mzn", "-D", "n=4", *flags], capture_output=True, text=True
        )
        assert done.stderr.count("--conflict") == count and "--conflict" not in done.stdout
