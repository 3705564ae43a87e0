"""The clauses of each kind of node."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from fznopt.sat import counting, extensional, functions, ordering, scheduling
from fznopt.sat.clauses import NO
from fznopt.sat.integers import constant
from fznopt.sat.linear import linear
from fznopt.sat.polarity import EXACT, NOT_ABOVE, NOT_BELOW
from fznopt.sat.predicates import encode_call, predicate_of
from fznopt.sat.variables import Variables
from fznopt.terms import nodes as kinds
from fznopt.terms.nodes import TRUE, Node, split_cardinality, split_lex, wants_domain_consistency


def _guards(variables: Variables, node: Node, ways: int) -> tuple[int, int]:
    result = variables.literal(node.result)
    return result if ways & NOT_ABOVE else NO, -result if ways & NOT_BELOW else NO


def _sum(variables: Variables, node: Node, ways: int) -> None:
    terms = list(zip(node.data, variables.integers(node.args)))
    holds, fails = _guards(variables, node, ways)
    if node.kind == kinds.NE:
        holds, fails = fails, holds
    elif node.kind == kinds.EQ and node.result == TRUE:
        if ways != EXACT:
            sign = 1 if ways == NOT_ABOVE else -1
            linear(variables.cnf, [(sign * c, x) for c, x in terms], sign * node.rhs, False)
            return
        if len(terms) == 3 and wants_domain_consistency(node):
            (a, x), (b, y), (c, z) = sorted(terms, key=lambda term: term[1].size)

            def third(u: int, v: int) -> int | None:
                quotient, remainder = divmod(node.rhs - a * u - b * v, c)
                return None if remainder else int(quotient)

            functions.tabulate_if_small(third, x, y, z)
    linear(variables.cnf, terms, node.rhs, node.kind != kinds.LE, holds, fails)


def _junction(variables: Variables, node: Node, ways: int) -> None:
    literals = list(map(variables.literal, node.args))
    if node.result == TRUE and node.kind == kinds.OR:
        variables.cnf.add(literals)
        return
    holds, fails = _guards(variables, node, ways)
    if node.kind == kinds.OR:
        variables.cnf.disjunction(literals, holds, fails)
    else:
        variables.cnf.disjunction([-literal for literal in literals], fails, holds)


def _parity(variables: Variables, node: Node, ways: int) -> None:
    *literals, last = map(variables.literal, node.args)
    cnf = variables.cnf
    cnf.differ(reduce(cnf.xor, literals, NO), last, *_guards(variables, node, ways))


def _membership(variables: Variables, node: Node, ways: int) -> None:
    extensional.membership(variables.integer(node.args[0]), node.data, *_guards(variables, node, ways))


def _function(variables: Variables, node: Node, ways: int) -> None:
    args, result = variables.integers(node.args), variables.integer(node.result)
    above, below = bool(ways & NOT_ABOVE), bool(ways & NOT_BELOW)
    match node.kind:
        case kinds.TIMES:
            functions.times(args[0], args[1], result)
        case kinds.DIV | kinds.MOD:
            functions.divide(node.kind, args[0], args[1], result)
        case kinds.POW:
            functions.power(args[0], args[1], result)
        case kinds.ABS:
            functions.absolute(args[0], result)
        case kinds.MAX:
            functions.extremum(1, args, result, covers=below, attained=above)
        case kinds.MIN:
            functions.extremum(-1, args, result, covers=above, attained=below)
        case kinds.ELEMENT:
            extensional.element(args[0], args[1:], result)
        case kinds.COUNT:
            counting.count(args[0], args[1:], result)


def _all_different(variables: Variables, node: Node, _ways: int) -> None:
    counting.all_different(variables.cnf, variables.integers(node.args))


def _lex(variables: Variables, node: Node, _ways: int) -> None:
    left, right = map(variables.integers, split_lex(node))
    ordering.lex(variables.cnf, left, right, node.data)


def _cardinality(variables: Variables, node: Node, _ways: int) -> None:
    items, counts = map(variables.integers, split_cardinality(node))
    values, limits, closed = node.data
    if limits is None:
        counting.counts_are(closed, variables.cnf, items, values, counts)
    else:
        lows, highs = [low for low, _ in limits], [high for _, high in limits]
        counting.counts_between(closed, variables.cnf, items, values, lows, highs)


def _table(variables: Variables, node: Node, _ways: int) -> None:
    extensional.table(variables.cnf, variables.integers(node.args), node.data)


def _disjunctive(variables: Variables, node: Node, _ways: int) -> None:
    lengths = [constant(variables.cnf, length) for length in node.data]
    scheduling.disjunctive(True, variables.cnf, variables.integers(node.args), lengths)


def _opaque(variables: Variables, node: Node, _ways: int) -> None:
    assert node.origin
    row = predicate_of(node.origin)
    assert row, "unknown predicates are refused before any clause is made"
    encode_call(variables, row, node.origin)


ENCODERS: dict[int, Callable[[Variables, Node, int], None]] = {
    **dict.fromkeys((kinds.LE, kinds.EQ, kinds.NE), _sum),
    **dict.fromkeys((kinds.OR, kinds.AND), _junction),
    kinds.XOR: _parity,
    kinds.IN: _membership,
    **dict.fromkeys(range(kinds.TIMES, kinds.COUNT + 1), _function),
    kinds.ALLDIFFERENT: _all_different,
    kinds.LEX: _lex,
    kinds.CARDINALITY: _cardinality,
    kinds.TABLE: _table,
    kinds.DISJUNCTIVE: _disjunctive,
    kinds.OPAQUE: _opaque,
}
