"""Nodes as nested text. A long term gets a label, so the text stays as small as the graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence

from fznopt.explain import syntax
from fznopt.explain.names import is_modellers, modellers_arrays, modellers_names, slices, stand_in
from fznopt.explain.syntax import ATOM, COMPARISON, CONNECTIVE, PRODUCT, QUOTIENT, Phrase, bracketed, call
from fznopt.flatzinc.model import Array, Expr, IntSet, Variable
from fznopt.flatzinc.writer import spell
from fznopt.optimiser.definitions import Definition, in_order, result_place
from fznopt.terms.nodes import (
    EQ,
    LE,
    NE,
    TRUE,
    Abs,
    AllDifferent,
    And,
    BinPacking,
    Boxes,
    Cardinality,
    Circuit,
    Count,
    Cumulative,
    Disjunctive,
    Div,
    Element,
    Extremum,
    GlobalKind,
    Inverse,
    Junction,
    Lex,
    Max,
    Member,
    Min,
    Mod,
    Node,
    Opaque,
    Or,
    Pow,
    Regular,
    Sum,
    Table,
    Times,
    Xor,
    as_kind,
    columns,
    halves,
    unhandled,
)
from fznopt.terms.predicates import plain_name
from fznopt.terms.problem import Problem
from fznopt.terms.refs import unsigned, variable_of

# The longest text that is written in place, for a term with several users and with one.
_SHARED_WIDTH = 44
_SINGLE_WIDTH = 160

_RELATIONS = {LE: "<=", EQ: "=", NE: "!="}
_SPELLINGS: dict[type[Node], str] = {
    Or: " \\/ ",
    And: " /\\ ",
    Xor: " xor ",
    Div: " div ",
    Mod: " mod ",
    Pow: "pow",
    Abs: "abs",
    Min: "min",
    Max: "max",
}


class Printer:
    def __init__(self, problem: Problem, letter: str, names: dict[Variable, str] | None = None) -> None:
        """`letter` starts the labels of long terms. `names` replaces the modeller's own."""
        self.letter = letter
        self.problem = problem
        self.rep = problem.rep[:]
        self.domains = problem.domains[:]
        self.names = modellers_names(problem.model) if names is None else names
        self.labelled: dict[str, str] = {}  # label: text, each after the labels that it mentions
        self.phrases: dict[int, tuple[Phrase, int]] = {}  # by variable, with the reference that it stands for
        self.nested: dict[int, Definition] = {}  # by variable
        for variable, name in self.names.items():
            self._name(variable, name)
        self.named = frozenset(self.phrases)
        for variable in problem.sources:
            self._name(variable, stand_in(variable) if names is None else "$")
        self._lists: dict[Hashable, str] = {}
        for array in modellers_arrays(problem.model):
            for name, members in slices(array) if array.type in ("int", "bool") else ():
                if len(members) > 1:
                    self._lists.setdefault(tuple(map(problem.ref_of, members)), name)

    def _name(self, variable: Variable, name: str) -> None:
        if variable in self.problem.sources:
            ref = self.problem.ref_of(variable)
            self.phrases.setdefault(variable_of(ref), (Phrase(name, ATOM, variable.type == "bool"), ref))

    def nest(self, definitions: dict[int, Definition], uses: Mapping[int, int]) -> dict[int, Definition]:
        """From now on write these variables as their definitions. Returns those for which that worked."""
        definitions = in_order(definitions, self.rep)
        for variable, definition in definitions.items():
            phrase = self.in_place(definition, self.value(definition), uses.get(variable))
            self.phrases[variable] = (phrase, definition.ref)
        self.nested |= definitions
        return definitions

    def in_place(self, definition: Definition, phrase: Phrase, uses: int | None) -> Phrase:
        """What the users of a defined variable say for it."""
        if len(phrase.text) <= (_SINGLE_WIDTH if uses == 1 else _SHARED_WIDTH):
            return phrase
        return Phrase(self._label(phrase.text), ATOM, phrase.boolean)

    def summands(self, terms: list[tuple[int, int]]) -> list[tuple[Phrase, int]]:
        return [(self.term(ref), a) for ref, a in terms]

    def _label(self, text: str) -> str:
        label = f"${self.letter}{len(self.labelled) + 1}"
        self.labelled[label] = text
        return label

    def term(self, ref: int) -> Phrase:
        ref = self.rep[ref]
        low, high = self.domains[ref][0], self.domains[ref][-1]
        if low == high:
            return syntax.number(low)
        phrase, own = self.phrases.get(variable_of(ref)) or (Phrase(f"$n{variable_of(ref)}"), unsigned(ref))
        return phrase if own == ref else phrase.negated()

    def condition(self, ref: int) -> Phrase:
        ref = self.rep[ref]
        if ref <= TRUE:
            return Phrase(("false", "true")[ref], ATOM, True)
        own = self.phrases[variable_of(ref)][1] if variable_of(ref) in self.phrases else unsigned(ref)
        phrase = self.term(own).as_condition()
        return phrase if own == ref else phrase.negated()

    def _list(self, key: Hashable, text: Callable[[], str]) -> str:
        """A list that may occur many times, though the file spells it out once."""
        if key not in self._lists:
            spelt = text()
            if len(spelt) <= _SHARED_WIDTH:
                return spelt
            self._lists[key] = self._label(spelt)
        return self._lists[key]

    def items(self, refs: tuple[int, ...]) -> str:
        return self._lists.get(refs) or bracketed([self.term(ref).text for ref in refs])

    def numbers(self, values: Sequence[int]) -> str:
        return bracketed(values)

    def _indexed(self, refs: tuple[int, ...], first: int) -> str:
        text = self.items(refs)
        return text if first == 1 else f"array1d({first}..{first + len(refs) - 1}, {text})"

    def argument(self, expr: Expr) -> str:
        """One of the flat model's own expressions."""
        if type(expr) is Variable:
            if expr not in self.problem.sources:
                if expr not in self.names and expr.value is not None and type(expr.value) is not Variable:
                    return spell(expr.value)
                return self.names.get(expr) or stand_in(expr)
            ref = self.problem.sources[expr]
            return (self.condition(ref) if expr.type == "bool" else self.term(ref)).text
        if type(expr) is Array:
            if expr.is_var and is_modellers(expr):
                return next(slices(expr))[0]
            return self._list(expr, lambda: self.argument(expr.elements))
        if type(expr) is tuple:
            return bracketed(map(self.argument, expr))
        return syntax.domain_text(expr.bounds) if type(expr) is IntSet else spell(expr)

    def value(self, definition: Definition) -> Phrase:
        """What the defined reference equals."""
        node = definition.node
        if isinstance(node, Opaque):
            return self._call(node, result_place(node))
        if node.result != TRUE:
            return self.body(node)
        terms, constant = definition.solved()
        return syntax.linear(self.summands(terms), constant)

    def _call(self, node: Opaque, left_out: int | None = None) -> Phrase:
        name = plain_name(node.call.name)
        args = [self.argument(arg) for place, arg in enumerate(node.call.args) if place != left_out]
        if left_out is None:
            return call(name, *args, boolean=True)
        result = node.call.args[left_out]
        return call(name.removesuffix("_reif"), *args, boolean=getattr(result, "type", "") == "bool")

    def body(self, given: Node) -> Phrase:
        """A node without its result."""
        node, args = as_kind(given), given.args
        match node:
            case Sum():
                return syntax.relation(self.summands(node.terms()), _RELATIONS[node.relation], node.rhs)
            case Junction() | Xor():
                operands = [self.condition(ref).within(COMPARISON) for ref in args]
                return Phrase(_SPELLINGS[type(node)].join(operands), CONNECTIVE, True)
            case Member():
                return syntax.membership(self.term(args[0]), node.values)
            case Times():
                factors = sorted([self.term(ref).within(PRODUCT) for ref in args], key=syntax.natural_order)
                return Phrase(" * ".join(factors), PRODUCT)
            case Div() | Mod():
                return Phrase(
                    _SPELLINGS[type(node)].join([self.term(ref).within(ATOM) for ref in args]), QUOTIENT
                )
            case Pow() | Abs() | Extremum():
                if len(args) > 2:
                    return call(_SPELLINGS[type(node)], self.items(args))
                return call(_SPELLINGS[type(node)], *[self.term(ref).text for ref in args])
            case Element():
                return self._element(node)
            case Count():
                items = self._list(args[1:], lambda: self.items(args[1:]))
                return call("count", items, self.term(args[0]).text)
        return self._global(node)

    def _element(self, node: Element) -> Phrase:
        members = node.items()
        array = self._list(members, lambda: self.items(members))
        if len(node.ranges) > 1 or node.ranges[0][0] != 1:
            ranges = ", ".join([f"{low}..{high}" for low, high in node.ranges])
            array = f"array{len(node.ranges)}d({ranges}, {array})"
        return Phrase(f"{array}[{', '.join([self.term(ref).text for ref in node.indices()])}]")

    def _global(self, node: GlobalKind) -> Phrase:
        match node:
            case Opaque():
                return self._call(node)
            case AllDifferent():
                name, args = "alldifferent", [self.items(node.args)]
            case Lex():
                name, args = (
                    "lex_less" if node.is_strict else "lex_lesseq",
                    list(map(self.items, halves(node))),
                )
            case Cardinality():
                name = "global_cardinality" + "_closed" * node.is_closed
                args = [self.items(node.items()), bracketed(node.values)]
                args += (
                    [self.items(node.counts())] if node.limits is None else map(bracketed, zip(*node.limits))
                )
            case Table(rows=rows):
                listed = self._list(
                    ("table", rows), lambda: f"[| {' | '.join([', '.join(map(str, row)) for row in rows])} |]"
                )
                name, args = "table", [self.items(node.args), listed]
            case Cumulative():
                name, args = "cumulative", [*map(self.items, node.tasks()), self.term(node.capacity()).text]
            case Disjunctive():
                may_be_instant = any(self.domains[ref][0] <= 0 for ref in node.tasks()[1])
                name = "disjunctive" + "_strict" * (node.is_strict and may_be_instant)
                args = list(map(self.items, columns(node.args, 2)))
            case Boxes():
                xs, widths, ys, heights = map(self.items, columns(node.args, 4))
                name, args = "diffn", [xs, ys, widths, heights]
            case Circuit():
                name, args = "sub" * node.may_skip + "circuit", [self._indexed(node.args, node.first)]
            case Regular(automaton=(states, symbols, steps, start, finals)):
                listed = self._list(("steps", steps), lambda: bracketed(steps))
                table = f"{states}, {symbols}, array2d(1..{states}, 1..{symbols}, {listed}), {start}"
                name = "regular"
                args = [self.items(node.args), table, syntax.domain_text(finals)]
            case BinPacking():
                loads = self._indexed(node.loads(), node.first)
                name, args = "bin_packing_load", [loads, self.items(node.bins()), self.numbers(node.weights)]
            case Inverse():
                name, args = "inverse", list(map(self._indexed, halves(node), node.first_indices))
            case _:
                unhandled(node)
        return call(name, *args, boolean=True)
