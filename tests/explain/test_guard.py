"""Advice for one instance takes effect with its data, and steps aside with any other."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.support.advice import optimum, run, solutions

pytestmark = pytest.mark.sampled

BASKET = """array[1..3] of var 0..5000: count;
constraint 3 * count[1] + 4 * count[2] + 7 * count[3] <= budget;
solve maximize sum(count);
"""
SEATS = """enum Guest; enum Seat; array[Guest] of var Seat: seat;
constraint forall(a, b in Guest where a < b /\\ b - a < 3)(seat[a] < seat[b]);
"""


def advise(model, *data):
    Path("case.mzn").write_text(model)
    shown = run("case.mzn", *data, "--solver", "gecode", "--write", "advice.mzn")
    return shown, Path("advice.mzn").read_text()


def compiled(*words):
    """The FlatZinc, and the names for which the advice stepped aside."""
    flags = "--solver", "gecode", "-c", "--output-fzn-to-stdout", "--no-output-ozn"
    done = subprocess.run(["minizinc", *flags, "case.mzn", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return re.sub(r"X_INTRODUCED_\d+", "X", done.stdout), re.findall(r"steps aside.*: (.*)", done.stderr)


def assert_applies(*data):
    flatzinc, names = compiled("advice.mzn", *data)
    assert not names and flatzinc != compiled(*data)[0]


def assert_steps_aside(names, *data):
    assert compiled("advice.mzn", *data) == (compiled(*data)[0], [names])


def saved(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    ("declaration", "name", "first", "second"),
    [
        ("int: budget;", "data.dzn", "budget = 15;", "budget = 90;"),
        ("int: budget;", "data.json", '{"budget": 15}', '{"budget": 90}'),
        ("int: budget;", "data.mzn", "int: weeks = 5; budget = 3 * weeks;", "budget = 90;"),
        ("", "data.mzn", "int: budget = 15;", "int: budget = 90;"),
    ],
)
def test_other_data_keep_their_optimum(declaration, name, first, second, each_minizinc):
    advise(declaration + BASKET, saved(name, first))
    assert_applies(name)
    assert_steps_aside("budget", saved(name, second))
    assert optimum("case.mzn", "advice.mzn", name) == 30


def test_a_parameter_that_is_edited_in_the_model():
    advise("int: budget = 15;" + BASKET)
    assert_applies()
    saved("case.mzn", "int: budget = 90;" + BASKET)
    assert_steps_aside("budget")


PLAIN_TYPES = [
    ("float", "0.3", "0.1 + 0.2"),
    ("string", r'"a\"\\(ü\n"', r'"a\"\\(ü"'),
    ("bool", "true", "false"),
    ("set of int", "{1, 3}", "1..3"),
    ("set of float", "1.0..2.0", "1.0..2.5"),
    ("opt int", "<>", "0"),
    ("array[int] of int", "[1, infinity]", "array1d(0..1, [1, infinity])"),
    ("array[int] of opt bool", "[]", "[<>, true]"),
    ("array[int] of string", '["a,b", "c"]', '["a", "b,c"]'),
    ("array[int, int] of int", "[| 1, 2 |]", "[| 1 | 2 |]"),
]
NESTED_TYPES = [
    ("record(array[int] of int: a, bool: b)", "(a: [4], b: true)", "(a: array1d(0..0, [4]), b: true)"),
    ("array[int] of tuple(int, float)", "[(1, 0.3)]", "[(1, 0.1 + 0.2)]"),
    ("array[int] of array[int] of int", "[[1], [2, 3]]", "[[1, 2], [3]]"),
]


def test_a_change_in_any_type_is_seen(each_minizinc):
    cases = {
        f"p{n}": case for n, case in enumerate(PLAIN_TYPES + NESTED_TYPES * (each_minizinc == "current"))
    }
    first, second = ("".join(f"{name} = {case[n]};" for name, case in cases.items()) for n in (1, 2))
    model = "".join(f"{case[0]}: {name};" for name, case in cases.items())
    advise(f"{model} int: budget = 15; ann: order = input_order; {BASKET}", "-D", first)
    assert_applies("-D", first)
    assert_steps_aside(" ".join(cases), "-D", second)


@pytest.mark.parametrize(
    ("seats", "each_minizinc"),
    [
        ("{north, east, south, west, 'the top'}", "current"),
        ("{north, east, south, west, 'the top'}", "debian-12"),
        ("Row(Guest) ++ {aisle}", "current"),
    ],
    indirect=["each_minizinc"],
)
def test_members_of_an_enum_that_other_data_lack(seats, each_minizinc):
    data = "-D", f"Guest = {{amy, bob, 'c y', di}}; Seat = {seats};"
    shown, _ = advise(SEATS, *data)
    assert "seat[amy]" in shown
    assert_applies(*data)
    assert solutions("case.mzn", "advice.mzn", *data) == solutions("case.mzn", *data)
    assert_steps_aside("Guest Seat", "-D", "Guest = {i, j}; Seat = {amy, sofa};")


def test_a_table_of_enum_values_with_a_smaller_enum(each_minizinc):
    model = """include "table.mzn"; enum Shift; array[1..3] of var Shift: day;
    array[Shift, Shift] of int: cost = array2d(Shift, Shift, [a * b mod 7 | a, b in Shift]);
    constraint forall(d in 1..2)(day[d] + 1 = day[d + 1] \\/ day[d] * day[d + 1] mod 3 = 1 \\/ day[d] = 2);"""
    data = "-D", "Shift = {early, morning, noon, afternoon, evening, late, night};"
    assert "table(" in advise(model, *data, "--enable", "tabulate")[1]
    assert_applies(*data)
    assert_steps_aside("Shift cost", "-D", "Shift = {on, off};")


def test_helper_variables_add_nothing_to_a_smaller_instance(each_minizinc):
    model = """array[int] of int: price; int: budget; array[index_set(price)] of var 0..1: take;
    constraint sum(i in index_set(price))(price[i] * take[i]) <= budget;
    solve maximize sum(i in index_set(price))((price[i] + 10) * take[i]);"""
    data = "-D", "price = [58, 75, 71, 46, 83, 99, 94, 68]; budget = 300;"
    assert ":: no_output" in advise(model, *data)[1]
    assert_applies(*data)
    assert_steps_aside("price", "-D", "price = [200, 250]; budget = 300;")


def test_a_part_for_all_data_still_applies():
    model = """int: n; array[1..n] of var 1..n: x; var 1..9: y; constraint 2 * y + x[1] <= n + 2;
    constraint forall(i, j in 1..n where i < j)(x[i] != x[j]);"""
    advise(model, "-D", "n=4")
    flatzinc, names = compiled("advice.mzn", "-D", "n=5")
    assert names == ["n"] and "all_different" in flatzinc
    assert solutions("case.mzn", "advice.mzn", "-D", "n=5") == solutions("case.mzn", "-D", "n=5")


def test_data_that_give_a_variable_its_value(each_minizinc):
    model = "array[1..4] of var 1..5: x; constraint forall(i in 1..3)(x[i] < x[i + 1]);"
    advise(model, "-D", "x = [2, _, _, _]")
    assert not compiled("advice.mzn", "-D", "x = [2, _, _, _]")[1]
    assert_steps_aside("x", "-D", "x = [1, _, _, _]")


def test_an_order_gives_way_to_data_that_break_the_symmetry():
    model = "array[1..4] of var 1..4: x; constraint sum(i in 1..4)(x[i] * x[i]) = 22;"
    assert "(symmetry)" in advise(model, "--keep", "optimum")[1]
    assert_applies()
    assert_steps_aside("x", "-D", "x = [1, 4, 1, _]")


def test_the_models_own_symmetry_breaking_can_be_switched_off():
    model = "var 1..5: x; var 1..5: y; constraint symmetry_breaking_constraint(2 * x < y);"
    advise(model)
    assert_applies()
    assert_steps_aside(
        "mzn_ignore_symmetry_breaking_constraints", "-D", "mzn_ignore_symmetry_breaking_constraints = true"
    )


@pytest.mark.parametrize(
    ("value", "data"), [("= uniform(15, 16)", ()), ("", ("-D", "budget = uniform(15, 16)"))]
)
def test_random_data_get_no_advice_for_one_instance(value, data):
    shown, advice = advise(f"int: budget {value};{BASKET}", *data)
    assert "because the model draws random data" in shown and "constraint" not in advice


def test_the_last_cell_of_long_data_counts():
    def data(last):
        return saved("data.dzn", "notes = [" + r'"\"a\\", ' * 5000 + f'"{last}"];')

    advise("array[int] of string: notes; int: budget = 15;" + BASKET, data("x"))
    assert_applies(data("x"))
    assert_steps_aside("notes", data("y"))


def test_a_large_table_that_the_model_computes_is_not_copied():
    model = "int: n; array[1..n] of int: square = [i * i | i in 1..n]; int: budget = square[4];"
    assert len(advise(model + BASKET, "-D", "n=5000")[1]) < 5000
    assert_steps_aside("n", "-D", "n=4999")


def test_advice_on_top_of_earlier_advice():
    advise("int: budget;" + BASKET.replace("maximize sum(count)", "satisfy"), "-D", "budget=15")
    Path("advice.mzn").rename("earlier.mzn")
    advise("int: budget;" + BASKET, "earlier.mzn", "-D", "budget=15")
    assert_applies("earlier.mzn", "-D", "budget=15")
    assert_steps_aside("budget", "-D", "budget=90")


def test_a_part_that_every_given_instance_has_holds_for_each():
    model = "int: budget; int: cap; var 0..9: a; var 0..9: b; constraint a + 2 * b <= cap;" + BASKET
    common, weeks = saved("cap.dzn", "cap = 7;"), [saved(f"{n}.dzn", f"budget = {n};") for n in (15, 90)]
    shown, _ = advise(model, common, *weeks)
    assert "for all 2 instances" in shown and "only for this instance" in shown
    for week in weeks:
        assert_applies(common, week)
        assert optimum("case.mzn", "advice.mzn", common, week) == optimum("case.mzn", common, week)
    assert_steps_aside("budget", common, "-D", "budget = 40")
