"""A whole problem as text: variables, labelled terms, constraints and the goal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from fznopt.explain import syntax
from fznopt.explain.names import cells, is_modellers, modellers_arrays, root_of, shape_of, stand_in
from fznopt.explain.printer import Printer
from fznopt.flatzinc.model import Array, Expr, Variable
from fznopt.mzn.writer import text_of
from fznopt.optimiser.definitions import find_definitions, restricts
from fznopt.terms.domains import UNBOUNDED, Domain
from fznopt.terms.problem import Problem
from fznopt.terms.refs import ref_to, variable_of

_NAMES_A_LINE = 12


def _spelt(domain: Domain) -> str:
    return text_of(syntax.set_of(domain))


def _declarations(declared: str, names: list[str]) -> Iterator[str]:
    for start in range(0, len(names), _NAMES_A_LINE):
        yield f"var {declared}: {', '.join(names[start : start + _NAMES_A_LINE])}"


class Listing:
    def __init__(self, problem: Problem, letter: str = "t") -> None:
        self.problem = problem
        self.printer = printer = Printer(problem, letter)
        self._nodes = sorted(problem.live(), key=lambda node: node.position)
        found = find_definitions(problem, lambda variable: variable not in printer.named)
        self._uses = Counter(variable_of(ref) for node in self._nodes for ref in (*node.args, node.result))
        objective = problem.model.solve.objective
        if type(objective) is Variable and objective in problem.sources:
            self._uses[variable_of(problem.ref_of(objective))] += 1
        self._restricting = {variable for variable, entry in found.items() if restricts(problem, entry)}
        # The definition is no use, but the line that states its domain is.
        uses = {variable: self._uses[variable] - (variable not in self._restricting) for variable in found}
        printer.nest(found, uses)
        self._nested = dict(printer.nested)

    def _text(self, given: Expr) -> str:
        return text_of(self.printer.argument(given))

    def lines(self) -> Iterator[str]:
        declarations: list[str] = []
        facts: list[str] = []
        self._declare_modellers(declarations, facts)
        declarations += self._nameless()
        constraints = [*facts, *self._constraints()]
        goal, objective, _ = self.problem.model.solve
        aim = goal if objective is None else f"{goal} {self._text(objective)}"
        terms = [f"{label} = {text_of(expr)}" for label, expr in self.printer.labelled.items()]
        for title, lines in (("Variables", declarations), ("Terms", terms), ("Constraints", constraints)):
            if lines:
                yield from (f"% {title}", *lines, "")
        yield f"solve {aim}"

    def _type(self, item: Expr, base: str) -> str:
        """The type that a declaration would give one variable, or "" if it is fixed."""
        if type(item) is not Variable:
            return ""
        if item not in self.problem.sources:
            values = "" if item.domain is None else self._text(item.domain)
            return f"set of {values or 'int'}" if base == "set" else values or base
        ref = self.problem.ref_of(item)
        if self.problem.is_fixed(ref):
            return ""
        return base if base == "bool" else _spelt(self.problem.domains[ref])

    def _fact(self, name: str, item: Expr, declared: str) -> str | None:
        """What holds of a name beyond its declared type: a value, another name, or a smaller domain."""
        if type(item) is not Variable:
            return f"{name} = {self._text(item)}"
        if item.value is not None and item not in self.problem.sources:
            return f"{name} = {self._text(item.value)}"
        value = self._text(item)
        if value != name:
            return f"{name} = ({value})" if " " in value else f"{name} = {value}"
        own = self._type(item, item.type)
        return None if own == declared else f"{name} in {own.replace('set of ', 'subsets of ')}"

    def _common_type(self, array: Array) -> str:
        types = {self._type(item, array.type) for item in array.elements}
        if array.type != "int":
            types.discard("")
            return types.pop() if len(types) == 1 else "set of int" if array.type == "set" else array.type
        if len(types) == 1 and "" not in types:
            return types.pop()
        domains = [self.problem.domains[self.problem.ref_of(item)] for item in array.elements] or [UNBOUNDED]
        return _spelt((min(d[0] for d in domains), max(d[-1] for d in domains)))

    def _declare_modellers(self, declarations: list[str], facts: list[str]) -> None:
        model = self.problem.model
        alike: dict[tuple[str, str], list[str]] = {}  # the cells of an array that the file lacks share lines
        for variable in filter(is_modellers, model.variables):
            declared = self._type(variable, variable.type) or variable.type
            alike.setdefault((root_of(variable.name).partition("@")[0], declared), []).append(variable.name)
            facts += filter(None, [self._fact(variable.name, variable, declared)])
        for (_, declared), names in alike.items():
            declarations += _declarations(declared, names)
        for array in modellers_arrays(model):
            declared = self._common_type(array)
            shape = ", ".join(f"{low}..{high}" for low, high in shape_of(array))
            declarations.append(f"array [{shape}] of var {declared}: {stand_in(array)}")
            facts += filter(None, [self._fact(name, item, declared) for name, item in cells(array)])

    def _nameless(self) -> Iterator[str]:
        printer = self.printer
        by_type: dict[str, list[str]] = {}
        for variable in sorted(self._uses.keys() - printer.named.keys() - self._nested.keys()):
            if not self.problem.is_fixed(ref_to(variable)):
                term = printer.term(ref_to(variable))
                term = term.args[0] if term.op == "not" else term
                declared = "bool" if term.is_boolean else _spelt(printer.domains[ref_to(variable)])
                by_type.setdefault(declared, []).append(text_of(term))
        problem = self.problem
        for item in problem.model.variables + problem.new_sets:
            if item not in problem.sources and item not in printer.names and item not in problem.retired:
                name = self._text(item)
                if item.value is None:
                    by_type.setdefault(self._type(item, item.type), []).append(name)
                elif name != self._text(item.value):
                    yield f"var {self._type(item, item.type)}: {name} = {self._text(item.value)}"
        for declared, names in by_type.items():
            yield from _declarations(declared, names)

    def _constraints(self) -> Iterator[str]:
        defining = {entry.node: variable for variable, entry in self._nested.items()}
        for node in self._nodes:
            variable = defining.get(node)
            if variable is None:
                yield text_of(self.printer.constraint(node))
            elif variable in self._restricting:
                ref = self._nested[variable].ref
                yield text_of(syntax.membership(self.printer.term(ref), self.problem.domains[ref]))
