"""What a file means, and that real solvers find the same meaning in what is written."""

from pathlib import Path

import pytest

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Call, Constraint, FloatSet, IntSet, Text
from fznopt.flatzinc.reader import parse, read
from fznopt.flatzinc.writer import to_text
from tests.support.solvers import SOLVERS, solve

SAMPLES = Path(__file__).parent / "samples"
X = "var 1..5: x :: output_var;"


def test_names_resolve_to_their_items():
    model = read(SAMPLES / "regular.fzn")
    named = {item.name: item for item in model.variables + model.arrays}
    x, y, total = model.variables[:3]
    assert x.annotations == ("output_var", Call("mzn_path", (Text("m.mzn|2|31|id|x;|0|il|100%;"),)))
    assert y.domain == IntSet((1, 1, 3, 3, 7, 7)) and named["f"].domain == FloatSet((0.5, 2.5))
    assert named["same"].value is x
    assert named["grid"].shape == ((0, 1), (1, 2)) and named["grid"].elements == (x, y, 5, total)
    first, second = model.constraints[:2]
    assert (first.args, first.annotations, first.defines) == (
        ((1, 1, -1), (x, y, total), 0),
        ("domain",),
        total,
    )
    assert second.args[2] == 7
    assert model.solve.annotations[0].args[0][0].args[:2] == (named["pair"], "first_fail")
    assert model.solve.objective is total


def test_equal_spellings_share_one_value():
    a, b = parse("var 1..3: a :: output_var;\nvar 1..3: b :: output_var;solve satisfy;").variables
    assert a.domain is b.domain and a.annotations is b.annotations


@pytest.mark.parametrize("sample", ["regular.fzn", "old.fzn"])
def test_written_text_reads_back_unchanged(sample):
    text = to_text(read(SAMPLES / sample))
    assert to_text(parse(text)) == text


def test_items_are_written_one_a_line_in_order():
    text = """var 1..3:x::output_var;array[1..1]of var int:a::output_array([1..1])=[x];
        array[1..2]of int:w=[0x10,010];predicate p( array[int]of int : a , var int:b );
        constraint p(w,x)::defines_var(x)::name("a\\"b");solve::f([0o17,1e3,{2,1}])maximize x;"""
    assert to_text(parse(text)).splitlines() == [
        "predicate p(array [int] of int: a,var int: b);",
        "array [1..2] of int: w = [16,10];",
        "var 1..3: x :: output_var;",
        "array [1..1] of var int: a :: output_array([1..1]) = [x];",
        'constraint p(w,x) :: name("a\\x22b") :: defines_var(x);',
        "solve :: f([15,1000.0,1..2]) maximize x;",
    ]


@pytest.mark.parametrize("solver", SOLVERS)
def test_arrays_with_no_initialiser_get_variables_of_their_own(solver):
    model = read(SAMPLES / "old.fzn")
    names = [variable.name for variable in model.variables]
    assert len(set(names)) == 7 and all(name[0].isalpha() for name in names)
    if solver == "chuffed":
        model.constraints[0].name = "fzn_all_different_int"
        model.predicates["fzn_all_different_int"] = "array [int] of var int: x"
        model.arrays.pop()  # Chuffed reads no name with a leading underscore.
    found = {(solution["q_1"], solution["q"]) for solution in solve(to_text(model), solver).solutions}
    assert found == {(1, (3, 2, 1)), (3, (2, 1, 3))}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("items", "values"),
    [
        (X + "var 2..3: y = x;", [2, 3]),
        (X + "var int: y = x; var {1,4,9}: z = y;", [1, 4]),
        (X + "array [1..2] of var 4..9: a = [x,7];", [4, 5]),
        (X + "array [1..1] of var int: a = [x]; array [1..1] of var 0..1: b = a;", [1]),
        (X + "var 7..9: y = x;", []),
        (X + "var 1..2: y = 3;", []),
        (X + "var int: y = 3; var {2,4}: z = y;", []),
        (X + "array [1..2] of var 1..5: a = [x,6];", []),
        (X + "var 1..0: y;", []),
        (X + "var {}: y;", []),
        (X + "array [1..2] of var 3..2: a;", []),
        (X + "array [1..0] of var 1..0: a; constraint int_le(x,1);", [1]),
        (X + "int: n = 2; array [1..2] of var int: a = [x,n]; constraint int_lin_eq([1,1],a,5);", [3]),
        ("var 0o17..0x10: x :: output_var;", [15, 16]),
        ("var 010..010: x :: output_var;", [10]),
        ('var 1..1: x :: output_var :: mzn_path("a\\"b\\\\");', [1]),
        ("int: x :: output_var = 3;", [3]),
        (
            "array [1..2] of int: x :: output_array([0..1]) = [2,3]; var 1..1: y;"
            "constraint int_lin_eq(x,[y,y],5);",
            [(2, 3)],
        ),
    ],
)
def test_forms_that_solvers_misread_are_rewritten(items, values, solver):
    outcome = solve(to_text(parse(items + "solve satisfy;")), solver)
    assert outcome.status == ("complete" if values else "unsatisfiable")
    assert sorted({solution["x"] for solution in outcome.solutions}) == values


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_literal_objective_becomes_a_variable(solver):
    model = parse(X + "solve minimize 3;")
    assert model.solve.objective.domain == IntSet((3, 3))
    assert solve(to_text(model), solver).status == "complete"


@pytest.mark.parametrize(
    ("items", "domain", "contradictory"),
    [
        ("var set of 1..5: s; var set of {2,9}: t = s;", IntSet((2, 2)), False),
        ("var set of 1..2: s; var set of 3..4: t = s;", IntSet(()), False),
        ("var set of 1..2: s = {1,3};", None, True),
        ("var 0.0..2.0: f; var 1.0..3.0: g = f;", FloatSet((1.0, 2.0)), False),
        ("var 0.0..2.0: f = 2.5;", None, True),
    ],
)
def test_set_and_float_domains_move_too(items, domain, contradictory):
    model = parse(items + "solve satisfy;")
    assert model.variables[0].domain == domain
    assert [c.args for c in model.constraints] == [(False, True)] * contradictory


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("as_domain", [True, False])
def test_a_wide_set_with_holes_is_not_listed(as_domain, solver):
    model = parse("var 0..400000000: x :: output_var; constraint int_le(x,9); solve satisfy;")
    wide = IntSet((1, 2, 4, 4, 8, 400_000_000))
    if as_domain:
        model.variables[0].domain = wide
    else:
        model.constraints.append(Constraint("set_in", (model.variables[0], wide)))
    text = to_text(model)
    assert len(text) < 300
    assert sorted(solution["x"] for solution in solve(text, solver).solutions) == [1, 2, 4, 8, 9]


def test_a_domain_that_the_input_listed_stays_listed():
    text = f"var {{0,{','.join(map(str, range(2, 5000)))}}}: x;\nsolve satisfy;\n"
    assert to_text(parse(text)) == text


def test_a_set_that_text_cannot_hold_is_refused():
    model = parse("var set of 1..2 union 4..1000000000: s; solve satisfy;")
    with pytest.raises(FznoptError, match="write a .json file instead"):
        to_text(model)


@pytest.mark.parametrize("note", ["promise_ctx_antitone", "some_note"])
def test_a_predicate_parameter_may_carry_an_annotation(note):
    model = parse(f"predicate p(array [int] of var int: xs:: {note},var int: y);\nsolve satisfy;\n")
    assert note in model.predicates["p"]
    assert parse(to_text(model)).predicates == model.predicates
