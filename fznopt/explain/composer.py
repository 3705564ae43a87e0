"""Nodes as MiniZinc that compiles beside the model. What cannot be said there keeps a label."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.loops import FEWEST, as_loop, grouped, skeleton_of
from fznopt.explain.names import OBJECTIVE, modellers_arrays, modellers_names, reference, shape_of
from fznopt.explain.printer import Printer
from fznopt.explain.syntax import Terms, is_sayable, listed, predicate
from fznopt.flatzinc.model import Variable
from fznopt.mzn.tree import DEEPEST, Expr, apply, loop, name, names_in, number, under
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.mzn.writer import text_of
from fznopt.optimiser.definitions import Definition, find_definitions, restricts
from fznopt.optimiser.structure.uses import count_uses
from fznopt.terms.domains import INFINITY
from fznopt.terms.nodes import TRUE, AllDifferent, Count, Lex, Node, Opaque, Refs, Sum, Table, halves
from fznopt.terms.problem import Problem
from fznopt.terms.refs import ref_to, variable_of

_SHARED_WIDTH, _SINGLE_WIDTH = 250, 5000
_MOST_LISTS = 3  # that are joined by ++
_UNSAYABLE = syntax.label("$")


class Helper(NamedTuple):
    """A new variable and the constraint that gives its value, or a new parameter."""

    declaration: str
    definition: Expr | None = None
    idle: str = ""  # a variable's value where the advice steps aside


def _is_declared(expr: Expr, vocabulary: Vocabulary) -> bool:
    """Whether a constraint of the model can say this variable."""
    while expr.op == "field":
        expr = expr.args[0]
    root, *indices = expr.args or [expr]
    if root.op != "name" or vocabulary.text is None:
        return root.op == "name"
    axes = vocabulary.axes.get(root.word)
    return axes is not None and [int(i.word) in a.values for i, a in zip(indices, axes)] == [True] * max(
        len(axes), len(indices)
    )


def sayable_names(problem: Problem, vocabulary: Vocabulary) -> dict[Variable, str]:
    names = modellers_names(problem.model)
    names = {each: own for each, own in names.items() if _is_declared(reference(own), vocabulary)}
    if vocabulary.text and type(objective := problem.model.solve.objective) is Variable:
        names.setdefault(objective, OBJECTIVE)
    return {each: own for each, own in names.items() if each in problem.sources}


class Composer(Printer):
    def __init__(
        self, problem: Problem, vocabulary: Vocabulary, names: dict[Variable, str], prefix: str
    ) -> None:
        """`names` are the sayable ones, and `prefix` starts those of the helpers."""
        super().__init__(problem, "", names)
        self.vocabulary = vocabulary
        self._helpers: dict[str, Helper] = {}
        self._undefined: dict[str, Table] = {}  # a look-up's table may mention its own users
        while any(word.startswith(prefix) for word in vocabulary.names):  # as in earlier advice
            prefix += "more_"
        self._prefix = prefix
        self._data = {listed(map(number, values)): expr for expr, values in vocabulary.lists()}
        self._first_new = max((ref for _, ref in problem.sources.items()), default=TRUE) + 2
        self._lists = {
            tuple(map(problem.ref_of, array.elements)): name(array.name)
            for array in modellers_arrays(problem.model)
            if array.type in ("int", "bool") and shape_of(array)[0][0] == 1
            if [axis.enum for axis in vocabulary.axes.get(array.name, ())] == [""]
        }
        found = find_definitions(problem, lambda variable: variable not in self.named)
        self.lookups = {
            variable_of(node.args[-1]): node
            for node in problem.live_of(Table)
            if node.fixes_last and not problem.is_fixed(node.args[-1])
            if variable_of(node.args[-1]) not in self.named and variable_of(node.args[-1]) not in found
        }
        self.distinct = {variable_of(ref) for node in problem.live_of(AllDifferent) for ref in node.args}
        uses = count_uses(problem, problem.live())
        self.nest(found, {variable: uses[variable] - 1 for variable in found})

    def _new_variable(self, ref: int, value: Expr | None = None) -> Expr:
        word, is_boolean = (
            f"{self._prefix}{len(self._helpers) + 1}",
            bool(value and syntax.is_condition(value)),
        )
        type = "bool" if is_boolean else text_of(syntax.set_of(self.domains[ref]))
        idle = "false" if is_boolean else next((end for end in self.domains[ref] if abs(end) < INFINITY), 0)
        definition = value and apply("=", name(word), value)
        self._helpers[word] = Helper(f"var {type}: {word} :: no_output", definition, str(idle))
        return Expr("name", (), word, is_boolean=is_boolean)

    def _by_itself(self, variable: int) -> tuple[Expr, int]:
        if variable not in self.lookups:
            return super()._by_itself(variable)
        helper = self._new_variable(ref_to(variable))
        self._undefined[helper.word] = self.lookups[variable]
        return helper, ref_to(variable)

    def helpers_of(self, exprs: Sequence[Expr]) -> dict[str, Helper]:
        """Those that these mention, and those that their definitions do."""
        waiting, found = list(exprs), set[str]()
        for expr in waiting:
            for word in sorted((names_in(expr) & self._helpers.keys()) - found):
                found.add(word)
                if table := self._undefined.pop(word, None):
                    self._helpers[word] = self._helpers[word]._replace(definition=self.body(table))
                waiting += filter(None, [self._helpers[word].definition])
        return {word: self._helpers[word] for word in sorted(found, key=lambda each: (len(each), each))}

    def in_place(self, definition: Definition, expr: Expr, uses: int | None) -> Expr:
        node, ref = definition
        if isinstance(node, Opaque) or not is_sayable(expr):
            return _UNSAYABLE
        # MiniZinc would multiply a shared sum out again.
        is_shared_sum = (
            node.result == TRUE and ref >= self._first_new and variable_of(ref) not in self.distinct
        )
        is_short = expr.depth < DEEPEST and expr.width <= (_SINGLE_WIDTH if uses == 1 else _SHARED_WIDTH)
        return expr if is_short and not is_shared_sum else self._new_variable(ref, expr)

    def _shared(self, key: Hashable, build: Callable[[], Expr]) -> Expr:
        """Numbers that are one of the model's arrays get its name, and others a new one if they are many."""
        if key not in self._lists:
            expr = build()
            is_data = expr.op == "matrix" or (
                expr.op == "list" and all(each.op == "number" for each in expr.args)
            )
            self._lists[key] = self._data.get(expr, expr) if is_data else expr
            if is_data and self._lists[key].width > _SHARED_WIDTH:
                word, indices = (
                    f"{self._prefix}{len(self._helpers) + 1}",
                    "int" + ", int" * (expr.op == "matrix"),
                )
                self._helpers[word] = Helper(f"array[{indices}] of int: {word} = {text_of(expr)}")
                self._lists[key] = name(word)
        return self._lists[key]

    def listed(self, exprs: list[Expr], is_ordered: bool) -> Expr:
        found = as_loop(exprs, self.vocabulary, is_ordered) if len(grouped(exprs)) == 1 else None
        return apply("list_of", found[1], *found[0]) if found and exprs[0].args else listed(exprs)

    def numbers(self, values: Sequence[int]) -> Expr:
        return self._shared(("numbers", *values), lambda: listed(map(number, values)))

    def items(self, refs: Refs) -> Expr:
        if all(map(self.problem.is_fixed, refs)):
            return self.numbers([self.domains[ref][0] for ref in refs])
        return self._lists.get(refs) or self.listed([*map(self.term, refs)], True)

    def argument(self, given: object, may_recur: bool = False) -> Expr:
        is_data = type(given) is tuple and all(type(each) is int for each in given)
        return self.numbers(given) if is_data else super().argument(given, may_recur)  # type: ignore[arg-type]

    def summands(self, terms: list[tuple[int, int]]) -> Terms:
        groups: dict[tuple[Expr, bool], Terms] = {}
        if len(terms) <= FEWEST:
            return super().summands(terms)
        for expr, a in super().summands(terms):
            groups.setdefault((skeleton_of(expr), a > 0), []).append((expr, a))
        found: Terms = []
        for (_, is_positive), members in groups.items():
            weighs = any(abs(a) > 1 for _, a in members)
            exprs = [apply("*", number(abs(a)), each) if weighs else each for each, a in members]
            own = as_loop(exprs, self.vocabulary) if len(exprs) > FEWEST else None
            found += [(under(*own, "sum"), 1 if is_positive else -1)] if own else members
        return found

    def _all_different(self, node: AllDifferent) -> Expr:
        """A term keeps its bounds, such as a difference that is known to be positive."""
        terms = {ref: each for ref in node.args if (each := self.nested.get(variable_of(ref)))}
        exprs = {ref: self.term(ref) for ref in node.args}
        if any(restricts(self.problem, each) for each in terms.values()):
            hull = min(self.domains[ref][0] for ref in terms), max(self.domains[ref][-1] for ref in terms)
            exprs |= {
                ref: Expr("let", (syntax.set_of(hull), exprs[ref]), self._prefix + "term") for ref in terms
            }
        members = [exprs[ref] for ref in node.args]
        groups = grouped(members)
        lists = [self.listed(each, False) for each in (groups if len(groups) <= _MOST_LISTS else [members])]
        return predicate(
            "alldifferent", self._lists.get(node.args) or (apply("++", *lists) if lists[1:] else lists[0])
        )

    def _precedence(self, node: Lex) -> Expr | None:
        """If it begins by comparing where one value stands with where another does."""
        items, values = [], None
        for pair in zip(*halves(node)):
            left, right = map(self.condition, pair)
            if not (left.op == right.op == "=" and left.args[0] == right.args[0]):
                break
            own = right.args[1], left.args[1]
            if values not in (None, own) or not own[0].op == own[1].op == "number":
                break
            items.append(left.args[0])
            values = own
        if node.is_strict or values is None or values[0] == values[1]:
            return None
        return predicate("value_precede", *values, self.listed(items, True))

    def body(self, node: Node) -> Expr:
        if isinstance(node, Lex):  # an order of two lists implies that of their beginnings
            left, right = halves(node)
            said = [is_sayable(self.term(a), self.term(b)) for a, b in zip(left, right)]
            if said[0] and not all(said):
                return self.body(Lex((*left[: said.index(False)], *right[: said.index(False)]), False))
            return self._precedence(node) or super().body(node)
        if isinstance(node, Count) and self.vocabulary.labels:
            # MiniZinc 2.6 aborts on `count(items, value)` with a value of an enum.
            each = self._prefix * ("each" in self.vocabulary.names) + "each"
            test = apply("=", name(each), self.term(node.args[0]))
            return under((loop(each, self.items(node.args[1:])),), test, "count")
        if isinstance(node, AllDifferent):
            return self._all_different(node)
        return _UNSAYABLE if isinstance(node, Opaque) else super().body(node)

    def unexpanded(self, node: Sum) -> Expr:
        """As a builtin, in which MiniZinc leaves a variable alone even if a sum defines it."""
        weights, items = listed(map(number, node.coefficients)), listed(map(self.term, node.args))
        return predicate(f"int_lin_{node.relation}", weights, items, number(node.rhs))
