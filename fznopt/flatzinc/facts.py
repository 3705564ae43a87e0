"""What a glance at a file tells of its model."""

from __future__ import annotations

import re
from typing import NamedTuple

from fznopt.flatzinc.outline import Outline

_LINEAR = rb"(int|float|bool)_(lin_)?(eq|le|lt)|bool2int|int2float|bool_(clause|sum_..|not)"
_SAMPLED_CONSTRAINTS = 2000
_LARGE_FILE = 5 << 20


class Facts(NamedTuple):
    optimises: bool = True
    has_floats: bool = False
    linear_share: float = 0.0  # of its constraints
    is_large: bool = False


def facts_of(outline: Outline) -> Facts:
    """Of a file as MiniZinc lays it out."""
    _, *items = outline.text.split(b"\nconstraint ")
    names = [item[: item.find(b"(")] for item in items[:: len(items) // _SAMPLED_CONSTRAINTS + 1]]
    linear = sum(names.count(name) for name in set(names) if re.fullmatch(_LINEAR, name)) / (len(names) or 1)
    return Facts(bool(outline.objective), outline.has_floats, linear, len(outline.text) > _LARGE_FILE)
