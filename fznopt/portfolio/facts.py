"""What a glance at one compilation tells of the model."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

_LINEAR = re.compile(rb"(int|float|bool)_(lin_)?(eq|le|lt)|bool2int|int2float|bool_(clause|sum_..|not)")
_SCHEDULING = re.compile(rb"cumulative|disjunctive|schedule_unary|diffn|nooverlap")
_FLOAT = re.compile(rb"^var (?:float|[-\d]+\.\d)", re.MULTILINE)
_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_LONG_NUMBER = re.compile(rb"(?<![\w.])\d{9,}(?!\d|\.\d)|(?<=\.\.)\d{9,}(?!\d|\.\d)")
_SAMPLED_CONSTRAINTS = 2000


class Facts(NamedTuple):
    optimises: bool = True
    has_floats: bool = False
    linear_share: float = 0.0  # of its constraints
    has_scheduling: bool = False
    size: int = 0  # in bytes


def facts_of(flatzinc: bytes) -> Facts:
    """Of a file as MiniZinc lays it out."""
    head, *items = flatzinc.split(b"\nconstraint ")
    sample = items[:: len(items) // _SAMPLED_CONSTRAINTS + 1]
    names = Counter(item[: item.find(b"(")] for item in sample)
    return Facts(
        optimises=not flatzinc.rstrip().endswith(b"satisfy;"),
        has_floats=bool(_FLOAT.search(head)),
        linear_share=sum(count for name, count in names.items() if _LINEAR.fullmatch(name))
        / (len(sample) or 1),
        has_scheduling=any(map(_SCHEDULING.search, re.findall(rb"predicate (\w+)", head))),
        size=len(flatzinc),
    )


def largest_integer(flatzinc: bytes) -> int:
    """0 if none has nine digits."""
    body = flatzinc[flatzinc.find(b"\n\n") + 1 :]  # the comment before it has the seed
    return max(map(int, _LONG_NUMBER.findall(body)), default=0) if b"0" * 9 in body.translate(_DIGITS) else 0
