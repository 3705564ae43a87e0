"""Nodes as nested expressions. A long term gets a label, so the whole stays as small as the graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping

from fznopt.explain import syntax
from fznopt.explain.names import is_modellers, modellers_arrays, modellers_names, reference, slices, stand_in
from fznopt.explain.syntax import Terms, label, listed, literal
from fznopt.flatzinc.model import Array, IntSet, Variable
from fznopt.flatzinc.writer import spell
from fznopt.kinds import printing
from fznopt.kinds.catalogue import record_of
from fznopt.mzn.tree import Expr, apply, call, number
from fznopt.optimiser.definitions import Definition, hinted, in_order, result_place
from fznopt.terms.nodes import TRUE, Count, Element, Function, Node, Opaque, Refs, Sum, Times
from fznopt.terms.problem import Problem
from fznopt.terms.refs import ref_to, variable_of

# The widest term that is written in place, if it has several users and if it has one.
_SHARED_WIDTH, _SINGLE_WIDTH = 56, 200


class Printer:
    """It builds a term only when it is asked for it."""

    def __init__(self, problem: Problem, letter: str, names: dict[Variable, str] | None = None) -> None:
        """`letter` starts the labels of long terms. `names` replaces the modeller's own."""
        self.letter, self.problem = letter, problem
        self.rep, self.domains = problem.rep[:], problem.domains[:]
        self.names = modellers_names(problem.model) if names is None else names
        self.labelled: dict[str, Expr] = {}  # each after the labels that it mentions
        self.nested: dict[int, Definition] = {}  # by variable
        self._uses: dict[int, int] = {}
        self._terms: dict[int, tuple[Expr, int]] = {}  # by variable, with the reference that it stands for
        named = [each for each in reversed(self.names) if each in problem.sources]
        self.named = {variable_of(problem.ref_of(each)): each for each in named}
        self._sources = {variable_of(problem.ref_of(each)): each for each in reversed([*problem.sources])}
        self._lists: dict[Hashable, Expr] = {}
        for array in modellers_arrays(problem.model):
            for expr, members in slices(array) if array.type in ("int", "bool") else ():
                if len(members) > 1:
                    self._lists.setdefault(tuple(map(problem.ref_of, members)), expr)

    def nest(self, definitions: dict[int, Definition], uses: Mapping[int, int]) -> None:
        """From now on write these variables as their definitions, but for those on a cycle."""
        new = in_order({key: each for key, each in definitions.items() if key not in self.nested}, self.rep)
        self.nested |= new
        self._uses |= uses

    def _by_itself(self, variable: int) -> tuple[Expr, int]:
        source = self.named.get(variable) or self._sources.get(variable)
        if source is None:
            return label(f"$n{variable}"), ref_to(variable)
        own = self.names.get(source)
        expr = reference(own) if own else label(stand_in(source))
        expr.is_boolean = source.type == "bool"
        return expr, self.problem.ref_of(source)

    def _built(self, wanted: int) -> tuple[Expr, int]:
        """Operands first, without recursion, since a chain of definitions may be long."""
        waiting = [(wanted, False)]
        while waiting:
            variable, is_ready = waiting.pop()
            definition = self.nested.get(variable)
            if definition and is_ready:
                expr = self.in_place(definition, self.value(definition), self._uses.get(variable))
                self._terms[variable] = expr, definition.ref
            elif variable not in self._terms:
                self._terms[variable] = self._by_itself(variable)
                if definition:
                    waiting.append((variable, True))
                    waiting += [(variable_of(self.rep[ref]), False) for ref in definition.operands()[::-1]]
        return self._terms[wanted]

    def in_place(self, definition: Definition, expr: Expr, uses: int | None) -> Expr:
        """What the users of a defined variable say for it."""
        return expr if expr.width <= (_SINGLE_WIDTH if uses == 1 else _SHARED_WIDTH) else self._label(expr)

    def _label(self, expr: Expr) -> Expr:
        word = f"${self.letter}{len(self.labelled) + 1}"
        self.labelled[word] = expr
        return Expr("label", (), word, is_boolean=syntax.is_condition(expr))

    def term(self, ref: int) -> Expr:
        ref = self.rep[ref]
        if self.domains[ref][0] == self.domains[ref][-1]:
            return number(self.domains[ref][0])
        expr, own = self._terms.get(variable_of(ref)) or self._built(variable_of(ref))
        return expr if own == ref else syntax.negated(expr)

    def condition(self, ref: int) -> Expr:
        ref = self.rep[ref]
        if ref <= TRUE:
            return literal(("false", "true")[ref])
        expr, own = self._built(variable_of(ref))
        if syntax.is_condition(expr):
            return expr if own == ref else syntax.negated(expr)
        return apply("=", expr, number(int(own == ref)))

    def summands(self, terms: list[tuple[int, int]]) -> Terms:
        return [(self.term(ref), a) for ref, a in terms]

    def _shared(self, key: Hashable, build: Callable[[], Expr]) -> Expr:
        """A list that may occur many times, though the file spells it out once."""
        if key not in self._lists:
            expr = build()
            self._lists[key] = expr if expr.width <= _SHARED_WIDTH else self._label(expr)
        return self._lists[key]

    def items(self, refs: Refs) -> Expr:
        return self._lists.get(refs) or listed(map(self.term, refs))

    def _variable(self, variable: Variable) -> Expr:
        if variable in self.problem.sources:
            return (self.condition if variable.type == "bool" else self.term)(self.problem.sources[variable])
        if variable not in self.names and variable.value is not None and type(variable.value) is not Variable:
            return literal(spell(variable.value))
        return reference(self.names.get(variable) or stand_in(variable))

    def argument(self, given: object, may_recur: bool = False) -> Expr:
        """One of a kind's printed arguments, or of the flat model's own expressions."""
        match given:
            case printing.Term(ref, is_condition):
                return self.condition(ref) if is_condition else self.term(ref)
            case printing.Items(refs, ranges):
                items = self._shared(refs, lambda: self.items(refs)) if may_recur else self.items(refs)
                return call(f"array{len(ranges)}d", *map(syntax.set_of, ranges), items) if ranges else items
            case printing.Matrix(rows):
                return self._shared(
                    given, lambda: apply("matrix", *(listed(map(number, row)) for row in rows))
                )
            case Variable():
                return self._variable(given)
            case Array() if given.is_var and is_modellers(given):
                return next(slices(given))[0]
            case Array(elements=members):
                return self._shared(given, lambda: self.argument(members))
            case IntSet():
                return syntax.set_of(given.bounds)
            case tuple():
                return listed(map(self.argument, given))
        return number(given) if type(given) is int else literal(spell(given))

    def value(self, definition: Definition) -> Expr:
        """What the defined reference equals."""
        node = definition.node
        if isinstance(node, Opaque) and (place := result_place(node)) is not None:
            word, args, _ = record_of(node).printed(node, self.domains)
            expr = call(word.removesuffix("_reif"), *map(self.argument, args[:place] + args[place + 1 :]))
            expr.is_boolean = getattr(args[place], "type", "") == "bool"
            return expr
        if node.result != TRUE or isinstance(node, Opaque):
            return self.body(node)
        terms, constant = definition.solved()
        return syntax.linear(self.summands(terms), constant)

    def body(self, node: Node) -> Expr:
        """A node without its result."""
        word, given, is_operator = record_of(node).printed(node, self.domains)
        if isinstance(node, Sum):
            return syntax.relation(self.summands(node.terms()), word, node.rhs)
        args = [self.argument(each, isinstance(node, Element | Count)) for each in given]
        if isinstance(node, Times):
            args.sort(key=syntax.natural_order)
        if is_operator:
            return apply("access" if word == printing.ACCESS else word, *args)
        return Expr("call", tuple(args), word, is_boolean=not isinstance(node, Function))

    def constraint(self, node: Node) -> Expr:
        ref = hinted(self.problem, node)
        if ref is not None and variable_of(ref) not in self.nested:
            return apply("=", self.term(ref), self.value(Definition(node, ref)))
        body = self.body(node)
        if isinstance(node, Function):
            result = self.term(node.result)
            return apply("=", body, result) if result.op == "number" else apply("=", result, body)
        return (
            body
            if node.result == TRUE
            else apply("->" if node.half else "<->", self.condition(node.result), body)
        )
