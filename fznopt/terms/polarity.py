"""In which direction the constraints pull each variable."""

from __future__ import annotations

from fznopt.terms.nodes import AND, IN, LE, OR, TRUE, Node
from fznopt.terms.problem import Problem


class Polarity:
    """`wanted[ref]` is set if lowering `ref` can break a solution; `wanted[ref ^ 1]`, if raising it can.

    A definition passes the pull on its result to its arguments. So a variable that is pulled one way
    only can be moved that way, with the definitions above it, and the outputs stay a solution.
    """

    def __init__(self, problem: Problem, nodes: list[Node]) -> None:
        self.wanted = bytearray(len(problem.rep))
        self.definitions: dict[int, Node] = {}  # by variable: the first condition that has it as result
        self._pulled: list[int] = []
        pulled = self._pulled
        for variable in problem.pinned():
            pulled += (2 * variable, 2 * variable + 1)
        for node in nodes:
            result = node.result
            if node.kind > IN:
                pulled += (result, result ^ 1)
                self._pull_body(node, 0)
            elif result == TRUE:
                self._pull_body(node, 0)
            elif self.definitions.setdefault(result >> 1, node) is not node:
                self._pull_body(node, 0)
                pulled.append(result ^ 1)
                if not node.half:
                    self._pull_body(node, 1)
                    pulled.append(result)
        self._spread()
        # A cycle of unused definitions can still be a contradiction.
        for node in self.definitions.values():
            if not self.wanted[node.result] and not self.wanted[node.result ^ 1]:
                pulled.append(node.result)
                self._spread()

    def _pull_body(self, node: Node, negated: int) -> None:
        if node.kind in (OR, AND):
            self._pulled += [ref ^ 1 for ref in node.args] if negated else node.args
        elif node.kind == LE:
            self._pulled += [ref ^ (a > 0) ^ negated for ref, a in zip(node.args, node.data)]
        else:
            self._pulled += node.args
            self._pulled += [ref ^ 1 for ref in node.args]

    def _spread(self) -> None:
        wanted, pulled, definitions = self.wanted, self._pulled, self.definitions
        while pulled:
            ref = pulled.pop()
            if not wanted[ref]:
                wanted[ref] = 1
                node = definitions.get(ref >> 1)
                if node is not None and (ref == node.result or not node.half):
                    self._pull_body(node, ref ^ node.result)

    def one_sided(self, ref: int) -> bool:
        return not (self.wanted[ref] and self.wanted[ref ^ 1])

    def may_complete(self, node: Node) -> bool:
        """Whether making this half-reified node a full one keeps every solution on the outputs."""
        return self.definitions.get(node.result >> 1) is node and not self.wanted[node.result ^ 1]
