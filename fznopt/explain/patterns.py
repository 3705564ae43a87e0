"""Grouping the shared parts that differ only in their numbers, and writing each group as one pattern."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain, count, islice
from typing import NamedTuple

from fznopt.explain.loops import filled, holes_in, numbers_in, skeleton_of
from fznopt.explain.parts import Part
from fznopt.mzn.tree import Expr, mapped, name, walk
from fznopt.mzn.writer import text_of
from fznopt.system.plurals import counted

_FEW = 3  # up to this many unlike operands are written out in a pattern
_WIDEST_EXAMPLE = 200
_Holes = list[tuple[int, ...]]  # for each hole: its one number, or its number in each operand


class _Form(NamedTuple):
    """A part with its numbers taken out."""

    aggregate: str  # "" if the skeleton is the whole part, and not one operand that stands for all
    skeletons: frozenset[Expr]
    varying: tuple[bool, ...] = ()  # for each hole: whether it differs among the operands


def _skeleton(expr: Expr) -> Expr:
    return mapped(skeleton_of(expr), lambda each: name(each.word[:2]) if each.word[:1] == "$" else each)


def _form(part: Part) -> tuple[_Form, _Holes]:
    skeletons = frozenset(map(_skeleton, part.operands))
    # A product of two is clearer written out.
    if len(skeletons) == 1 and len(part.operands) > (2 if part.aggregate == "product" else 1):
        holes = [each if len(set(each)) > 1 else each[:1] for each in zip(*map(numbers_in, part.operands))]
        return _Form(part.aggregate, skeletons, tuple([len(hole) > 1 for hole in holes])), holes
    if len(part.operands) > _FEW:
        return _Form(part.aggregate, skeletons), []
    holes = [(each,) for each in numbers_in(part.expr)]
    return _Form("", frozenset([_skeleton(part.expr)]), (False,) * len(holes)), holes


def _pattern(form: _Form, members: list[_Holes]) -> str:
    """Holes that agree in every member get one letter, and a hole that never changes keeps its number."""
    if len(form.skeletons) > 1:
        return f"{form.aggregate} of terms like {', '.join(sorted(map(text_of, form.skeletons)))}"
    (skeleton,) = form.skeletons
    supplies = [chain(first, (f"{first[0]}{n}" for n in count(2))) for first in ("cdefgh", "ijklpqr")]
    letters: dict[Hashable, str] = {}
    bound: dict[str, None] = {}
    fillings = []
    for (parent, _), varies, hole in zip(holes_in(skeleton), form.varying, zip(*members)):
        if hole not in letters:
            is_constant = not varies and len(set(hole)) == 1
            letters[hole] = str(hole[0][0]) if is_constant else next(supplies[parent.op == "access"])
        bound |= {letters[hole]: None} if varies else {}
        fillings.append(name(letters[hole]))
    text, names = text_of(filled(skeleton, iter(fillings))), ", ".join(bound)
    if not (form.aggregate and bound):
        return f"{form.aggregate} of terms like " * bool(form.aggregate) + text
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
    pattern: str, parts: list[Part], labelled: Mapping[str, Expr], examples: int | None
) -> Iterator[str]:
    shorten = str if examples is None else shortened
    users = _span([part.users for part in parts], "constraint")
    shown = sorted(parts, key=lambda part: -part.users)[:examples]
    if len(parts) == 1:
        yield shorten(text_of(parts[0].expr))
        yield f"    used by {users}; {_credit(parts)}"
    else:
        sizes = [len(part.operands) for part in parts]
        yield shorten(pattern)
        size = f" of {_span(sizes, 'term')}" if max(sizes) > 2 else ""
        yield f"    {len(parts):,} parts{size}, each used by {users}; {_credit(parts)}"
        for part in shown:
            yield f"    {shorten(text_of(part.expr))}    % {counted(part.users, 'constraint')}" + (
                f"; {_credit([part])}" if examples is None else ""
            )
        if 0 < len(shown) < len(parts):
            yield f"    ... and {len(parts) - len(shown):,} more"
    for word in islice(_labels_in((part.expr for part in shown), labelled), examples and 2 * examples):
        yield f"    where {word} = {shorten(text_of(labelled[word]))}"


def _labels_in(exprs: Iterable[Expr], labelled: Mapping[str, Expr]) -> Iterator[str]:
    """The labels that these mention, then those that their terms do."""
    waiting, seen = list(exprs), set()
    for expr in waiting:
        for word in (each.word for each in walk(expr) if each.word in labelled):
            if word not in seen:
                seen.add(word)
                waiting.append(labelled[word])
                yield word


def part_lines(
    parts: list[Part], labelled: Mapping[str, Expr], examples: int | None, most: int | None = None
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
