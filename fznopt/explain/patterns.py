"""Grouping the shared parts that differ only in their numbers, and writing each group as one pattern."""

from __future__ import annotations

import re
from collections import Counter, deque
from collections.abc import Hashable, Iterator, Mapping
from itertools import chain, count, islice
from typing import NamedTuple

from fznopt.explain.parts import Part
from fznopt.system.plurals import counted

_NUMBER = re.compile(r"\{[-\d,]*\}|(?<!\w)\d+")
_MADE_UP_NAME = re.compile(r"(\$[npx])\d+")
_HOLE = "#"
_FEW = 3  # up to this many unlike operands are written out in a pattern
_WIDEST_EXAMPLE = 200


class _Form(NamedTuple):
    """A part with its numbers taken out."""

    aggregate: str  # "" if `skeleton` is the whole part, and not one operand that stands for all
    skeleton: str
    varying: tuple[bool, ...]  # for each hole: whether it differs among the operands
    mixed: bool = False  # the operands have several skeletons, which are all listed


_Holes = list[tuple[str, ...]]  # for each hole: its one number, or its number in each operand


def _split(text: str) -> tuple[str, list[str]]:
    text = _MADE_UP_NAME.sub(r"\1", text)
    return _NUMBER.sub(_HOLE, text), _NUMBER.findall(text)


def _form(part: Part) -> tuple[_Form, _Holes]:
    operands = [_split(operand) for operand in part.operands]
    skeletons = sorted({skeleton for skeleton, _ in operands})
    # A product of two is clearer written out.
    if len(skeletons) == 1 and len(operands) > (2 if part.aggregate == "product" else 1):
        holes = [column if len(set(column)) > 1 else column[:1] for column in zip(*[n for _, n in operands])]
        return _Form(part.aggregate, skeletons[0], tuple([len(hole) > 1 for hole in holes])), holes
    if len(operands) > _FEW:
        return _Form(part.aggregate, ", ".join(skeletons), (), mixed=True), []
    skeleton, numbers = _split(part.text)
    return _Form("", skeleton, (False,) * len(numbers)), [(number,) for number in numbers]


def _letters(first: str) -> Iterator[str]:
    return chain(first, (f"{first[0]}{number}" for number in count(2)))


def _pattern(form: _Form, members: list[_Holes]) -> str:
    """Holes that agree in every member get one letter, and a hole that never changes keeps its number."""
    if form.mixed:
        return f"{form.aggregate} of terms like {form.skeleton.replace(_HOLE, '_')}"
    indices, constants = _letters("ijklpqr"), _letters("cdefgh")
    letters: dict[Hashable, str] = {}
    bound: dict[str, None] = {}
    text, *pieces = form.skeleton.split(_HOLE)
    for piece, varies, hole in zip(pieces, form.varying, zip(*members)):
        if not varies and len(set(hole)) == 1:
            text += hole[0][0] + piece
            continue
        if hole not in letters:
            is_index = text.endswith(("[", ",")) and piece.startswith(("]", ","))
            letters[hole] = next(indices if is_index else constants)
        if varies:
            bound[letters[hole]] = None
        text += letters[hole] + piece
    if not form.aggregate:
        return text
    if not bound:
        return f"{form.aggregate} of terms like {text}"
    names = ", ".join(bound)
    return f"{form.aggregate}({names if len(bound) == 1 else f'({names})'} in S)({text})"


def _span(numbers: list[int], noun: str) -> str:
    return (f"{min(numbers):,} to " if min(numbers) < max(numbers) else "") + counted(max(numbers), noun)


def _credit(parts: list[Part]) -> str:
    def listed(names: Counter[str]) -> str:
        return ", ".join(name if n == len(parts) else f"{name} ({n:,})" for name, n in names.most_common())

    credit = f"found by {listed(Counter(name for part in parts for name in part.found_by))}"
    enablers = Counter(name for part in parts for name in part.enabled_by)
    return f"{credit}; made possible by {listed(enablers)}" if enablers else credit


def shortened(text: str) -> str:
    if len(text) <= _WIDEST_EXAMPLE:
        return text
    return f"{text[: _WIDEST_EXAMPLE - 50].rpartition(' ')[0]} ... {text[-45:].partition(' ')[2]}"


def _group_lines(
    pattern: str, parts: list[Part], labelled: Mapping[str, str], examples: int | None
) -> Iterator[str]:
    shorten = str if examples is None else shortened
    users = _span([part.users for part in parts], "constraint")
    shown = sorted(parts, key=lambda part: -part.users)[:examples]
    if len(parts) == 1:
        yield shorten(parts[0].text)
        yield f"    used by {users}; {_credit(parts)}"
    else:
        sizes = [len(part.operands) for part in parts]
        yield shorten(pattern)
        size = f" of {_span(sizes, 'term')}" if max(sizes) > 2 else ""
        yield f"    {len(parts):,} parts{size}, each used by {users}; {_credit(parts)}"
        for part in shown:
            yield f"    {shorten(part.text)}    % {counted(part.users, 'constraint')}" + (
                f"; {_credit([part])}" if examples is None else ""
            )
        if 0 < len(shown) < len(parts):
            yield f"    ... and {len(parts) - len(shown):,} more"
    yield from label_lines([shorten(part.text) for part in shown], labelled, examples and 2 * examples)


def label_lines(texts: list[str], labelled: Mapping[str, str], most: int | None) -> Iterator[str]:
    """What the labels in these texts stand for. Without a limit, in full."""
    for label in islice(_labels_in(texts, labelled), most):
        yield f"    where {label} = {labelled[label] if most is None else shortened(labelled[label])}"


def _labels_in(texts: list[str], labelled: Mapping[str, str]) -> Iterator[str]:
    """The labels that these texts mention, then those that their terms do."""
    seen = set()
    waiting = deque(texts)
    while waiting:
        for match in _MADE_UP_NAME.finditer(waiting.popleft()):
            if match[0] in labelled and match[0] not in seen:
                seen.add(match[0])
                waiting.append(labelled[match[0]])
                yield match[0]


def part_lines(
    parts: list[Part], labelled: Mapping[str, str], examples: int | None, most: int | None = None
) -> Iterator[str]:
    """The groups, those with the most uses first."""
    groups: dict[_Form, tuple[list[Part], list[_Holes]]] = {}
    for part in parts:
        form, holes = _form(part)
        members, their_holes = groups.setdefault(form, ([], []))
        members.append(part)
        their_holes.append(holes)
    yield "% Shared parts: " + (f"{len(parts):,} in {counted(len(groups), 'pattern')}" if parts else "none")
    for form in sorted(groups, key=lambda form: -sum(part.users for part in groups[form][0]))[:most]:
        members, their_holes = groups[form]
        yield ""
        yield from _group_lines(_pattern(form, their_holes), members, labelled, examples)
    if most is not None and len(groups) > most:
        yield from ("", f"% --show parts lists the other {counted(len(groups) - most, 'pattern')}.")
