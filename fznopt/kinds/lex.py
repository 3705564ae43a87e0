"""Lexicographic order."""

from __future__ import annotations

from functools import partial

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Items, Printed
from fznopt.kinds.record import Hook, Record
from fznopt.kinds.references import Arguments, Shape, Signature
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import FALSE, TRUE, Lex, Refs, columns, halves
from fznopt.terms.store import Conflict, Store


def _lex(is_strict: bool, left: Refs, right: Refs) -> Lex:
    """With equal prefixes, the shorter side is the smaller."""
    common = min(len(left), len(right))
    return Lex(
        left[:common] + right[:common], is_strict if len(left) == len(right) else len(left) > len(right)
    )


class LexRecord(Record[Lex]):
    kinds = (Lex,)

    def shapes(self) -> dict[str, Shape]:
        less, at_most = Signature("XX", partial(_lex, True)), Signature("XX", partial(_lex, False))
        patterns = {
            "array_{}_lt": less,
            "array_{}_lq": at_most,
            "lex_less_{}": less,
            "lex_lesseq_{}": at_most,
        }
        return {name.format(base): shape for base in ("int", "bool") for name, shape in patterns.items()}

    def hooks(self) -> dict[str, Hook]:
        return {
            f"fzn_{name}_{base}": Hook(Lex, signature, f"array_{base}_{short} {name}_{base}")
            for base, signature in (("int", "XX"), ("bool", "BB"))
            for name, short in (("lex_less", "lt"), ("lex_lesseq", "lq"))
        }

    def spelt(self, node: Lex, items: Arguments, result: Expr) -> Constraint:
        return Constraint(
            "fzn_lex_less_int" if node.is_strict else "fzn_lex_lesseq_int", tuple(columns(items, 2))
        )

    def printed(self, node: Lex, domains: list[Domain]) -> Printed:
        left, right = halves(node)
        return Printed("lex_less" if node.is_strict else "lex_lesseq", (Items(left), Items(right)))

    def propagate(self, node: Lex, store: Store) -> None:
        domains = store.domains
        pairs = zip(*halves(node))
        for x, y in pairs:
            store.at_most(x, domains[y][-1])
            store.at_least(y, domains[x][0])
            if domains[x][0] != domains[y][-1]:
                break
        else:
            if node.is_strict:
                raise Conflict
            return
        # x and y are the first pair that may differ. They must, if the rest cannot be in order.
        must_differ = node.is_strict
        for later_x, later_y in pairs:
            if domains[later_x][0] != domains[later_y][-1]:
                must_differ = domains[later_x][0] > domains[later_y][-1]
                break
        if must_differ:
            store.at_most(x, domains[y][-1] - 1)
            store.at_least(y, domains[x][0] + 1)

    def decompose(self, node: Lex, parts: Parts) -> None:
        """Each place decides, or passes the duty on to the next."""
        left, right = halves(node)
        duties = [TRUE, *[parts.problem.new_literal() for _ in left[1:]], FALSE if node.is_strict else TRUE]
        for x, y, duty, passed in zip(left, right, duties, duties[1:]):
            parts.at_most((x,), (y, passed), -1, duty)
