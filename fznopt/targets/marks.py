"""Which variables may keep `is_defined_var`.

Gecode never branches on a marked variable, and prints false solutions if the search needed to. A
mark is safe if propagation fixes the variable once the others are fixed, or if the variable is a
literal pulled one way only: whatever propagation leaves open of those can be completed.
"""

from __future__ import annotations

from fznopt.targets.faces import DEFINED, Faces, without_mark
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import (
    EQ,
    TRUE,
    Cardinality,
    Node,
    Opaque,
    Refs,
    Sum,
    Table,
    Xor,
)
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem


class _Rule:
    """Once enough of its inputs are fixed, so are its outputs."""

    def __init__(self, missing: int, outputs: Refs) -> None:
        self.missing = missing
        self.outputs = outputs


class _Closure:
    """Strikes from `open` every variable that propagation fixes once those not in it are fixed."""

    def __init__(self, problem: Problem, nodes: list[Node], marked: set[int]) -> None:
        self.open = marked
        self._waiting: dict[int, list[_Rule]] = {}
        for node in nodes:
            if node.result > TRUE:
                if not node.half and node.result >> 1 in marked:
                    self._add(node.args, 0, (node.result,))
            elif isinstance(node, Xor) or (isinstance(node, Sum) and node.relation == EQ):
                self._add(node.args, 1, node.args)
            elif isinstance(node, Table) and node.fixes_last:
                self._add(node.args[:-1], 0, node.args[-1:])
            elif isinstance(node, Cardinality):
                self._add(node.items(), 0, node.counts())
            elif isinstance(node, Opaque) and not node.call.name.endswith("_imp"):
                defined = node.call.defines
                if defined in problem.sources:
                    ref = problem.ref_of(defined)
                    if node.args.count(ref) == 1:
                        self._add(tuple([arg for arg in node.args if arg != ref]), 0, (ref,))

    def _add(self, inputs: tuple[int, ...], spare: int, outputs: tuple[int, ...]) -> None:
        """With one to spare, no variable may be among the inputs twice."""
        missing = [ref >> 1 for ref in inputs if ref >> 1 in self.open]
        if len(missing) <= spare:
            self.fix([ref >> 1 for ref in outputs])
            return
        rule = _Rule(len(missing) - spare, outputs)
        for variable in missing:
            self._waiting.setdefault(variable, []).append(rule)

    def fix(self, variables: list[int]) -> None:
        while variables:
            variable = variables.pop()
            if variable in self.open:
                self.open.remove(variable)
                for rule in self._waiting.pop(variable, ()):
                    rule.missing -= 1
                    if not rule.missing:
                        for ref in rule.outputs:
                            variables.append(ref >> 1)


def drop_unsafe_marks(problem: Problem, nodes: list[Node], faces: Faces, exact: bool) -> None:
    """`exact` says that the output uses some literal in a way that the nodes do not show."""
    branched = {key >> 2 for key, face in faces.made.items() if DEFINED not in face.annotations}
    closure = _Closure(problem, nodes, faces.shown - branched)
    if not closure.open:
        return
    polarity = Polarity(problem, nodes)
    results = {node.result >> 1 for node in nodes if not node.half}
    # Those with no definition go first, since their values may settle the rest.
    for key in sorted(
        (key for key in faces.made if key >> 2 in closure.open), key=lambda key: (key >> 2 in results, key)
    ):
        ref = key >> 1
        completable = problem.domains[ref] == BOOLEAN and polarity.one_sided(ref) and not exact
        if key >> 2 in closure.open and not completable:
            faces.made[key].annotations = without_mark(faces.made[key])
            closure.fix([key >> 2])
