"""`fznopt explain --conflict`, and the hint that leads to it."""

import os
import pty
import re
import subprocess
from importlib.resources import files
from pathlib import Path

import pytest

from fznopt.toolchain.models import SAT, Sources, Workshop
from tests.support.advice import run, solutions
from tests.support.effort import samples
from tests.support.modelled import conflict_fault

pytestmark = pytest.mark.sampled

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


def domains_in(report):
    """MiniZinc's warnings may follow them."""
    return re.findall(r"    (.*)\n", re.search(r"domains take part:\n((    .*\n)*)", report)[1])


def test_it_has_lines_names_loop_values_and_domains(each_minizinc):
    report = conflict(MEETINGS)
    assert "These 3 constraints" in report and lines_of(report) == [4] and '"in order"' in report
    assert re.findall(r"with t = (\w+)", report) == ["intro", "demo", "lunch"]
    assert report.endswith("take part:\n    array[Talk] of var 1..3: slot\n")


def test_a_model_with_a_solution():
    assert "has a solution" in conflict(MEETINGS.replace("1..3", "1..4"))


def test_an_inconsistency_that_the_compiler_finds():
    report = conflict("var 1..9: x; var 1..9: y;\nconstraint x > 6;\nconstraint y > x;\nconstraint x < 3;")
    assert lines_of(report) == [2, 4] and "domains" not in report


def test_declarations_that_contradict_each_other():
    report = conflict("var 1..3: x;\nvar 7..9: y = x + 1;\nconstraint x > 1;")
    assert "declarations contradict" in report and "var 7..9: y" in report


@pytest.mark.parametrize(
    ("definition", "shown"),
    [
        ("var int: c = cost[k];", "c = cost[k]"),
        ("var int: c; c = cost[k];", "c = cost[k]"),
        ("array[int] of var 1..3: all = [k];", "all = [k]"),
        ("solve minimize cost[k];", "minimize cost[k]"),
    ],
)
def test_a_definition_that_restricts_its_argument_is_shown(definition, shown):
    model = "array[1..3] of int: cost = [4, 5, 6]; var 0..9: k; var int: idle = k + 1;\nconstraint k > 3;"
    assert f"definitions take part:\n    {shown}\n" in (report := conflict(model + definition))
    assert "idle" not in report


def test_the_definitions_that_it_names_are_shown():
    model = "var 1..5: x; var 1..5: y; var bool: ok = x > y; var int: gap; gap = y - x; var int: z = x + 1;"
    report = conflict(f"{model} constraint ok; constraint gap > 0;")
    assert "definitions take part:\n    ok = x > y\n    gap = y - x\n" in report and "z =" not in report


@pytest.mark.parametrize(
    ("loop", "shown"),
    [
        ("v in x", "v = x[bob]"),
        ("u, v in x where true", "v = x[bob]"),
        ("v in grid", "v = element 4 of grid"),
        ("d in 1..2, v in col(grid, d)", "d = 2, v = element 2 of col(grid, d)"),
        ("v in [x[amy], x[bob]]", "v = element 2 of [x[amy], x[bob]]"),
        ("v in grid[2, ..]", "v = element 2 of grid[2, ..]"),
    ],
)
def test_a_loop_over_variables_says_which(loop, shown, each_minizinc):
    model = "enum P = {amy, bob}; array[P] of var 0..9: x; array[1..2, 1..2] of var 0..9: grid;\n"
    report = conflict(f"{model}constraint forall({loop})(v > 3);\nconstraint x[bob] + grid[2, 2] < 3;")
    assert "These 2 constraints" in report and f"{shown}\n" in report


def test_a_variable_that_another_member_fixes_is_still_told_apart():
    model = (
        "array[1..4] of var 0..9: x; constraint x[2] = 3; constraint forall(i in 1..4, v in [x[i]])(v < 3);"
    )
    assert re.findall(r"with i = (\d)", conflict(model)) == ["2"]


def test_a_comprehension_with_indices():
    model = "array[1..3] of var 0..9: x; constraint forall([i: x[i] >= i | i in 1..3]); constraint x[3] < 3;"
    assert re.findall(r"with i = (\d)", conflict(model)) == ["3"]


def test_the_domain_of_a_condition_takes_part():
    model = "var 1..5: load; var int: y; constraint load > 0 -> y > 3; constraint y < 2;"
    assert conflict(model).endswith("domains take part:\n    var 1..5: load\n")


def test_a_loop_over_a_set_that_hides_an_array_of_variables():
    model = "array[1..2] of var 0..9: x; var 0..9: y; constraint let { set of int: x = 8..9 } in "
    assert "with v = 9" in conflict(model + "forall(v in x)(y > v);")


