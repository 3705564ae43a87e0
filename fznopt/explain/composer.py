"""Nodes as MiniZinc that compiles beside the model. What cannot be said there keeps a made-up name."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from itertools import chain
from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.loops import FEWEST, as_loop, grouped, skeleton_of, under_loops
from fznopt.explain.names import modellers_arrays, modellers_names, shape_of
from fznopt.explain.printer import Printer
from fznopt.explain.syntax import ATOM, Phrase, bracketed, call
from fznopt.explain.wording import NAME, OBJECTIVE, is_declared, is_sayable, root_of
from fznopt.flatzinc.model import Variable
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.definitions import Definition, find_definitions, restricts
from fznopt.optimiser.structure.uses import count_uses
from fznopt.terms.domains import INFINITY
from fznopt.terms.nodes import TRUE, AllDifferent, Count, Lex, Node, Opaque, Sum, Table, halves
from fznopt.terms.problem import Problem
from fznopt.terms.refs import ref_to, variable_of

_SHARED_WIDTH = 200
_SINGLE_WIDTH = 4000
_MOST_LISTS = 3  # that are joined by ++, which refuses to mix enums
_NUMBERS = re.compile(r"\[[-\d, ]*\]")
_HAS_VALUE = re.compile(rf"((?:{NAME})(?:\[[-\d,]+\])?) = (-?\d+)")
_UNSAYABLE = Phrase("$")


class Helper(NamedTuple):
    """A new variable and the constraint that gives its value, or a new parameter."""

    declaration: str
    definition: str = ""
    idle: str = ""  # its value where the advice steps aside, if it needs one


def sayable_names(problem: Problem, vocabulary: Vocabulary) -> dict[Variable, str]:
    names = {
        each: name for each, name in modellers_names(problem.model).items() if is_declared(name, vocabulary)
    }
    if vocabulary.text and type(objective := problem.model.solve.objective) is Variable:
        names.setdefault(objective, OBJECTIVE)
    return {each: name for each, name in names.items() if each in problem.sources}


class Composer(Printer):
    def __init__(self, problem: Problem, vocabulary: Vocabulary, prefix: str) -> None:
        """`prefix` starts the names of the helpers."""
        super().__init__(problem, "", sayable_names(problem, vocabulary))
        self.vocabulary = vocabulary
        self.helpers: dict[str, Helper] = {}  # each after those that it mentions, but for the tables'
        while any(name.startswith(prefix) for name in vocabulary.names):  # as in earlier advice
            prefix += "more_"
        self._prefix = prefix
        self._data = {bracketed(values): name for name, values in vocabulary.lists()}
        self._first_new = max((ref for _, ref in problem.sources.items()), default=TRUE) + 2
        self._lists = {
            tuple(map(problem.ref_of, array.elements)): array.name
            for array in modellers_arrays(problem.model)
            if array.type in ("int", "bool") and shape_of(array)[0][0] == 1
            if [axis.enum for axis in vocabulary.axes.get(array.name, ())] == [""]
        }
        nodes = problem.live()
        found = find_definitions(problem, lambda variable: variable not in self.named)
        self.lookups = {
            variable_of(node.args[-1]): node
            for node in problem.live_of(Table)
            if node.fixes_last and not problem.is_fixed(node.args[-1])
            if variable_of(node.args[-1]) not in self.named and variable_of(node.args[-1]) not in found
        }
        self.distinct = {variable_of(ref) for node in problem.live_of(AllDifferent) for ref in node.args}
        names = {variable: self._reserve(ref_to(variable)) for variable in self.lookups}
        self.phrases |= {variable: (Phrase(name), ref_to(variable)) for variable, name in names.items()}
        uses = count_uses(problem, nodes)
        self.nest(found, {variable: uses[variable] - 1 for variable in found})
        for variable, name in names.items():
            self.helpers[name] = self.helpers[name]._replace(
                definition=self.body(self.lookups[variable]).text
            )

    def _reserve(self, ref: int, is_boolean: bool = False) -> str:
        name = f"{self._prefix}{len(self.helpers) + 1}"
        type = "bool" if is_boolean else syntax.domain_text(self.domains[ref])
        value = next((end for end in self.domains[ref] if abs(end) < INFINITY), 0)
        idle = "false" if is_boolean else str(value)
        self.helpers[name] = Helper(f"var {type}: {name} :: no_output", idle=idle)
        return name

    def helpers_of(self, texts: list[str]) -> list[str]:
        """Those that the texts mention, and those that their definitions do."""
        found: dict[str, None] = {}
        waiting = texts[:]
        for text in waiting:
            names = [name for name in re.findall(rf"\b{self._prefix}\d+", text) if name not in found]
            found.update(dict.fromkeys(names))
            waiting += [self.helpers[name].definition for name in dict.fromkeys(names)]
        return sorted(found, key=syntax.natural_order)

    def in_place(self, definition: Definition, phrase: Phrase, uses: int | None) -> Phrase:
        node, ref = definition
        if isinstance(node, Opaque) or not is_sayable(phrase.text):
            return _UNSAYABLE
        # MiniZinc would multiply a shared sum out again.
        is_shared_sum = (
            node.result == TRUE and ref >= self._first_new and variable_of(ref) not in self.distinct
        )
        if not is_shared_sum and len(phrase.text) <= (_SINGLE_WIDTH if uses == 1 else _SHARED_WIDTH):
            return phrase
        name = self._reserve(ref, phrase.boolean)
        said = syntax.comparison(Phrase(name), "=", phrase).text
        self.helpers[name] = self.helpers[name]._replace(definition=said)
        return Phrase(name, ATOM, phrase.boolean)

    def _list(self, key: Hashable, text: Callable[[], str]) -> str:
        if key not in self._lists:
            self._lists[key] = self._by_name(text())
        return self._lists[key]

    def _by_name(self, text: str) -> str:
        """Numbers that are one of the model's arrays get its name."""
        return self._data.get(text) or (
            self._parameter("int", "int", text) if _NUMBERS.fullmatch(text) else text
        )

    def _parameter(self, indices: str, type: str, text: str) -> str:
        """A name for an array that is too long to repeat."""
        if len(text) <= _SHARED_WIDTH:
            return text
        name = f"{self._prefix}{len(self.helpers) + 1}"
        idle = "" if type == "int" else "[| |]"  # other data may have a smaller enum
        self.helpers[name] = Helper(f"array[{indices}] of {type}: {name} = {text}", idle=idle)
        return name

    def _enum(self, refs: tuple[int, ...]) -> str:
        """That of all these variables, if they have the same."""
        names = [self.term(ref).text for ref in refs if not self.problem.is_fixed(ref)]
        enums = {
            self.vocabulary.enum_of.get(root_of(name), "") * is_declared(name, self.vocabulary)
            for name in names
        }
        return enums.pop() if len(enums) == 1 else ""

    def _table(self, node: Table) -> Phrase:
        enum, label = self._enum(node.args), self.vocabulary.label

        def rows() -> str:
            text = " | ".join(", ".join(label(enum, cell) for cell in row) for row in node.rows)
            return self._parameter("int, int", enum or "int", f"[| {text} |]")

        return call("table", self.items(node.args), self._list((enum, node.rows), rows), boolean=True)

    def _count(self, node: Count) -> Phrase:
        value, items = self.term(node.args[0]).text, node.args[1:]
        if not (value.isdecimal() and (enum := self._enum(items))):
            return super().body(node)
        # MiniZinc 2.6 aborts on `count(items, value)` with a value of an enum.
        each = self._prefix * ("each" in self.vocabulary.names) + "each"
        return Phrase(
            f"count({each} in {self.items(items)})({each} = {self.vocabulary.label(enum, int(value))})"
        )

    def _order(self, node: Lex) -> Phrase:
        """As far as it can be said, since an order of two lists implies that of their beginnings."""
        left, right = halves(node)
        said = [is_sayable(self.term(a).text + self.term(b).text) for a, b in zip(left, right)]
        if all(said) or not said[0]:
            return self._precedence(node) or super().body(node)
        length = said.index(False)
        return self._order(Lex((*left[:length], *right[:length]), False))

    def listed(self, texts: list[str], is_ordered: bool) -> str:
        loop = as_loop(texts, self.vocabulary, is_ordered)
        return f"[{loop.body} | {loop.generators}]" if loop and "[" in loop.body else bracketed(texts)

    def numbers(self, values: Sequence[int]) -> str:
        return self._list(bracketed(values), lambda: bracketed(values))

    def items(self, refs: tuple[int, ...]) -> str:
        if all(map(self.problem.is_fixed, refs)):
            return self.numbers([self.domains[ref][0] for ref in refs])
        return self._lists.get(refs) or self.listed([self.term(ref).text for ref in refs], True)

    def summands(self, terms: list[tuple[int, int]]) -> list[tuple[Phrase, int]]:
        if len(terms) <= FEWEST:
            return super().summands(terms)
        groups: dict[tuple[str, bool], list[tuple[Phrase, int]]] = {}
        for phrase, a in super().summands(terms):
            groups.setdefault((skeleton_of(phrase.text), a > 0), []).append((phrase, a))
        found: list[tuple[Phrase, int]] = []
        for (_, is_positive), members in groups.items():
            weighs = any(abs(a) > 1 for _, a in members)
            texts = [
                f"{abs(a)} * {each.within(syntax.PRODUCT)}" if weighs else each.text for each, a in members
            ]
            sums, _ = under_loops(texts if len(texts) > FEWEST else [], self.vocabulary, "sum")
            found += [(Phrase(sums[0]), 1 if is_positive else -1)] if sums else members
        return found

    def _all_different(self, node: AllDifferent) -> Phrase:
        """A term keeps its bounds, such as a difference that is known to be positive."""
        terms = {ref: each for ref in node.args if (each := self.nested.get(variable_of(ref)))}
        texts = {ref: self.term(ref).text for ref in node.args}
        if any(restricts(self.problem, each) for each in terms.values()):
            hull = min(self.domains[ref][0] for ref in terms), max(self.domains[ref][-1] for ref in terms)
            name = self._prefix + "term"
            texts |= {
                ref: f"let {{ var {syntax.domain_text(hull)}: {name} = {texts[ref]} }} in {name}"
                for ref in terms
            }
        groups = grouped([texts[ref] for ref in node.args], skeleton_of)
        groups = (
            groups if len(groups) <= _MOST_LISTS and not self.vocabulary.labels else [list(chain(*groups))]
        )
        listed = self._lists.get(node.args) or " ++ ".join(self.listed(group, False) for group in groups)
        return call("alldifferent", listed, boolean=True)

    def _precedence(self, node: Lex) -> Phrase | None:
        """If it begins by comparing where one value stands with where another does."""
        items, values = [], None
        for pair in zip(*halves(node)):
            left, right = (_HAS_VALUE.fullmatch(self.condition(ref).text) for ref in pair)
            if not (left and right) or left[1] != right[1] or values not in (None, (left[2], right[2])):
                break
            items.append(left[1])
            values = left[2], right[2]
        if node.is_strict or values is None or values[0] == values[1]:
            return None
        enum = self.vocabulary.enum_of.get(root_of(items[0]), "")
        labels = [self.vocabulary.label(enum, int(value)) for value in reversed(values)]
        return call("value_precede", *labels, self.listed(items, True), boolean=True)

    def body(self, given: Node) -> Phrase:
        match given:
            case Lex():
                return self._order(given)
            case AllDifferent():
                return self._all_different(given)
            case Table():
                return self._table(given)
            case Count():
                return self._count(given)
        return _UNSAYABLE if isinstance(given, Opaque) else super().body(given)

    def unexpanded(self, node: Sum) -> str:
        """As a builtin, in which MiniZinc leaves a variable alone even if a sum defines it."""
        items = bracketed(self.term(ref).text for ref in node.args)
        return call(f"int_lin_{node.relation}", bracketed(node.coefficients), items, str(node.rhs)).text
