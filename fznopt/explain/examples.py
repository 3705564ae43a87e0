"""One of the constraints that a pass changed, as it was."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import nlargest

from fznopt.explain.printer import Printer
from fznopt.explain.syntax import is_sayable
from fznopt.mzn.tree import Expr, apply
from fznopt.optimiser.definitions import Definition
from fznopt.terms import nodes
from fznopt.terms.journal import Change
from fznopt.terms.nodes import TRUE, Function, Node, Sum
from fznopt.terms.refs import variable_of

GLOBALS: dict[type[Node], str] = {
    nodes.AllDifferent: "alldifferent",
    nodes.Cardinality: "global_cardinality",
    nodes.BinPacking: "bin_packing_load",
    nodes.Disjunctive: "disjunctive",
    nodes.Lex: "lex",
    nodes.Table: "table",
    nodes.Count: "count",
    nodes.Element: "element",
    nodes.Min: "min",
    nodes.Max: "max",
    nodes.Member: "in",
}
_TRIED = 20  # changes to spell, in search of one that reads well
_LONG_ENOUGH = 4  # arguments


class Examples:
    def __init__(self, printer: Printer, changes: Iterable[Change]) -> None:
        """The variables that these changes add are from now on written as their definitions."""
        self._printer = printer
        self._first_new = len(printer.problem.rep)
        self._inputs_terms = dict(printer.nested)
        added = (self._new_definition(change.new) for change in changes if change.new and not change.old)
        printer.nest({variable_of(found.ref): found for found in added if found}, {})

    def _new_definition(self, node: Node) -> Definition | None:
        if not node.args:
            return None
        if node.result >= self._first_new:
            return Definition(node, node.result)
        is_solved = isinstance(node, Sum) and node.is_equation() and abs(node.coefficients[-1]) == 1
        is_new = node.args[-1] == max(node.args) >= self._first_new
        return Definition(node, node.args[-1]) if is_solved and is_new else None

    def only_names_a_term(self, node: Node) -> bool:
        is_lookup = isinstance(node, nodes.Table) and node.fixes_last and node.args[-1] >= self._first_new
        return bool(is_lookup or self._new_definition(node) or self._inputs_definition(node))

    def _inputs_definition(self, node: Node) -> Definition | None:
        """For an equation by which the compiler named a term."""
        if isinstance(node, Sum) and node.is_equation():
            variables = {variable_of(self._printer.rep[ref]) for ref in node.args}
            for variable in variables & self._inputs_terms.keys():
                known = self._inputs_terms[variable]
                if known.node.result == TRUE and variables == {variable_of(ref) for ref in known.node.args}:
                    return known
        return None

    def _spelt(self, node: Node) -> Expr:
        printer = self._printer
        if definition := self._new_definition(node) or self._inputs_definition(node):
            return printer.value(definition)
        body, result = printer.body(node), printer.rep[node.result]
        is_named = variable_of(result) in printer.named
        is_fixed = printer.domains[result][0] == printer.domains[result][-1]
        if isinstance(node, Function) and (is_fixed or is_named):
            return apply("=", printer.term(result), body)
        if node.result != TRUE and is_named and not is_fixed:
            return apply("->" if node.half else "<->", printer.condition(result), body)
        return body

    def _rank(self, node: Node) -> tuple[bool, bool, int]:
        is_whole = node.result == TRUE and not self.only_names_a_term(node)
        return is_whole, type(node) in GLOBALS, min(len(node.args), _LONG_ENOUGH)

    def one_of(self, old: list[Node]) -> Expr | None:
        """The first that reads well."""
        return next(filter(is_sayable, map(self._spelt, nlargest(_TRIED, old, key=self._rank))), None)
