"""Advice that is MiniZinc: it compiles beside the model, and changes no answer."""

import re
import subprocess
from pathlib import Path

import pytest

from fznopt.explain.additions import Addition
from fznopt.explain.advice_file import accepted
from fznopt.explain.findings import Finding
from fznopt.explain.guard import Guard
from fznopt.explain.syntax import is_tautology
from fznopt.mzn.parser import parse
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.solvers.chuffed import CHUFFED
from fznopt.solvers.mending.repair import repair
from fznopt.toolchain.models import Sources, workshop
from tests.support.advice import findings_of, minizinc, optimum, pasted, run, solutions
from tests.support.effort import samples
from tests.support.modelled import advice_fault

pytestmark = pytest.mark.sampled

IN_ORDER = "int_search(x, input_order, indomain_min)"
KNAPSACK = """int: n = 16;
array[1..n] of int: w = [(i * i * 31 + 7 * i) mod 83 + 20 | i in 1..n];
array[1..n] of var 0..1: take;
constraint sum(i in 1..n)(w[i] * take[i]) <= sum(w) div 2;
var int: gain = sum(i in 1..n)((w[i] + 10) * take[i]);
solve :: int_search(take, input_order, indomain_min) maximize gain;
"""
GUESTS = """enum Guest = {amy, bob, cy, di, 'e ve'}; enum Seat = {north, east, south, west, top};
array[Guest] of var Seat: seat;
constraint forall(a, b in Guest where a < b)(seat[a] != seat[b]);
constraint seat[amy] < seat[bob] /\\ seat[bob] < seat[cy];
"""
ROWS = """int: n;
array[0..2, 1..n] of var 1..n: x;
constraint forall(r in 0..2, i, j in 1..n where i < j)(x[r, i] != x[r, j]);
constraint forall(i in 1..n)(x[0, i] + x[1, i] + x[2, i] <= n + 4);
"""
COLOURS = """array[1..6] of var 1..4: colour; var 1..9: size;
constraint forall(i in 1..5)(colour[i] != colour[i + 1]) /\\ colour[1] != colour[3];
constraint size >= sum(i in 2..6)(colour[i] = colour[1]) + 1;
solve minimize size;
"""


def advice_for(model, *flags):
    Path("case.mzn").write_text(model)
    shown = run("case.mzn", "--solver", "gecode", "--show", "findings", "--write", "advice.mzn", *flags)
    return shown, Path("advice.mzn").read_text()


def nodes(*files):
    return int(re.search(r"nodes=(\d+)", minizinc("-s", *files))[1])


@pytest.mark.parametrize("solver", ["gecode", "chuffed", "highs"])
def test_a_bound_on_the_objective_works_with_any_solver(solver):
    shown, advice = advice_for(KNAPSACK)
    assert "(surrogate)" in advice and "..." not in advice and not re.search(r"write: .*\.\.\.", shown)
    best = optimum("case.mzn", solver=solver)
    assert optimum("case.mzn", "advice.mzn", solver=solver) == best


def test_the_advice_alone_cuts_the_search():
    advice_for(KNAPSACK)
    assert 3 * nodes("case.mzn", "advice.mzn") < nodes("case.mzn")


def test_enums_keep_their_names(each_minizinc):
    shown, advice = advice_for(GUESTS)
    assert "alldifferent(" in advice and "seat[amy] in north..south" in advice and "$" not in shown
    pieces = ["advice.mzn", *(Path(name).rename(f"{n}.mzn") for n, name in enumerate(pasted(shown)))]
    assert len(pieces) > 2 and all(solutions("case.mzn", each) == solutions("case.mzn") for each in pieces)


def test_a_pattern_is_one_loop_that_holds_for_other_data():
    model = ROWS.rpartition("constraint")[0].replace("0..2", "1..n")
    _, advice = advice_for(model, "-D", "n=4")
    assert "constraint forall(r in 1..n)(alldifferent([x[r,i] | i in 1..n]));" in advice
    assert "holds for all data" in advice
    assert solutions("case.mzn", "advice.mzn", "-D", "n=3") == solutions("case.mzn", "-D", "n=3")


