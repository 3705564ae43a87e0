"""The clauses of each kind of node."""

from __future__ import annotations

from functools import reduce

from fznopt.sat.clauses import NO
from fznopt.sat.encodings import counting, extensional, functions, scheduling
from fznopt.sat.encodings.linear import linear
from fznopt.sat.translation.variables import Variables
from fznopt.terms.nodes import (
    EQ,
    LE,
    NE,
    TRUE,
    Abs,
    AllDifferent,
    Circuit,
    Cumulative,
    Div,
    Element,
    Function,
    FunctionKind,
    Heavy,
    HeavyKind,
    Inverse,
    Junction,
    Max,
    Member,
    Min,
    Mod,
    Node,
    Or,
    Regular,
    Sum,
    Table,
    Times,
    Xor,
    as_kind,
    columns,
    wants_domain_consistency,
)
from fznopt.terms.polarity import EXACT, NOT_ABOVE, NOT_BELOW


def _guards(variables: Variables, node: Node, ways: int) -> tuple[int, int]:
    result = variables.literal(node.result)
    return result if ways & NOT_ABOVE else NO, -result if ways & NOT_BELOW else NO


def _sum(variables: Variables, node: Sum, ways: int) -> None:
    terms = list(zip(node.coefficients, variables.integers(node.args)))
    holds, fails = _guards(variables, node, ways)
    if node.relation == NE:
        holds, fails = fails, holds
    elif node.relation == EQ and node.result == TRUE:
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
    linear(variables.cnf, terms, node.rhs, node.relation != LE, holds, fails)


def _junction(variables: Variables, node: Junction, ways: int) -> None:
    literals = list(map(variables.literal, node.args))
    if node.result == TRUE and isinstance(node, Or):
        variables.cnf.add(literals)
        return
    holds, fails = _guards(variables, node, ways)
    if isinstance(node, Or):
        variables.cnf.disjunction(literals, holds, fails)
    else:
        variables.cnf.disjunction([-literal for literal in literals], fails, holds)


def _parity(variables: Variables, node: Xor, ways: int) -> None:
    *literals, last = map(variables.literal, node.args)
    cnf = variables.cnf
    cnf.differ(reduce(cnf.xor, literals, NO), last, *_guards(variables, node, ways))


def _function(variables: Variables, node: FunctionKind, ways: int) -> None:
    args, result = variables.integers(node.args), variables.integer(node.result)
    above, below = bool(ways & NOT_ABOVE), bool(ways & NOT_BELOW)
    match node:
        case Times():
            functions.times(args[0], args[1], result)
        case Div() | Mod():
            functions.divide(type(node), args[0], args[1], result)
        case Abs():
            functions.absolute(args[0], result)
        case Max():
            functions.extremum(1, args, result, covers=below, attained=above)
        case Min():
            functions.extremum(-1, args, result, covers=above, attained=below)
        case Element():
            extensional.element(args[0], node.ranges[0][0], args[1:], result)
        case _:
            raise TypeError(node)


def _heavy(variables: Variables, node: HeavyKind) -> None:
    cnf, args = variables.cnf, tuple(variables.integers(node.args))
    match node:
        case Cumulative():
            starts, durations, uses = columns(args[:-1], 3)
            scheduling.cumulative(cnf, starts, durations, uses, args[-1])
        case Regular():
            extensional.regular(cnf, args, *node.automaton)
        case Inverse():
            left, right = columns(args, 2)
            counting.inverse(cnf, left, node.first_indices[1], right, node.first_indices[0])
        case Circuit(may_skip=False):
            counting.circuit(cnf, args, node.first)
        case _:
            raise TypeError(node)


def encode_node(variables: Variables, given: Node, ways: int) -> None:
    node, cnf = as_kind(given), variables.cnf
    match node:
        case Sum():
            _sum(variables, node, ways)
        case Junction():
            _junction(variables, node, ways)
        case Xor():
            _parity(variables, node, ways)
        case Member():
            extensional.membership(
                variables.integer(node.args[0]), node.values, *_guards(variables, node, ways)
            )
        case Function():
            _function(variables, node, ways)
        case AllDifferent():
            counting.all_different(cnf, variables.integers(node.args))
        case Table():
            extensional.table(cnf, variables.integers(node.args), node.rows)
        case Heavy():
            _heavy(variables, node)
        case _:
            raise TypeError(node)
