"""Advice that holds for all data, written from the model's own parameters.

One instance proves nothing, since a loop can cover every pair for one size and miss some for the next. So
each rule reads the model's text, and replaces what a finding on those lines has for this instance.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from os.path import realpath

from fznopt.explain.additions import as_addition
from fznopt.explain.findings import Finding
from fznopt.mzn.extremes import extreme
from fznopt.mzn.items import ModelText
from fznopt.mzn.statements import Statement, statements_of
from fznopt.mzn.tree import (
    Clauses,
    Expr,
    apply,
    call,
    loop,
    looped,
    name,
    names_in,
    number,
    operands,
    replaced,
    under,
    walk,
    where,
)
from fznopt.mzn.vocabulary import Vocabulary

_MIRRORED = {"=": "=", "<=": ">=", ">=": "<="}
_ONE = number(1)
_NEVER_UNDEFINED = {"name", "number", "+", "neg", "*", "=", "in", "..", "list_of", "loop", "where"}


def _for_each(clauses: Clauses, body: Expr) -> Expr:
    """MiniZinc takes one condition after each loop, and none before the first."""
    joined: list[Expr] = []
    for each in clauses:
        is_second = joined and joined[-1].op == each.op == "where"
        joined.append(where(apply("/\\", *joined.pop().args, *each.args)) if is_second else each)
    if joined and joined[0].op == "where":
        return apply("if", joined[0].args[0], under(tuple(joined[1:]), body))
    return under(tuple(joined), body)


class _Rules:
    def __init__(self, text: ModelText) -> None:
        self._text = text

    def _is_set(self, source: Expr) -> bool:
        """A loop over an array may meet a value twice."""
        item = self._text.declaration(source.word) if source.op == "name" else None
        is_declared = item is not None and (item.kind == "enum" or item.type.op == "set_type")
        return is_declared or source.op in ("..", "set") or source.word.startswith("index_set")

    def _stated(self, clauses: Clauses, body: Expr, members: Expr, fewest: int) -> Expr:
        """With fewer members the model evaluates nothing, so the advice must not meet anything undefined."""
        sources = {name(each.word): each.args[0] for each in walk(*clauses, body) if each.op == "loop"}

        def is_defined(expr: Expr) -> bool:
            if expr.op != "access":
                return expr.op in _NEVER_UNDEFINED or expr.word in ("alldifferent", "sum", "bool2int")
            item = self._text.declaration(expr.args[0].word)
            return item is not None and item.index_sets == tuple(map(sources.get, expr.args[1:]))

        enough = where(apply(">=", call("card", members), number(fewest)))
        return _for_each(clauses if all(map(is_defined, walk(body))) else (*clauses, enough), body)

    def _pairs(self, clauses: Clauses) -> Iterator[tuple[Clauses, Expr, Expr, Expr]]:
        """The other clauses, two variables that take each pair of a set's members, and that set."""
        for one, other in permutations([each for each in clauses if each.op == "loop"], 2):
            first, second, (source,), (later,) = name(one.word), name(other.word), one.args, other.args
            outer = tuple(each for each in clauses if {one.word, other.word}.isdisjoint(names_in(each)))
            tests = [each.args[0] for each in clauses if each not in (*outer, one, other)]
            if source == later and tests in ([apply(op, first, second)] for op in ("<", ">", "!=")):
                yield from [(outer, first, second, source)] * self._is_set(source)
            elif not tests and source.op == later.op == ".." and later.args[0] == apply("+", first, _ONE):
                end = later.args[1]
                if source.args[1] in (end, apply("+", end, apply("neg", _ONE))) and one.word not in names_in(
                    end
                ):
                    yield outer, first, second, apply("..", source.args[0], end)

    def _mirrored(self, statement: Statement, op: str) -> Iterator[tuple[Clauses, Expr, Expr, Expr]]:
        """For `f(a, b) OP f(b, a)` over all pairs: the other clauses, a's loop, b, and f(a, b)."""
        for outer, first, second, members in (
            self._pairs(statement.clauses) if statement.body.op == op else ()
        ):
            for left, right in permutations(statement.body.args):
                if replaced(left, {first: second, second: first}) == right:
                    yield outer, loop(first.word, members), second, left

    def all_different(self, statement: Statement) -> Iterator[Expr]:
        for outer, each, other, term in self._mirrored(statement, "!="):
            if other.word not in names_in(term):
                yield self._stated(outer, call("alldifferent", apply("list_of", term, each)), each.args[0], 2)
                return

    def disjunctive(self, statement: Statement) -> Iterator[Expr]:
        for outer, each, other, order in self._mirrored(statement, "\\/"):
            if order.op != "<=" or order.args[0].op != "+" or other.word in names_in(order.args[0]):
                continue
            start, length = order.args[0].args
            if replaced(start, {name(each.word): other}) == order.args[1]:
                starts, lengths = (apply("list_of", own, each) for own in (start, length))
                is_fit = apply(">=", call("lb_array", lengths), number(0))  # MiniZinc refuses any other
                body = apply("if", is_fit, call("disjunctive", starts, lengths))
                yield self._stated(outer, body, each.args[0], 2)
                return

    def totals(self, statement: Statement) -> Iterator[Expr]:
        """An item is in one bin at most, so the loads add up to the weight of those that are in any."""
        body, clauses = statement.body, statement.clauses
        for bins in [each for each in clauses if each.op == "loop" and self._is_set(each.args[0])]:
            outer, bin = tuple(each for each in clauses if each is not bins), name(bins.word)
            for place, total in enumerate(body.args if body.op in _MIRRORED else ()):
                test = _only_test(total, bin)
                if test and bins.word not in names_in(*outer):
                    whole = replaced(total, {test: apply("in", test.args[test.args[0] == bin], *bins.args)})
                    loads = under((bins,), body.args[1 - place], "sum")
                    summed = apply(body.op if place else _MIRRORED[body.op], loads, whole)
                    yield self._stated(outer, summed, bins.args[0], 1)

    def bounds(self, statement: Statement, variable: str) -> Iterator[Expr]:
        body = statement.body
        for place, own in enumerate(body.args if body.op in _MIRRORED else ()):
            relation, other = _MIRRORED[body.op] if place else body.op, body.args[1 - place]
            if (own.args[0] if own.op == "access" else own) == name(variable):
                for side in [each for each in (">=", "<=") if relation in (each, "=")]:
                    if (end := extreme(self._text, other, side == "<=")) and end is not other:
                        yield _for_each(statement.clauses, apply(side, own, end))