def test_differences_keep_their_bounds_and_so_their_gain():
    model = """int: n = 8; array[1..n] of var 0..n * n: m;
    constraint m[1] = 0 /\\ forall(i in 2..n)(m[i - 1] < m[i]);
    constraint forall(i, j, k, l in 1..n where i < j /\\ k < l /\\ [i, j] < [k, l])
        (m[j] - m[i] != m[l] - m[k]);
    solve :: int_search(m, input_order, indomain_min) minimize m[n];"""
    advice_for(model)
    assert 5 * nodes("case.mzn", "advice.mzn") < nodes("case.mzn")


def test_a_narrowed_domain_is_not_claimed_for_all_data():
    _, advice = advice_for("int: n; var 1..9: x; var 1..9: y; constraint x + 2 * y <= n;", "-D", "n=7")
    assert "x in 1..5" in advice and "only for this instance" in advice and "all data" not in advice


def test_without_advice_the_file_is_a_comment():
    _, advice = advice_for("var 1..3: x; solve :: int_search([x], input_order, indomain_min) satisfy;")
    assert advice.startswith("% ") and advice.count("\n") == 1


def test_a_symmetry_is_reported_but_broken_only_on_request():
    shown, advice = advice_for(COLOURS)
    assert "% symmetry" in shown and "    order: constraint " in shown and "(symmetry)" not in advice
    _, advice = advice_for(COLOURS, "--keep", "optimum")
    assert "value_precede(" in advice and "loses solutions" in advice
    assert optimum("case.mzn", "advice.mzn") == optimum("case.mzn")


@pytest.mark.parametrize("seed", range(samples(16)))
def test_advice_on_random_models_loses_nothing(seed):
    assert advice_fault(seed) is None


def test_only_our_own_file_is_replaced():
    advice_for(GUESTS)
    advice_for(KNAPSACK)
    Path("mine.mzn").write_text("% mine")
    for name in "mine.mzn", "case.mzn":
        before = Path(name).read_text()
        assert "choose another file" in run("case.mzn", "--write", name, code=1)
        assert Path(name).read_text() == before


def test_missing_and_wide_bounds():
    found = findings_of("var int: x; var 0..1000000: y; var 1..9: z; constraint x = 2 * z + y /\\ y <= z;")
    heads = [lines[0] for lines in found["bounds"]]
    assert "`x` has no bounds, but lies in 2..27" in heads[0]
    assert "`y` is declared as 0..1000000, but lies in 0..9" in heads[1]


def test_a_new_declaration_holds_the_fixed_cells_too():
    model = (
        "array[0..3] of var int: x;\nconstraint x[0] = 70 /\\ forall(i in 1..3)(x[i] >= 0) /\\ sum(x) <= 75;"
    )
    found = findings_of(model)
    assert "declare: array[0..3] of var 0..70: x;" in found["bounds"][0] and "filter" not in found


def test_a_new_declaration_keeps_its_annotations():
    found = findings_of("var int: b :: add_to_output; var 0..2: a; constraint b <= 2 * a /\\ b >= a;")
    assert "declare: var 0..4: b :: add_to_output;" in found["bounds"][0]


def test_an_optional_variable_goes_by_its_name():
    heads = [
        each[0] for own in findings_of("var opt 0..100000: o; constraint o <= 3;").values() for each in own
    ]
    assert any(head.startswith("line 1: `o` is declared") for head in heads)


def test_a_float_without_bounds():
    found = findings_of("var float: x; var 0.0..1.0: y; constraint x >= y; solve minimize x;")
    assert [lines[0] for lines in found["bounds"]] == ["line 1: `x` has no bounds    % bounds"]


