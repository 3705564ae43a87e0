"""A kind of node needs a class and a record, and nothing else."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fznopt.flatzinc.model import IntSet
from fznopt.flatzinc.reader import parse
from fznopt.kinds.catalogue import RECORDS, record_of
from fznopt.kinds.printing import ACCESS, Items, Matrix, Printed, Term, Terms
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.terms import nodes

ROOT = Path(__file__).parents[2]
NEW_KIND = """
from fznopt.flatzinc.model import Constraint
from fznopt.kinds.record import Record
from fznopt.kinds.references import Signature
from fznopt.terms.nodes import Heavy

class Rising(Heavy):
    pass

class RisingRecord(Record):
    kinds = (Rising,)

    def shapes(self):
        return {"strictly_increasing_int": Signature("X", Rising)}

    def spelt(self, node, items, result):
        return Constraint("strictly_increasing_int", (items,))

    def decompose(self, node, parts):
        for x, y in zip(node.args, node.args[1:]):
            parts.at_most((x,), (y,), -1)
"""
ITS_USES = '''
import fznopt
from fznopt.flatzinc.reader import parse
from fznopt.verify.enumerate import solutions
from tests.support import cp_sat, sat

model = parse("""var 1..4: x :: output_var; var 1..4: y; var 1..4: z; var 1..4: w :: output_var;
    constraint int_eq(y, z); constraint fzn_strictly_increasing_int([x, y, w]);
    constraint fzn_strictly_increasing_int([x, z, w]); solve satisfy;""")
optimised = fznopt.optimise(model).model
assert [each.name for each in optimised.constraints] == ["fzn_strictly_increasing_int"]
assert len(solutions(model)) == 3 and solutions(optimised) == sat.encoded_solutions(model) == solutions(model)
assert cp_sat.verdict(model) == cp_sat.PASSED
'''


def test_every_class_of_node_has_one_record():
    classes = [
        each for each in vars(nodes).values() if isinstance(each, type) and issubclass(each, nodes.Node)
    ]
    recorded = [kind.__name__ for record in RECORDS for kind in record.kinds]
    assert sorted(recorded) == sorted(each.__name__ for each in classes if not each.__subclasses__())


def test_a_new_record_serves_the_optimiser_and_both_back_ends(tmp_path):
    shutil.copytree(ROOT / "fznopt", tmp_path / "fznopt")
    shutil.copytree(ROOT / "tests" / "support", tmp_path / "tests" / "support")
    (tmp_path / "fznopt/kinds/rising.py").write_text(NEW_KIND)
    catalogue = tmp_path / "fznopt/kinds/catalogue.py"
    listed = catalogue.read_text().replace("    SUMS,\n", "    SUMS, RisingRecord(),\n")
    catalogue.write_text(listed.replace("\nSUMS:", "\nfrom fznopt.kinds.rising import RisingRecord\nSUMS:"))
    done = subprocess.run([sys.executable, "-c", ITS_USES], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


X, Y, P = 2, 4, 6  # the references of the variables below


@pytest.mark.parametrize(
    ("call", "printed"),
    [
        ("int_lin_ne_reif([2, -1], [x, y], 3, p)", Printed("!=", (Terms([(X, 2), (Y, -1)]), 3), True)),
        ("bool_clause([p], [p])", Printed("\\/", (Term(P, True), Term(P + 1, True)), True)),
        ("int_mod(x, y, x)", Printed("mod", (Term(X), Term(Y)), True)),
        ("int_element(x, 0, [x, y], y)", Printed(ACCESS, (Items((X, Y), ((0, 1),)), Term(X)), True)),
        (
            "nooverlap([x], [y], [0], [1])",
            Printed("diffn", (Items((X,)), Items((0,)), Items((Y,)), Items((1,)))),
        ),
        ("inverse_offsets([x], 3, [y], 1)", Printed("inverse", (Items((X,)), Items((Y,), ((3, 3),))))),
        ("schedule_unary([x], [y])", Printed("disjunctive_strict", (Items((X,)), Items((Y,))))),
        ("schedule_unary([x], [1])", Printed("disjunctive", (Items((X,)), Items((1,))))),
        (
            "regular([x], 2, 3, [1, 2, 0, 0, 1, 1], 1, {2})",
            Printed("regular", (Items((X,)), 2, 3, Matrix(((1, 2, 0), (0, 1, 1))), 1, IntSet((2, 2)))),
        ),
    ],
)
def test_how_a_node_prints(call, printed):
    problem = rebuild(parse(f"var 0..3: x; var 0..3: y; var bool: p; constraint {call}; solve satisfy;"), 99)
    (node,) = problem.nodes
    assert record_of(node).printed(node, problem.domains) == printed
