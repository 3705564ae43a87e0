"""Lexicographic order."""

from __future__ import annotations

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed
from fznopt.kinds.record import Record
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import FALSE, TRUE, Lex, halves


class LexRecord(Record[Lex]):
    kinds = (Lex,)

    def printed(self, node: Lex, domains: list[Domain]) -> Printed:
        left, right = halves(node)
        return Printed("lex_less" if node.is_strict else "lex_lesseq", (Items(left), Items(right)))

    def decompose(self, node: Lex, parts: Parts) -> None:
        """Each place decides, or passes the duty on to the next."""
        left, right = halves(node)
        duties = [TRUE, *[parts.problem.new_literal() for _ in left[1:]], FALSE if node.is_strict else TRUE]
        for x, y, duty, passed in zip(left, right, duties, duties[1:]):
            parts.at_most((x,), (y, passed), -1, duty)
