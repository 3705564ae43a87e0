"""A variable that gets fixed is written as a constant of its own type, also by the compiled build."""

import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text

MODEL = """
var bool: a; var bool: b; var 0..1: x; var 0..1: y;
array [1..2] of var bool: flags :: output_array([1..2]) = [a, b];
array [1..2] of var int: numbers :: output_array([1..2]) = [x, y];
constraint bool2int(a, x);
constraint bool2int(b, y);
constraint int_lt(x, y);
solve satisfy;
"""


def test_fixed_booleans_stay_booleans_and_integers_stay_integers():
    text = to_text(fznopt.optimise(parse(MODEL)).model)
    assert "flags :: output_array([1..2]) = [false,true];" in text
    assert "numbers :: output_array([1..2]) = [0,1];" in text