@pytest.mark.parametrize(
    ("declared", "cell", "shown"),
    [
        ("type Slot = var 1..2; array[1..3] of Slot: x", "x[{}]", "type Slot = var 1..2"),
        ("array[1..3] of tuple(var bool, var 1..2): x", "x[{}].2", None),
        ("array[1..3] of var record(1..2: s): x", "x[{}].s", None),
        ("array[1..3] of var set of 1..1: x", "card(x[{}])", None),
    ],
)
def test_a_domain_within_a_type(declared, cell, shown):
    report = conflict(
        f"{declared}; constraint forall(i in 1..2)({cell.format('i')} < {cell.format('i + 1')});"
    )
    assert report.endswith(f"domains take part:\n    {shown or declared}\n")


@pytest.mark.parametrize(
    ("before", "declared", "rule", "idle"),
    [
        ("float: lo = 0.0; float: hi = 2.5;", "var lo..hi: x", "4 * x = 13", "x + 1 <= y /\\ y + 1 <= x"),
        ("set of float: Range = 0.0..2.5;", "var Range: x", "4 * x = 13", "x + 1 <= y /\\ y + 1 <= x"),
        ("record(int: lo, int: hi): r = (lo: 1, hi: 3);", "var r.lo..r.hi: x", "x mod 7 = 5", "x != x"),
        ("tuple(int, int): r = (1, 3);", "var r.1..r.2: x", "x mod 7 = 5", "x != x"),
        ("type R = record(1..3: a, bool: b);", "var R: x", "x.a > 4", "x.a != x.a"),
        ("", "record(var 1..3: a) ++ record(var 1..2: b): x", "x.b > 4", "x.b != x.b"),
        ("", "var set(2) of 1..3: x", "5 in x", "1 in x /\\ not (1 in x)"),
        ("", "var set(2) of 1..3: x", "card(x) = 3", "1 in x /\\ not (1 in x)"),
        ("var 0..9: a;", "list of var 1..3: x", "a > 5; x = [a, a]", "a != a; x = [a, a]"),
    ],
)
def test_a_domain_is_judged_however_it_is_spelt(before, declared, rule, idle):
    head = f"{before} {declared}; var 0.0..9.0: y; constraint"
    assert domains_in(conflict(f"{head} {rule};")) == [declared]
    assert "domains" not in conflict(f"{head} {idle};")


def test_a_float_domain_is_judged_by_an_older_minizinc_too(debian_12):
    report = conflict("float: hi = 2.5; var 0..hi: x; constraint 4 * x = 13;")
    assert domains_in(report) == ["var 0..hi: x"]


def test_a_field_is_not_the_variable_of_its_name():
    head = "var 1..3: k; var int: size = k + 1; record(var 1..3: size): box;"
    assert "definitions" not in conflict(f"{head} constraint box.size > 3;")
    assert "definitions" not in conflict(f"{head} constraint box = (size: 4);")


def test_a_cycle_rests_on_no_domain():
    report = conflict("var 1..3: x; var 1..3: y; constraint x < y; constraint y < x;")
    assert lines_of(report) == [1, 1] and not re.search(r": [xy]$", report, re.MULTILINE)


def test_an_index_out_of_range_keeps_minizincs_warning():
    assert "out of bounds" in conflict(
        "array[1..4] of var 1..9: x; constraint forall(i in 1..4)(x[i] < x[i + 1]);"
    )


def test_a_solver_that_cannot_judge_is_not_waited_for():
    Path("case.mzn").write_text(
        "var 0.0..9.0: x; var 0.0..9.0: y; constraint x + y < 3.5 /\\ x + 2 * y > 7.5;"
    )
    assert "name another with --solver" in run("case.mzn", "--conflict", "--solver", "chuffed", code=1)


def test_a_plan_with_floats_gets_a_minimal_set():
    report = conflict("""array[1..30] of var 0.0..9.5: make; array[0..30] of var float: stock;
    constraint stock[0] = 0.0;
    constraint forall(t in 1..30)(stock[t] = stock[t - 1] + make[t] - (if t = 4 then 30.5 else 3.0 endif));
    constraint forall(t in 1..30)(stock[t] >= 0.0);
    var float: cost = 0.3 * sum(stock); solve minimize cost;""")
    assert "without any one" in report and re.findall(r"with t = (\d+)", report) == [*"12344"]


def test_what_cannot_be_encoded_goes_to_the_solver():
    rules = "x * y >= 90.5", "x <= 8.0"
    model = "var 0.0..9.0: x; var 0.0..9.0: y;" + "".join(f"\nconstraint {rule};" for rule in rules)
    assert lines_of(conflict(model)) == [2]


