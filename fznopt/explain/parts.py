"""The passes' records of what they shared, put into the words of the rebuilt model."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.printer import Printer
from fznopt.mzn.tree import Expr
from fznopt.optimiser.definitions import Definition, find_definitions, hinted
from fznopt.terms.journal import SharedPart
from fznopt.terms.nodes import FALSE, TRUE, And, Condition, Max, Min, Node, Opaque, Or, Sum, Times, Xor
from fznopt.terms.problem import Problem
from fznopt.terms.refs import ref_to, variable_of

_AGGREGATES: dict[type[Node], str] = {
    Or: "exists",
    And: "forall",
    Xor: "xorall",
    Times: "product",
    Min: "min",
    Max: "max",
}
_MOST_OPERANDS = 100  # beyond this an inner part keeps its label


class Part(NamedTuple):
    expr: Expr
    aggregate: str  # "sum", "exists"... if the order of its operands is free, else ""
    operands: tuple[Expr, ...]
    users: int
    found_by: tuple[str, ...]
    enabled_by: tuple[str, ...]


def _is_sum(record: SharedPart) -> bool:
    return isinstance(record.term, Sum) and record.extent != "node"


def _definition(record: SharedPart) -> Definition | None:
    term = record.term
    if _is_sum(record):
        return Definition(term, term.args[-1]) if record.extent == "definition" else None
    return None if term.result == TRUE else Definition(term, term.result)


def learn_new_variables(
    printer: Printer, optimised: Problem, shared: list[SharedPart]
) -> dict[int, Definition]:
    """Teach the printer the variables that the passes made. Returns those that name a part."""
    first = len(printer.rep)
    names: dict[int, Definition] = {}
    for definition in map(_definition, shared):
        if definition and definition.ref >= first:
            names.setdefault(variable_of(definition.ref), definition)
    printer.domains += optimised.domains[first:]
    for ref in range(first, len(optimised.rep)):
        now = ref if variable_of(ref) in names else optimised.rep[ref]
        printer.rep.append(printer.rep[now] if now < first else now)
    # After a contradiction the nodes are in no normal form.
    others = {} if optimised.unsatisfiable else find_definitions(optimised, lambda v: ref_to(v) >= first)
    printer.nest({**others, **names}, {})
    return names


class _Describer:
    def __init__(self, printer: Printer, optimised: Problem, shared: list[SharedPart]) -> None:
        self.printer = printer
        self.names = learn_new_variables(printer, optimised, shared)
        self.flat: dict[int, tuple[type[Node], list[tuple[int, int]]]] = {}  # by a part's name

    def _flattened(
        self, kind: type[Node], terms: list[tuple[int, int]], name: Definition | None
    ) -> list[tuple[int, int]]:
        """The terms, with earlier parts of the same kind written out."""
        flat = []
        for ref, a in terms:
            inner_kind, inner = self.flat.get(ref, (Node, []))
            flat += [(arg, a * b) for arg, b in inner] if inner_kind is kind else [(ref, a)]
        if name and variable_of(name.ref) in self.names and len(flat) <= _MOST_OPERANDS:
            self.flat[name.ref] = (kind, flat)
        return flat

    def _sum(self, terms: list[tuple[int, int]]) -> tuple[Expr, str, list[Expr]]:
        summands = [(self.printer.term(ref), a) for ref, a in terms if ref != FALSE]
        summands.sort(key=lambda term: syntax.natural_order(term[0]))
        # A part and its negation are one part: most terms are positive, and on a tie the last one.
        if summands and (sum([1 if a > 0 else -1 for _, a in summands]) or summands[-1][1]) < 0:
            summands = [(each, -a) for each, a in summands]
        operands = [syntax.linear([term]) for term in summands]
        return syntax.linear(summands), "sum", operands

    def describe(self, record: SharedPart) -> tuple[Expr, str, list[Expr]]:
        printer, term, name = self.printer, record.term, _definition(record)
        if isinstance(term, Sum) and _is_sum(record):
            terms = name.solved()[0] if name else term.terms()
            return self._sum(self._flattened(Sum, terms, name))
        if (ref := hinted(printer.problem, term)) is not None:
            return self._sum(Definition(term, ref).solved()[0])
        if isinstance(term, Sum):
            refs, coefficients = zip(*self._flattened(Sum, term.terms(), None))
            return printer.body(Sum(term.relation, refs, coefficients, term.rhs)), "", []
        if isinstance(term, Opaque):
            return printer.value(Definition(term, TRUE)), "", []
        if type(term) not in _AGGREGATES:
            return printer.body(term), "", []
        spell = printer.condition if isinstance(term, Condition) else printer.term
        members = [ref for ref, _ in self._flattened(type(term), [(ref, 1) for ref in term.args], name)]
        members.sort(key=lambda ref: syntax.natural_order(spell(ref)))
        expr = printer.body(type(term)(tuple(members)))
        return expr, _AGGREGATES[type(term)], [spell(ref) for ref in members]


def describe_parts(printer: Printer, optimised: Problem, shared: list[SharedPart]) -> list[Part]:
    """`printer` is that of the same model before the passes ran."""
    describer = _Describer(printer, optimised, shared)
    parts: dict[Expr, Part] = {}
    for record in shared:
        expr, aggregate, operands = describer.describe(record)
        if len(operands) == 1:
            continue  # such as x - 0
        part = Part(expr, aggregate, tuple(operands), record.users, (record.found_by,), record.enabled_by)
        if earlier := parts.get(expr):
            # A later record counts one of the earlier users again.
            found_by = tuple(dict.fromkeys(earlier.found_by + part.found_by))
            enablers = [name for name in earlier.enabled_by + part.enabled_by if name not in found_by]
            part = part._replace(
                users=earlier.users + part.users - 1,
                found_by=found_by,
                enabled_by=tuple(dict.fromkeys(enablers)),
            )
        parts[expr] = part
    return list(parts.values())
