import re
from random import Random

import pytest

from fznopt.flatzinc.model import Solve, Variable, elements
from fznopt.flatzinc.outline import Outline, Search
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support.random_models import random_model, with_objective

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
    assert [each._replace(members=None) for each in outline.searches] == [
        Search("int", ["constraint_a"], None, "first_fail", "indomain_max"),
        Search("bool", ["b"], None, "input_order", "indomain_min"),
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
    [b"", b"var 1..2: x;", b"int: n = 3; solve minimize n;", b"solve minimize a[1];"],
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


NAMES = ["x", "c", "xs", "a", "x0", "solve_", "constraint_", "variable", "minimized", "array1", "int_search_"]
GAPS = [" ", " ", "\n", "\r\n", "\t", ' % var float: x; " solve minimize c;\n', "  "]
NOTES = [":: x", ':: note("; var float: x; % \\" constraint")', ':: c :: note("int_search([a],b,c,d)")']


def awkward_text(rng):
    """A random model, under names that mean something elsewhere in the file, and in any layout."""
    model = with_objective(parse(to_text(random_model(rng))), rng)
    floats = [each for each in model.variables if each.type == "float"]
    if floats and rng.random() < 0.7:
        model.solve = Solve("minimize", rng.choice(floats), model.solve.annotations)
    renamed = [model.solve.objective] * (type(model.solve.objective) is Variable)
    renamed = dict.fromkeys(renamed + rng.sample(model.variables, min(3, len(model.variables))))
    names = [name for name in NAMES if name not in [array.name for array in model.arrays]]
    for variable, name in zip(renamed, rng.sample(names[:3], 1) + rng.sample(names[3:], 3)):
        variable.name = name
    model.predicates["odd"] = "array [int] of var int: xs,var float: c,var bool: a,var int: x"
    text = re.sub(
        r"(?m)^(var [^=\n]*);", lambda item: f"{item[1]} {rng.choice([*NOTES, '', ''])};", to_text(model)
    )
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|-?\d[\w.+-]*|\w+|::|\S', text)
    spread = rng.random() < 0.5
    return "".join(token + rng.choice(GAPS) for token in tokens) if spread else text


def searches_of(notes, objective):
    for note in notes:
        if note.name == "seq_search":
            yield from searches_of(note.args[0], objective)
        elif note.name in ("int_search", "bool_search"):
            names = [v.name for v in elements(note.args[0]) if type(v) is Variable and v is not objective]
            count = len(elements(note.args[0]))
            yield from [Search(note.name.partition("_")[0], names, count, *note.args[1:3])] * bool(names)


def test_the_outline_agrees_with_the_reader():
    for seed in range(400):
        text = awkward_text(Random(seed))
        model, outline = parse(text), Outline(text.encode())
        goal, objective, notes = model.solve
        assert (outline.goal, outline.objective) == (goal, objective and objective.name), text
        assert outline.objective_type == (objective and objective.type), text
        searches = [each._replace(members=len(each.members)) for each in outline.searches]
        assert searches == list(searches_of(notes, objective)), text
        marked = {each.name: "is_defined_var" in each.annotations for each in model.variables}
        assert (
            marked.items() <= {name: each.is_defined for name, each in outline.variables.items()}.items()
        ), text
        if objective and objective.type == "int" and objective.domain and objective.value is None:
            assert outline.least_cost <= min(outline.sign * end for end in objective.domain.bounds), text
        edited = parse(
            b"".join(outline.edited(outline.watch_objective() + outline.watch_decisions())).decode()
        )
        assert len(edited.constraints) == len(model.constraints), text
        watched = {array.name: array.elements for array in edited.arrays}.get("FZNOPT_RACE_goal")
        assert watched == (objective and (edited.solve.objective,)), text


@pytest.mark.parametrize("comment", [b"/* solve minimize x; */", b"% solve minimize x;\r"])
def test_comments_that_no_solver_reads_are_refused(comment):
    with pytest.raises(ValueError):
        Outline(b"var 1..2: x; " + comment + b" solve maximize x;")
