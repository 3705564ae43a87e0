"""What the standard solver flags ask for."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from fznopt.solvers.manners import SWITCH_VALUES, Manners
from fznopt.toolchain.flags import STANDARD

_SWITCHES = [flag.name for flag in STANDARD if not flag.kind]
_WITH_NUMBER = {flag.name: flag for flag in STANDARD if flag.kind}
STANDARD_FLAGS = (*_SWITCHES, *_WITH_NUMBER)


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Request(NamedTuple):
    switches: frozenset[str]
    numbers: dict[str, int]
    others: tuple[str, ...]  # the solver's own flags, which each of its searches gets

    @property
    def is_free(self) -> bool:
        return "-f" in self.switches

    @property
    def wants_statistics(self) -> bool:
        return "-s" in self.switches

    @property
    def seconds(self) -> float | None:
        return self.numbers.get("-t", 0) / 1000 or None

    @property
    def cores(self) -> int:
        """As in Gecode, 0 is all of them."""
        asked = self.numbers.get("-p", 1)
        return asked if asked > 0 else max(1, all_cores() + asked)

    @property
    def solutions(self) -> int | None:
        """How many solutions of a satisfaction problem are wanted. None is all."""
        count = self.numbers.get("-n", -1)
        if count < 0:
            return None if "-a" in self.switches else 1
        return count or None

    @property
    def paths(self) -> str | None:
        """A table of source paths that MiniZinc has made for the solver."""
        return self.others[-1] if self.others[-2:-1] == ("--paths",) else None

    def over(self, other: Request) -> Request:
        """Both, with this one's numbers where they differ."""
        return Request(
            self.switches | other.switches, other.numbers | self.numbers, other.others + self.others
        )

    def is_understood(self, manners: Manners) -> bool:
        """A flag that is not known to be harmless may change which solutions are wanted, or where they go."""
        words = list(self.others)
        while words:
            word = words.pop(0)
            name = word.lstrip("-") if word.startswith("-") else ""
            if name in manners.tuning_values.split():
                del words[:1]
            elif name.removeprefix("no-") not in manners.tuning_switches.split():
                return False
            elif words[:1] and words[0] in SWITCH_VALUES:
                del words[0]
        return True


def parse_request(flags: Sequence[str]) -> Request:
    switches, numbers = set(), {}
    others: list[str] = []
    words = [*reversed(flags)]
    while words:
        word = words.pop()
        if word in _SWITCHES and words[-1:] not in (["true"], ["false"]):
            switches.add(word)
        elif word in _WITH_NUMBER:
            numbers[word] = _WITH_NUMBER[word].read(words.pop() if words else None)
        else:
            others.append(word)
    return Request(frozenset(switches), numbers, tuple(others))
