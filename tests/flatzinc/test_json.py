import json
import subprocess
from pathlib import Path

import pytest

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import IntSet
from fznopt.flatzinc.reader import parse, read
from fznopt.flatzinc.writer import to_text, write
from tests.support.solvers import parse_output, solve

SAMPLES = Path(__file__).parent / "samples"


def as_json(model, folder):
    write(model, folder / "out.fzn.json")
    return json.loads((folder / "out.fzn.json").read_text())


def minizinc(*args):
    return subprocess.run(["minizinc", *args], check=True, capture_output=True, text=True).stdout


def test_the_sample_of_version_1_is_solved_and_written_back(tmp_path):
    model = read(SAMPLES / "version1.fzn.json")
    assert as_json(model, tmp_path) == json.loads((SAMPLES / "version1.fzn.json").read_text())
    best = solve(to_text(model)).solutions[-1]
    assert (best["y"], best["k"], best["s"]) == (7, 3, frozenset())


def test_text_becomes_the_json_that_minizinc_writes(tmp_path):
    flags = ["-c", "--solver", "gecode", "--no-output-ozn", SAMPLES / "mixed.mzn"]
    minizinc(*flags, "--fzn", tmp_path / "m.fzn")
    minizinc(*flags, "--fzn-format", "json", "--fzn", tmp_path / "m.json")
    ours = as_json(read(tmp_path / "m.fzn"), tmp_path)
    for array in ours["arrays"].values():
        array.pop("introduced", None)  # MiniZinc leaves it out on arrays.
    assert ours == json.loads((tmp_path / "m.json").read_text())


def test_text_from_json_declares_its_predicates_for_minizinc(tmp_path):
    model = parse(
        "var 1..2: x :: output_var; var 1..2: y :: output_var; constraint int_lt_imp(x,y,true);"
        "constraint chuffed_table_int([x,y],[1,2,2,1]); solve satisfy;"
    )
    write(parse(json.dumps(as_json(model, tmp_path))), tmp_path / "m.fzn")
    printed = minizinc("--solver", "chuffed", "-a", tmp_path / "m.fzn")
    assert parse_output(printed).solutions == [{"x": 1, "y": 2}]


def test_shapes_aliases_and_strings_survive(tmp_path):
    model = read(SAMPLES / "regular.fzn")
    again = parse(json.dumps(as_json(model, tmp_path)))
    assert [(a.name, a.shape) for a in again.arrays] == [(a.name, a.shape) for a in model.arrays]
    assert [(v.name, v.domain, str(v.value), set(v.annotations)) for v in again.variables] == [
        (v.name, v.domain, str(v.value), set(v.annotations)) for v in model.variables
    ]
    assert to_text(again).partition("constraint")[2] == to_text(model).partition("constraint")[2]


def document(**sections):
    fields = {"variables": {"x": {"type": "int", "domain": [[1, 5]]}}, "solve": {"method": "satisfy"}}
    return "{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in (fields | sections).items()) + "\n}"


def test_an_alias_may_come_before_its_variable():
    variables = {
        "a": {"type": "int", "domain": [[2, 9]], "rhs": "b"},
        "b": {"type": "int", "domain": [[0, 3]]},
    }
    b, a = parse(document(variables=variables)).variables
    assert a.value is b and b.domain == IntSet((2, 3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(version="2.0"), "4:1: JSON FlatZinc version '2.0' is not supported"),
        (document()[:-1], "4:1: the JSON is cut off"),
        (document() + "x", "4:2: expected the end of the file"),
        (document().replace("[[1, 5]]", "[[1 5]]"), "2:50: bad JSON: expecting ',' delimiter"),
        ('{"n": 3}', '1:1: this JSON is not FlatZinc: it has no "solve"'),
        (document().replace("}},", '}, "x": {"type": "bool"}},'), "2:57: 'x' is declared twice"),
        (document(output=["y"]), "4:1: 'y' is not declared"),
        (document(constraints=[{"id": "int_le", "args": ["x", "y"]}]), "4:17: 'y' is not declared"),
        (document(constraints=[{"id": "int_le", "args": ["x"]}]), "4:17: int_le takes 2 arguments, not 1"),
        (document(constraints=[{"id": "p"}]), '4:17: "args" is missing'),
        (document(constraints=[{"id": "p();", "args": []}]), "4:17: 'p();' is not a valid name"),
        (document(variables={"x": {"type": "int", "rhs": "x"}}), "2:15: 'x' is not declared"),
        (document(variables={"x": {"type": "int", "domain": [[0.5, 1]]}}), "2:15: this domain does not suit"),
        (document(arrays={"a": {"a": [1, True]}}), "4:12: the value of 'a' must be array of"),
        (document(arrays={"a": {"a": [2**63]}}), "4:17: the integer '9223372036854775808' does not fit"),
        (document(arrays={"a": {"a": [float("nan")]}}), "4:17: NaN is not a number"),
    ],
    ids=lambda value: "" if value[0] == "{" else value,
)
def test_bad_json_is_named_with_its_place(text, message):
    with pytest.raises(FznoptError) as caught:
        parse(text, "m.json")
    assert str(caught.value).startswith("m.json:" + message)
