"""From a set of members that has no solution to a minimal one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from fznopt.conflict.members import Member


class Verdict(NamedTuple):
    has_solution: bool | None  # None if the patience ran out
    core: Sequence[Member] = ()  # those that the refutation needs


class Conflict(NamedTuple):
    members: Sequence[Member]
    needed: frozenset[Member] = frozenset()  # without any one of these there is a solution

    @property
    def is_minimal(self) -> bool:
        return self.needed.issuperset(self.members)


GroupOf = Callable[[Member], Hashable]
# The second argument multiplies the time that it may spend.
Judge = Callable[[Sequence[Member], int], Verdict]


def narrowed(conflict: Conflict, group_of: GroupOf, judge: Judge, patience: int) -> Iterator[Conflict]:
    """Tries once to drop each group, and yields each advance. After a success it tries more at once."""
    members, needed = conflict
    settled = set(map(group_of, needed))
    untried, stride = [group for group in dict.fromkeys(map(group_of, members)) if group not in settled], 1
    while untried:
        tried = set(untried[-stride:])
        verdict = judge([member for member in members if group_of(member) not in tried], patience)
        if verdict.has_solution is False:
            members, stride = verdict.core, 2 * stride
            left = set(map(group_of, members))
            untried = [group for group in untried if group in left]
        elif len(tried) > 1:
            stride = len(tried) // 2
        else:
            dropped = [member for member in members if group_of(member) in tried]
            needed |= set(dropped if verdict.has_solution and len(dropped) == 1 else ())
            untried, stride = untried[:-1], 1
        yield Conflict(members, needed)