def test_a_product_that_can_overflow():
    model = "var 0..100000: x; var 0..100000: y; var 0..9: z;\nconstraint x * y != z;"
    assert any(
        "line 2: this product can reach 10,000,000,000" in head for head, _ in findings_of(model)["overflow"]
    )


def test_a_big_m_on_a_variable_that_only_it_bounds():
    model = "var int: x; var 0..1: open; var 0..5: y; constraint x >= y;\nconstraint x <= 100000 * open;"
    assert "write: constraint open = 0 -> x <= 0;" in findings_of(model)["big-m"][0]
    assert "big-m" not in findings_of(model.replace("100000", "50"))


def test_interchangeable_rows_are_named_at_their_declaration():
    model = """enum Nurse = {amy, bob, cy, di};\narray[Nurse, 1..3] of var 1..3: r;
    constraint forall(d, s in 1..3)(sum(n in Nurse)(r[n, d] = s) >= 1);
    constraint forall(n in Nurse, d in 1..2)(r[n, d] = 2 -> r[n, d + 1] != 1);"""
    assert re.match(r"line 2: .*rows of `r` \(over `Nurse`\)", findings_of(model)["symmetry"][0][0])
    advice_for(model, "--keep", "optimum")
    assert set() < solutions("case.mzn", "advice.mzn") < solutions("case.mzn")


def test_a_sum_that_can_overflow():
    model = (
        "array[1..3] of var 0..1000000: x; var int: y; constraint y = sum(i in 1..3)(1000 * i * x[i]) + x[1];"
    )
    assert "overflow" in findings_of(model) and "overflow" not in findings_of(model.replace("1000 * ", ""))


def test_a_big_m_is_an_implication():
    model = "array[1..3] of var 0..9: x; array[1..3] of var 0..1: open;\n"
    ((head, *rest),) = findings_of(model + "constraint forall(i in 1..3)(x[i] <= 1000 * open[i]);")["big-m"]
    assert head.startswith("line 2: these 3 big-M") and any(
        "forall(i in 1..3)(open[i] = 0 ->" in line for line in rest
    )


def test_a_search_that_leaves_decisions_out():
    model = ROWS.replace("int: n;", "int: n = 5; array[1..3] of var 1..3: y; constraint sum(y) >= x[0, 1];")
    found = findings_of(model + "solve :: int_search(y, input_order, indomain_min) satisfy;")
    assert "the search leaves out `x`" in found["search"][0][0]
    assert "search" not in findings_of(KNAPSACK)


def test_a_variable_that_the_search_decides_anyway_is_not_left_out():
    model = """include "inverse.mzn"; array[1..5] of var 1..5: x; array[1..5] of var 1..5: y;
    constraint inverse(x, y); solve :: int_search(x, input_order, indomain_min) satisfy;"""
    assert "search" not in findings_of(model)


def test_a_loop_that_is_whole_only_for_this_size_is_not_claimed_for_all_data():
    model = "int: n; array[1..n] of var 1..n + 1: x;\n"
    model += "constraint forall(i, j in 1..n where i < j /\\ i * i <= n + n + 1)(x[i] != x[j]);"
    _, advice = advice_for(model, "-D", "n=4")
    assert "alldifferent" in advice and "all data" not in advice


def test_enum_values_in_counts_tables_and_searches(each_minizinc):
    model = """enum Shift = {off, day, night}; enum Room = {east, west}; array[1..5, 0..2] of var Shift: r;
    array[1..3] of var Room: room; constraint room[1] != room[2] \\/ r[1, 0] = off;
    constraint forall(d in 0..2)(sum(n in 1..5)(r[n, d] = day) = 2 /\\ sum(n in 1..5)(r[n, d] = night) = 1);
    solve maximize sum(n in 1..5, d in 0..2)(n * r[n, d]) + room[3];"""
    shown, advice = advice_for(model)
    assert re.search(r"count\(.* = (day|night)\)", advice) and not re.search(r"\[\| \d", advice)
    best, (annotation,) = optimum("case.mzn"), re.findall(r"    search: (.*)", shown)
    Path("case.mzn").write_text(model.replace("solve", f"solve {annotation}"))
    assert optimum("case.mzn", "advice.mzn") == best


