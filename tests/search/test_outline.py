import pytest

from fznopt.flatzinc.reader import parse
from fznopt.search.outline import Outline, Search

AWKWARD = b"""% constraint first; solve minimize nothing;
predicate my_constraint(var int: solve_x);
var 0..9: constraint_a :: mzn_path("solve satisfy; constraint %");
var bool: b;   var -5..5 : cost :: is_defined_var;
array [1..3] of var int: all = [constraint_a, 4, cost];
constraint int_le(constraint_a, cost);  % solve satisfy;
solve :: seq_search([int_search(all, first_fail, indomain_max, complete),
    bool_search([b, true], input_order, indomain_min, complete)])
  maximize cost; % solve satisfy;"""


def test_comments_strings_and_names_are_not_keywords():
    outline = Outline(AWKWARD)
    assert (outline.goal, outline.objective, outline.objective_type) == ("maximize", "cost", "int")
    assert outline.searches == [
        Search("int", ["constraint_a"], "first_fail", "indomain_max"),
        Search("bool", ["b"], "input_order", "indomain_min"),
    ]


@pytest.mark.parametrize(
    ("domain", "goal", "least"),
    [("-3..7", "minimize", -3), ("{2,5,9}", "maximize", -9), ("int", "minimize", float("-inf"))],
)
def test_the_least_cost_follows_the_domain(domain, goal, least):
    assert Outline(f"var 0..99: a; var {domain}: x1; solve {goal} x1;".encode()).least_cost == least


def test_an_edited_file_is_flatzinc():
    outline = Outline(AWKWARD)
    text = b"".join(outline.edited(outline.watch_objective(), outline.bound(-3), "")).decode()
    model = parse(text)
    assert model.constraints[-1].args[0] == 3 and model.constraints[-1].args[1] is model.solve.objective
    assert model.arrays[-1].elements == (model.solve.objective,) and not model.solve.annotations


@pytest.mark.parametrize(
    "text",
    [b"", b"var 1..2: x;", b"solve minimize 3;", b"int: n = 3; solve minimize n;", b"solve minimize a[1];"],
)
def test_what_it_cannot_edit_is_refused(text):
    with pytest.raises(ValueError):
        Outline(text)


@pytest.mark.parametrize(
    ("domain", "type"),
    [("1..5", "int"), ("0..0x1e5", "int"), ("0.5..2.0", "float"), ("1e3..1E4", "float"), ("float", "float")],
)
def test_the_objectives_type_follows_its_domain(domain, type):
    assert Outline(f"var {domain}: x; solve::a(1)minimize x ;".encode()).objective_type == type


@pytest.mark.parametrize("string", [r'"\" % "', r'"\\"', r'"\\\"%"'])
def test_an_escape_neither_ends_a_string_nor_hides_its_end(string):
    text = f"var 1..2: x :: note({string}); solve maximize x; % solve minimize x;"
    assert Outline(text.encode()).goal == "maximize"