def _only_test(total: Expr, bin: Expr) -> Expr | None:
    """The `item = bin` that switches a sum's terms on, if the sum has no other use of `bin`."""
    comprehension = looped(total, "sum")
    if not comprehension or [*walk(total)].count(bin) != 1:
        return None
    term, *clauses = comprehension
    factors = [*operands(term, "*"), *(each.args[0] for each in clauses if each.op == "where")]
    tests = (each.args[0] if each.word == "bool2int" else each for each in factors)
    return next((each for each in tests if each.op == "=" and bin in each.args), None)


def _is_at(statement: Statement, finding: Finding) -> bool:
    place = finding.place
    return place is not None and any(
        realpath(item.file) == realpath(place.file) and item.line <= place.line <= item.line_of(item.tree.end)
        for item in statement.items
    )


def for_all_data(findings: list[Finding], text: ModelText, vocabulary: Vocabulary) -> Iterator[Finding]:
    rules, statements, stated = _Rules(text), list(statements_of(text)), set[Expr]()
    for finding in findings:
        own = [each for each in statements if _is_at(each, finding)]
        found: list[Expr] = []
        if finding.addition and "alldifferent" in names_in(*finding.addition.constraints):
            found = [new for each in own for new in rules.all_different(each)]
        elif finding.pass_name == "disjunctive":
            found = [new for each in own for new in rules.disjunctive(each)]
        elif finding.pass_name == "totals":
            found = [new for each in own for new in rules.totals(each)]
        elif finding.pass_name == "bounds":
            found = [new for each in statements for new in rules.bounds(each, finding.variable)]
        new = [each for each in dict.fromkeys(found) if each not in stated]
        stated.update(new)
        addition = as_addition(new, {}, vocabulary)
        yield finding._replace(addition=addition, is_general=True) if addition else finding
