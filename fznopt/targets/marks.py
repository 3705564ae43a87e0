"""Which variables may keep `is_defined_var`.

Gecode never branches on a marked variable, and prints false solutions if the search needed to. A
mark is safe if propagation fixes the variable once the others are fixed, or if the variable is a
literal pulled one way only: whatever propagation leaves open of those can be completed.
"""

from __future__ import annotations

from fznopt.targets.faces import DEFINED, Faces, without_mark
from fznopt.terms.domains import BOOLEAN
from fznopt.terms.nodes import CARDINALITY, EQ, OPAQUE, TABLE, TRUE, XOR, Node, split_cardinality
from fznopt.terms.polarity import Polarity
from fznopt.terms.problem import Problem


class _Closure:
    """Strikes from `open` every variable that propagation fixes once those not in it are fixed."""

    def __init__(self, problem: Problem, nodes: list[Node], marked: set[int]) -> None:
        self.open = marked
        # A rule is [inputs still open, how many may stay open, the references that it then fixes].
        self._waiting: dict[int, list[list]] = {}  # type: ignore[type-arg]
        for node in nodes:
            if node.result > TRUE:
                if not node.half and node.result >> 1 in marked:
                    self._add(node.args, 0, (node.result,))
            elif node.kind in (EQ, XOR):
                self._add(node.args, 1, node.args)
            elif node.kind == TABLE and node.rhs:
                self._add(node.args[:-1], 0, node.args[-1:])
            elif node.kind == CARDINALITY:
                items, counts = split_cardinality(node)
                self._add(items, 0, counts)
            elif node.kind == OPAQUE and node.origin and not node.origin.name.endswith("_imp"):
                defined = node.origin.defines
                if defined in problem.sources:
                    ref = problem.ref_of(defined)
                    if node.args.count(ref) == 1:
                        self._add(tuple([arg for arg in node.args if arg != ref]), 0, (ref,))

    def _add(self, inputs: tuple[int, ...], spare: int, outputs: tuple[int, ...]) -> None:
        missing = self.open.intersection([ref >> 1 for ref in inputs])
        if len(missing) <= spare:
            self.fix([ref >> 1 for ref in outputs])
            return
        rule = [len(missing), spare, outputs]
        for variable in missing:
            self._waiting.setdefault(variable, []).append(rule)

    def fix(self, variables: list[int]) -> None:
        while variables:
            variable = variables.pop()
            if variable in self.open:
                self.open.remove(variable)
                for rule in self._waiting.pop(variable, ()):
                    rule[0] -= 1
                    if rule[0] == rule[1]:
                        variables += [ref >> 1 for ref in rule[2]]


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
