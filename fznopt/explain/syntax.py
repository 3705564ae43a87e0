"""Pieces of MiniZinc-like text that know when they need brackets."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from fznopt.terms.domains import UNBOUNDED, Domain, size, values

CONNECTIVE, COMPARISON, SUM, QUOTIENT, PRODUCT, ATOM = range(6)  # how tightly each binds
_OPPOSITES = {"=": "!=", "!=": "=", "<=": ">", "<": ">=", ">=": "<", ">": "<="}
_DIGITS = re.compile(r"(\d+)")


class Phrase(NamedTuple):
    text: str
    binding: int = ATOM
    boolean: bool = False
    opposite: str = ""  # a comparison's negation

    def within(self, binding: int) -> str:
        """The text, as an operand that must bind at least this tightly."""
        return self.text if self.binding >= binding else f"({self.text})"

    def negated(self) -> Phrase:
        if self.opposite:
            return self._replace(text=self.opposite, opposite=self.text)
        if self.boolean:
            return Phrase(f"not {self.within(ATOM)}", COMPARISON, True)
        return Phrase(f"1 - {self.within(QUOTIENT)}", SUM)

    def as_condition(self) -> Phrase:
        """The same 0/1 value, as a Boolean."""
        return self if self.boolean else comparison(self, "=", Phrase("1"))


def number(value: int) -> Phrase:
    return Phrase(str(value), ATOM if value >= 0 else SUM)


def natural_order(text: str) -> list[str | int]:
    return [int(piece) if place % 2 else piece for place, piece in enumerate(_DIGITS.split(text))]


def comparison(left: Phrase, operator: str, right: Phrase) -> Phrase:
    first, second = left.within(SUM), right.within(SUM)
    return Phrase(
        f"{first} {operator} {second}", COMPARISON, True, f"{first} {_OPPOSITES[operator]} {second}"
    )


def multiple(phrase: Phrase, coefficient: int) -> str:
    """One term of a sum, without its sign."""
    if abs(coefficient) == 1:
        return phrase.within(QUOTIENT)
    return f"{abs(coefficient)} * {phrase.within(PRODUCT)}"


def linear(terms: Iterable[tuple[Phrase, int]], constant: int = 0) -> Phrase:
    ordered = sorted(terms, key=lambda term: term[1] < 0)
    if constant or not ordered:
        first = constant > 0 and bool(ordered) and ordered[0][1] < 0
        ordered.insert(0 if first else len(ordered), (number(abs(constant)), -1 if constant < 0 else 1))
    if len(ordered) == 1 and ordered[0][1] == 1:
        return ordered[0][0]
    text = "".join([f" {'-' if a < 0 else '+'} {multiple(phrase, a)}" for phrase, a in ordered])
    if ordered[0][1] < 0:
        return Phrase(f"-{text[3:]}", SUM)
    return Phrase(text[3:], SUM)


def relation(terms: list[tuple[Phrase, int]], operator: str, rhs: int) -> Phrase:
    """`sum(terms) OPERATOR rhs`, with the negative terms moved to the right."""
    left = [(phrase, a) for phrase, a in terms if a > 0]
    right = [(phrase, -a) for phrase, a in terms if a < 0]
    if not left:
        return comparison(linear(right), ">=" if operator == "<=" else operator, number(-rhs))
    if operator == "<=" and right and rhs == -1:
        operator, rhs = "<", 0
    return comparison(linear(left), operator, linear(right, rhs))


def call(name: str, *args: str, boolean: bool = False) -> Phrase:
    return Phrase(f"{name}({', '.join(args)})", ATOM, boolean)


def bracketed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def domain_text(domain: Domain) -> str:
    if domain == UNBOUNDED:
        return "int"
    if len(domain) != 2 and size(domain) <= max(len(domain), 8):
        return f"{{{','.join(map(str, values(domain)))}}}"
    bounds = [f"{'-' * (bound < 0)}infinity" if bound in UNBOUNDED else bound for bound in domain]
    return " union ".join(f"{low}..{high}" for low, high in zip(bounds[::2], bounds[1::2]))


def membership(phrase: Phrase, domain: Domain) -> Phrase:
    return Phrase(f"{phrase.within(SUM)} in {domain_text(domain)}", COMPARISON, True)
