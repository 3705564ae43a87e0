"""Which advice holds for all data: that which restates a constraint, as the model's text alone proves.

One instance proves nothing, since a loop can cover every pair for one size and miss some for the next.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from fznopt.conflict.loops import loops_of
from fznopt.explain.findings import Finding
from fznopt.mzn.items import Item
from fznopt.mzn.tokens import Tokens, split, words_of
from fznopt.mzn.vocabulary import Vocabulary

_NO_CONJUNCTION = frozenset(("<->", "->", "<-", "\\/", "xor", "let"))
_UNEQUAL = re.compile(r"(\w+)\[([\w,]+)\]!=\1\[([\w,]+)\]")
_CHANNEL = re.compile(r"\(?(\w+)\[(\w+)\]==?(\w+)\)?<->\(?(\w+)\[\3\]==?\2\)?")
Restatement = tuple[str, str]  # a pattern of the advice, and the template of its form for all data


class _Statement(NamedTuple):
    """It holds for all values of its loops that meet the conditions. The texts have no spaces."""

    body: str
    loops: dict[str, str]  # what each variable runs over
    conditions: list[str]


def _tight(text: str) -> str:
    return "".join(text.split())


def _statements(item: Item, tokens: Tokens, around: _Statement, taken: set[str]) -> Iterator[_Statement]:
    """Those under nothing but conjunctions, and loops that hide none of the `taken` names."""
    words, parts = words_of(tokens), split(tokens, ("/\\",))
    if words == ["("]:
        yield from _statements(item, tokens[0].inner, around, taken)
    elif len(parts) > 1 and _NO_CONJUNCTION.isdisjoint(words):
        for part in parts:
            yield from _statements(item, part, around, taken)
    elif words == ["forall", "(", "("]:
        generators = split(tokens[1].inner, (",",))
        loops = {loop.name: _tight(item.text_of(loop.source)) for loop in loops_of(tokens[1].inner)}
        conditions = [
            _tight(item.text_of(test)) for each in generators for test in split(each, ("where",))[1:]
        ]
        if len(loops) == len(generators) and taken.isdisjoint(loops):
            within = _Statement("", around.loops | loops, around.conditions + conditions)
            yield from _statements(item, tokens[2].inner, within, taken | loops.keys())
    else:
        yield around._replace(body=_tight(item.text_of(tokens)))


def _has_every_pair(statement: _Statement, first: str, second: str, indices: str) -> bool:
    _, loops, conditions = statement
    if conditions:
        is_plain = conditions in ([f"{first}{relation}{second}"] for relation in ("<", ">", "!="))
        return is_plain and loops[first] == loops[second] == indices
    ends = re.fullmatch(r"\w+\.\.(\w+)", indices)
    return bool(
        ends and loops[first] in (indices, f"{indices}-1") and loops[second] == f"{first}+1..{ends[1]}"
    )


def _all_different(statement: _Statement, vocabulary: Vocabulary) -> Iterator[Restatement]:
    """Along one index of an array, for all values of the others."""
    if not (match := _UNEQUAL.fullmatch(statement.body)):
        return
    name, left, right = match[1], match[2].split(","), match[3].split(",")
    axes = [axis.text for axis in vocabulary.axes.get(name, ())]
    shared = [place for place, (a, b) in enumerate(zip(left, right)) if a == b]
    if not len(axes) == len(left) == len(shared) + 1:
        return
    (along,) = set(range(len(axes))).difference(shared)
    pair = left[along], right[along]
    if (
        sorted([*left, right[along]]) == sorted(statement.loops)
        and all(statement.loops[left[place]] == _tight(axes[place]) for place in shared)
        and any(_has_every_pair(statement, a, b, _tight(axes[along])) for a, b in (pair, pair[::-1]))
    ):
        outer = ", ".join(rf"(?P<i{place}>\w+) in {re.escape(axes[place])}" for place in shared)
        cell = ",".join(f"(?P=i{place})" if place in shared else r"(?P<j>\w+)" for place in range(len(axes)))
        listed = rf"\[{name}\[{cell}\] \| (?P=j) in {re.escape(axes[along])}\]"
        call = rf"alldifferent\(({name}|{listed})\)"
        yield rf"forall\({outer}\)\(alldifferent\({listed}\)\)" if shared else call, r"\g<0>"


def _inverse(statement: _Statement, vocabulary: Vocabulary) -> Iterator[Restatement]:
    """Of two arrays whose indices and values are all the one set of the loops."""
    match = _CHANNEL.fullmatch(statement.body)
    if not match or statement.conditions or sorted(statement.loops) != sorted(match.group(2, 3)):
        return
    first, second = match.group(1, 4)
    sets = set(statement.loops.values())
    for name in first, second:
        item = vocabulary.text.declaration(name) if vocabulary.text else None
        sets |= {_tight(item.text_of(each)) for each in (item.domain, *item.index_sets)} if item else {""}
    if len(sets) == 1:
        # MiniZinc's `inverse` is false on empty arrays.
        yield (
            rf"inverse\(({first}, {second}|{second}, {first})\)",
            rf"if length({first}) > 0 then \g<0> endif",
        )


def with_scopes(findings: list[Finding], vocabulary: Vocabulary) -> Iterator[Finding]:
    proved = [
        restatement
        for item in (vocabulary.text.of_kind("constraint") if vocabulary.text else ())
        for statement in _statements(item, item.tokens[1:], _Statement("", {}, []), vocabulary.names)
        for restatement in (*_all_different(statement, vocabulary), *_inverse(statement, vocabulary))
    ]

    def for_all_data(text: str) -> str:
        matches = ((re.fullmatch(pattern, text), template) for pattern, template in proved)
        return next((match.expand(template) for match, template in matches if match), "")

    for finding in findings:
        if (addition := finding.addition) and all(general := list(map(for_all_data, addition.constraints))):
            finding = finding._replace(addition=addition._replace(constraints=general), is_general=True)
        yield finding
