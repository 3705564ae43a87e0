"""X-CSE (Nightingale et al., 2014): pick a shared pair, extract all that its holders share, repeat.

The paper keeps a table of all pairs. Here each operand waits in a heap under an optimistic score, and
its pairs are counted only when it comes to the top, so memory stays linear in the expressions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from heapq import heapify, heappop, heappush
from itertools import chain
from math import gcd
from typing import Final

from fznopt.sharing.expressions import Budget, Expression, Operator, Terms, Use, extract

Score = tuple[int, int]  # lower is better
_MAX_REFUSALS: Final = 4  # for one operand, before its other pairs are given up


class _Search:
    def __init__(self, expressions: list[Expression], operator: Operator, heuristic: str, budget: Budget):
        self.expressions = expressions
        self.operator = operator
        self.budget = budget
        self.non_blocking_first = heuristic.startswith("non-blocking-")
        self.rule = heuristic.removeprefix("non-blocking-")
        self.by_count = heuristic == "most-occurrences"
        self.holders: dict[int, dict[Expression, None]] = {}
        self.refused: set[tuple[tuple[Expression, int], ...]] = set()
        for expression in expressions:
            self.index(expression)

    def index(self, expression: Expression) -> None:
        for operand in expression.terms:
            holders = self.holders.get(operand)
            if holders is None:
                holders = self.holders[operand] = {}
            holders[expression] = None

    def hope(self, operand: int) -> Score:
        return (0, -len(self.holders[operand])) if self.by_count else (-1, 0)

    def groups(self, anchor: int) -> Iterator[list[Expression]]:
        """For each operand that stands with the anchor twice or more, where it does; most often first."""
        holders = self.holders[anchor]
        longest = max(holders, key=lambda expression: len(expression.terms))
        scaled = self.operator.scaled

        def proportion(terms: Terms, operand: int) -> Hashable:
            return terms[operand] / terms[anchor] if scaled else (terms[operand], terms[anchor])

        # The longest is only looked into, so one long sum costs nothing.
        shorter = [expression.terms for expression in holders if expression is not longest]
        for terms in shorter:
            self.budget.left -= 2 + len(terms) // 4
        together: dict[int, int] = Counter(chain.from_iterable(shorter))
        del together[anchor]
        others = longest.terms
        self.budget.left -= len(together) // 2
        heap: list[tuple[int, int, int, list[Expression] | None]] = []
        for operand, count in zip(together, together.values()):
            if operand in others:
                heap.append((-count - 1, operand, 0, None))
            elif count > 1:
                heap.append((-count, operand, 0, None))
        heapify(heap)
        while heap and self.budget.left >= 0:
            _, operand, _, group = heappop(heap)
            if group is not None:
                yield group
                continue
            matching: dict[Hashable, list[Expression]] = {}
            fewer = min(holders, self.holders[operand], key=len)
            self.budget.left -= 2 + len(fewer)
            for expression in fewer:
                terms = expression.terms
                if operand in terms and anchor in terms:
                    matching.setdefault(proportion(terms, operand), []).append(expression)
            for order, group in enumerate(matching.values(), -len(matching)):
                if len(group) > 1:
                    heappush(heap, (-len(group), operand, order, group))

    def common(self, anchor: int, group: list[Expression]) -> tuple[Terms, list[Use]]:
        part = min(group, key=lambda expression: len(expression.terms)).terms
        base = part[anchor]
        for expression in group:
            terms, factor = expression.terms, expression.terms[anchor]
            self.budget.left -= 1 + len(part)
            part = {operand: a for operand, a in part.items() if terms.get(operand, 0) * base == a * factor}
        divisor = gcd(*part.values()) * (1 if next(iter(part.values())) > 0 else -1)
        part = {operand: a // divisor for operand, a in part.items()}
        return part, [Use(expression, expression.terms[anchor] // part[anchor]) for expression in group]

    def blocks(self, part: Terms, uses: list[Use]) -> bool:
        """Whether some other shared pair has one operand in the part and one outside it."""
        users = {use.expression for use in uses}
        outside = {operand for expression in users for operand in expression.terms} - part.keys()
        for operand in part:
            for expression in self.holders[operand]:
                self.budget.left -= len(expression.terms)
                if expression not in users and not outside.isdisjoint(expression.terms):
                    return True
        return False

    def best(self, anchor: int) -> tuple[Score, Terms, list[Use]] | None:
        found = None
        refusals = 0
        tried = set()
        for group in self.groups(anchor):
            members = tuple([(expression, len(expression.terms)) for expression in group])
            if members in tried or members in self.refused:
                continue
            tried.add(members)
            part, uses = self.common(anchor, group)
            self.budget.left -= sum([len(expression.terms) for expression in group]) // 2
            if len(part) < 2 or not self.operator.worthwhile(part, uses):
                self.refused.add(members)
                refusals += 1
                if refusals == _MAX_REFUSALS:
                    break
                continue
            measure = len(uses) if self.rule.endswith("occurrences") else len(part)
            sign = -1 if self.rule in ("most-occurrences", "largest") else 1
            score = (int(self.non_blocking_first and self.blocks(part, uses)), sign * measure)
            if found is None or score < found[0]:
                found = (score, part, uses)
            if self.by_count:
                break
        return found

    def apply(self, part: Terms, uses: list[Use]) -> list[int]:
        """Extract, and return the operands whose scores may have improved."""
        definition, uses = extract(self.operator, part, uses)
        if definition.is_new and definition not in self.holders[next(iter(part))]:
            self.expressions.append(definition)
            self.index(definition)
        touched = dict.fromkeys(part)
        for expression, _ in uses:
            for operand in part:
                del self.holders[operand][expression]
            name = next(reversed(expression.terms))
            self.holders.setdefault(name, {})[expression] = None
            touched[name] = None
            if not self.by_count:
                touched.update(dict.fromkeys(expression.terms))
        self.budget.left -= len(touched)
        return list(touched)

    def run(self) -> None:
        waiting = {
            operand: self.hope(operand) for operand, holders in self.holders.items() if len(holders) > 1
        }
        heap = [(score, operand) for operand, score in waiting.items()]
        heapify(heap)
        while heap and not self.budget.spent():
            score, anchor = heappop(heap)
            if waiting.get(anchor) != score:
                continue
            del waiting[anchor]
            found = self.best(anchor) if len(self.holders[anchor]) > 1 else None
            if found is None:
                continue
            if found[0] > score:
                fresh = {anchor: found[0]}
            else:
                fresh = {operand: self.hope(operand) for operand in self.apply(found[1], found[2])}
            for operand, score in fresh.items():
                if waiting.get(operand) != score and len(self.holders[operand]) > 1:
                    waiting[operand] = score
                    heappush(heap, (score, operand))


def x_cse(expressions: list[Expression], operator: Operator, heuristic: str, budget: Budget) -> None:
    """Rewrites the expressions, and appends the definitions of what it extracts."""
    _Search(expressions, operator, heuristic, budget).run()
