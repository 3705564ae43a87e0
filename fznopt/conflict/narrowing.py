"""From a set of members that has no solution to a minimal one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from fznopt.conflict.members import Member


class Verdict(NamedTuple):
    has_solution: bool | None  # None if the patience ran out
    core: Sequence[Member] = ()  # those that the refutation needs


# The second argument multiplies the time or the conflicts that it may spend.
Judge = Callable[[list[Member], int], Verdict]
Tell = Callable[[list[Member]], None]


def narrowed(
    members: list[Member], group_of: Callable[[Member], Hashable], judge: Judge, tell: Tell
) -> list[Member]:
    """Drops groups until none can go, and tells of each smaller set. Hard questions wait for easy ones."""
    untried, patience = list(dict.fromkeys(map(group_of, members))), 1
    while untried:
        postponed: list[Hashable] = []
        stride = 1
        while untried:
            tried = set(untried[-stride:])
            verdict = judge([member for member in members if group_of(member) not in tried], patience)
            if verdict.has_solution is False:
                members = list(verdict.core)
                tell(members)
                left = set(map(group_of, members))
                untried, postponed = ([g for g in groups if g in left] for groups in (untried, postponed))
                stride *= 2
            elif len(tried) > 1:
                stride = len(tried) // 2
            else:
                postponed += untried[-1:] * (verdict.has_solution is None)
                untried.pop()
                stride = 1
        untried, patience = postponed, 4 * patience
    return members