@pytest.mark.parametrize(
    "call",
    [
        "circuit(x)",
        "subcircuit(x)",
        "table(x, [| 1, 2, 3 | 3, 3, 0 |]) /\\ table(x, [| 3, 3, 0 | 2, 2, 2 |])",
        "table([each > 1 | each in x], [| true, false, true | false, false, true |])",
        "value_precede(2, 1, x)",
        "value_precede_chain([3, 0, 1], x)",
        "seq_precede_chain(x)",
        "maximum(x[1], x[2..3])",
        "minimum(x[1], x[2..3])",
    ],
)
def test_a_global_under_a_switch_means_the_same_and_nothing_when_off(call):
    head = 'include "globals.mzn"; array[1..3] of var 0..3: x; var bool: b;'
    Path("switched.mzn").write_text(f"{head} constraint b -> ({call});")
    Path("plain.mzn").write_text(f"{head} constraint b /\\ {call};")
    sat = Workshop(Sources((), solver=SAT), Path.cwd()).choice()
    found = solutions("switched.mzn", files("fznopt.conflict") / "switches.mzn", solver=sat)
    assert {each for each in found if "true" in each} == solutions("plain.mzn") != set()
    assert sum("false" in each for each in found) == 4**3


def test_the_objective_keeps_its_name_and_what_it_rules_out(each_minizinc):
    model = "var 1..9: x; array[1..3] of int: cost = [5, 6, 7];\nconstraint {};\nconstraint x != 2;\n"
    for rule in "_objective < 5", "x > 3":
        assert lines_of(conflict(model.format(rule) + "solve minimize cost[x]")) == [2]


def test_a_constraint_that_no_switch_turns_off():
    head = "var 1..2: x; function var int: f(var int: a) :: promise_total = let { var 3..4: r = a } in r;"
    assert lines_of(conflict(f"{head}\nconstraint x = 1;\nconstraint f(x) > 0;")) == [3]


def test_an_included_file_and_data():
    Path("rules.mzn").write_text("\nconstraint x[1] + x[2] > limit;")
    Path("data.dzn").write_text("limit = 4;")
    report = conflict(
        'include "rules.mzn"; int: limit; array[1..2] of var 0..9: x;\nconstraint sum(x) < 3;', "data.dzn"
    )
    assert "case.mzn, line 2: " in report and "rules.mzn, line 2: " in report


def test_a_model_that_has_the_name_of_the_global_that_it_includes():
    model = 'include "circuit.mzn"; array[1..4] of var 1..4: next;\nconstraint circuit(next);\n'
    Path("circuit.mzn").write_text(model + "constraint next[1] = 2 /\\ next[2] = 1;")
    assert lines_of(run("circuit.mzn", "--conflict", "--solver", "gecode")) == [2, 3]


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


@pytest.mark.parametrize("solver", ["fznopt-sat", "gecode", "auto"])
@pytest.mark.parametrize(("size", "holes", "count"), [(4, "n - 1", 1), (2, "n - 1", 1), (4, "n", 0)])
def test_solve_mentions_it_once_and_only_without_a_solution(solver, size, holes, count):
    """MiniZinc refutes the smallest itself."""
    Path("case.mzn").write_text(PIGEONS.replace("n - 1", holes))
    command = ["fznopt", "solve", "case.mzn", "-D", f"n={size}", "--solver", solver]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stderr.count("--conflict") == done.stdout.count("UNSAT") == count
    assert "--conflict" not in done.stdout


@pytest.mark.parametrize("solver", ["fznopt-sat", "gecode"])
def test_the_hint_stays_out_of_a_file(solver):
    Path("case.mzn").write_text(PIGEONS)
    with open("answer", "w") as answer:
        command = ["fznopt", "solve", "case.mzn", "-D", "n=4", "--solver", solver]
        done = subprocess.run(command, stdout=answer, stderr=subprocess.PIPE, text=True)
    assert done.stderr.count("--conflict") == 1
    assert Path("answer").read_text() == "=====UNSATISFIABLE=====\n"


def test_the_hint_on_a_terminal():
    Path("case.mzn").write_text(PIGEONS)
    ours, theirs = pty.openpty()
    subprocess.run(["fznopt", "solve", "case.mzn", "-D", "n=2"], stdout=theirs, stderr=theirs)
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    os.close(theirs)
    assert re.search(r"UNSATISFIABLE=====\s+fznopt: .*--conflict", shown) and shown.count("--conflict") == 1