def test_two_patterns_on_one_line_are_two_loops_over_the_data():
    model = """array[1..4] of int: d = [3, 5, 2, 7]; array[1..4] of var 0..17: s;
    array[1..4, 1..4] of var 0..1: b; constraint forall(i, j in 1..4 where i < j)
    (s[i] + d[i] <= s[j] + 99 * (1 - b[i, j]) /\\ s[j] + d[j] <= s[i] + 99 * b[i, j]);"""
    shown, advice = advice_for(model)
    assert advice.count("forall(i in 1..4, j in 1..4 where i < j)(b[i,j] = ") == 2 and "d[j]" in advice
    assert "% symmetry" not in shown  # of the cells that nothing uses


def test_a_measurement_tells_a_failure_from_a_slow_run():
    model = "array[1..3] of var 0..1000000: x; constraint forall(i in 1..3)(2 * x[i] + x[1] <= 99);\n"
    shown, _ = advice_for(model + "solve maximize sum(i in 1..3)(5000 * x[i]);", "--measure")
    assert "seen:  the solver stops with an error without it" in shown


def test_what_rests_on_another_lines_data_is_not_claimed_for_all_data():
    model = "int: n; int: cut; array[0..n] of var 0..n + n: x;\nconstraint x[0] > cut /\\ x[1] <= cut;\n"
    model += "constraint forall(i, j in 0..n where i < j /\\ j > 1)(x[i] != x[j]);"
    _, advice = advice_for(model, "-D", "n=4; cut=3")
    assert "alldifferent" in advice and "all data" not in advice


def test_variables_that_are_declared_through_a_types_name():
    model = """type Small = 0..5; type Cell = var Small; type I = 1..5; array[I] of Cell: x; var Small: z;
    constraint forall(i, j in 1..5 where i < j)(x[i] != x[j]) /\\ 4 * z + sum(x) <= 15;"""
    _, advice = advice_for(model)
    assert "alldifferent([x[i] | i in 1..5])" in advice and " z in " in advice
    assert solutions("case.mzn", "advice.mzn") == solutions("case.mzn")


def test_no_advice_calls_a_global_that_the_model_has_redefined(each_minizinc):
    model = """array[1..5] of var 1..5: x; constraint forall(i, j in 1..5 where i < j)(x[i] != x[j]);
    predicate all_different(array[int] of var int: a) = a[1] = 1;"""
    advice_for(model)
    assert solutions("case.mzn", "advice.mzn") == solutions("case.mzn")


@pytest.mark.parametrize(
    "odd",
    [
        "var 0..infinity: u; constraint u <= x[1];",
        "array[1..2] of int: k = [-infinity, 3];",
        "var int: more = _objective + 1;",
        "array[1..2] of int: late :: output_only = [fix(x[1]), 1];",
    ],
)
def test_an_odd_declaration_costs_no_other_advice(odd):
    model = "array[1..5] of var 1..5: x; constraint forall(i, j in 1..5 where i < j)(x[i] != x[j]);"
    assert (
        "alldifferent([x[i] | i in 1..5])"
        in advice_for(f"{odd} {model} solve :: {IN_ORDER} maximize x[2];")[1]
    )


def test_advice_that_minizinc_refuses_is_left_out():
    Path("case.mzn").write_text("var 1..3: x;")
    texts = [parse(f"constraint {each}")[0].args[0] for each in ("x > 1", "y > 1", "x < 3")]
    findings = [Finding("filter", None, 0, 1, "", "", addition=Addition([each], {}, [])) for each in texts]
    with workshop(Sources(("case.mzn",), solver="gecode")) as shop:
        assert [bool(each.addition) for each in accepted(shop, findings, Guard(Vocabulary()), bool)] == [
            True,
            False,
            True,
        ]


def test_the_annotation_that_won_compiles():
    model = """array[1..14] of var 0..40: x; constraint forall(i in 1..13)(abs(x[i] - x[i + 1]) != i);
    solve maximize sum(x);"""
    ((*_, line),) = findings_of(model)["search"]
    assert line == "search: :: int_search(x, input_order, indomain_max)"
    Path("case.mzn").write_text(model.replace("solve", "solve " + line.removeprefix("search: ")))
    assert "----------" in minizinc("case.mzn", "-t", 500)


def test_the_line_that_makes_most_of_the_flatzinc():
    ((head, _),) = findings_of(ROWS, "-D", "n=10")["size"]
    assert head.startswith("line 3: this line makes 135 of the 145 FlatZinc constraints")


def test_only_a_measurement_ranks_the_findings():
    Path("case.mzn").write_text("var 1..9: a; var 1..9: b; constraint a + 2 * b <= 3;\n" + KNAPSACK)
    assert "by line" in run("case.mzn", "--solver", "gecode").splitlines()[0]
    head, _, first, *rest = run("case.mzn", "--solver", "gecode", "--measure").splitlines()
    assert "measured" in head and first.endswith("% surrogate") and any("seen: " in line for line in rest)


def test_a_float_model_that_minizinc_cannot_compile_with_paths():
    model = """array[1..3] of var 0.0..8.0: heat; array[1..3] of var bool: lit;
    constraint forall(i in 1..3)(heat[i] > 0.0 -> lit[i]) /\\ sum(heat) >= 4.0;
    var float: cost :: output = 30 * lit[1] + 40 * lit[2] + 35 * lit[3] + sum(heat); solve minimize cost;"""
    assert advice_for(model)[0].startswith("% Findings")


def test_enums_in_arithmetic_draw_no_warning():
    model = """enum Size = {s, m, l, xl}; array[1..5] of var Size: x;
    constraint sum(i in 1..5)(enum2int(x[i])) = 11 /\\ sum(i in 1..4)(enum2int(x[i])) = 9;
    constraint forall(i in 1..4)(enum2int(x[i]) * enum2int(x[i + 1]) mod 3 != 1 \\/ x[i] = s);
    solve maximize sum(i in 1..5)(i * enum2int(x[i]));"""
    assert "enum2int" in advice_for(model)[1]
    done = subprocess.run(["minizinc", "--solver", "gecode", "case.mzn", "advice.mzn"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_advice_holds_nothing_that_its_solver_gets_wrong():
    model = "array[1..4] of var 1..4: x; constraint sum(i in 1..4)(x[i] * x[i]) = 22;"
    Path("case.mzn").write_text(model)
    texts = [parse(f"constraint {each}")[0].args[0] for each in ("x[1] > 1", "(x[2] - 3) mod x[3] < 2")]
    findings = [Finding("filter", None, 0, 1, "", "", addition=Addition([each], {}, [])) for each in texts]
    with workshop(Sources(("case.mzn",), solver="chuffed")) as shop:
        kept = accepted(shop, findings, Guard(Vocabulary()), lambda flat: not repair(flat, CHUFFED.faults)[1])
    assert [bool(each.addition) for each in kept] == [True, False]


def test_a_long_part_points_to_the_file_that_was_named():
    Path("case.mzn").write_text(KNAPSACK.replace("16", "40"))
    assert "see:   mine.mzn" in run("case.mzn", "--solver", "gecode", "--write", "mine.mzn")


@pytest.mark.parametrize(
    ("text", "is_empty"), [("x + 2 * y <= y + (x + y) + 1", True), ("x + y <= y", False)]
)
def test_a_tautology_is_recognised(text, is_empty):
    assert is_tautology(parse(f"constraint {text}")[0].args[0]) == is_empty
