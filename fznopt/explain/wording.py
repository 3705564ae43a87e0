"""Which of our names MiniZinc knows too, and enum values in place of their numbers."""

from __future__ import annotations

import re

from fznopt.mzn.vocabulary import Vocabulary

OBJECTIVE = "_objective"  # MiniZinc's own name for it
NAME = r"'[^']*'|\b[A-Za-z_]\w*"
CELL = re.compile(rf"({NAME})\[([-\w,]+)\]")
_VARIABLE = re.compile(rf"({NAME})(?:\[([-\d,]+)\])?(?:\.\w+)*")
# One variable against one number or set, and not within arithmetic.
_TEST = re.compile(
    rf"(?<![-+*] )(?<!div )(?<!mod )(({NAME})(?:\[[^][]*\])? (?:[!<>]?=|[<>]|in) )"
    r"(\{[\d,]+\}|\d+\.\.\d+|\d+)(?![\d.]| [-+*]| div| mod| union)"
)


def root_of(name: str) -> str:
    match = re.match(NAME, name)
    return match[0] if match else name


def is_sayable(text: str) -> bool:
    """Whether it is free of the names that we make up."""
    return not re.search(r"[$@]", re.sub(r"'[^']*'", "", text))


def is_declared(name: str, vocabulary: Vocabulary) -> bool:
    """Whether a constraint of the model can say this name."""
    match = _VARIABLE.fullmatch(name)
    if not match or vocabulary.text is None:
        return bool(match)
    axes, indices = vocabulary.axes.get(match[1]), match[2].split(",") if match[2] else []
    if axes is None or len(axes) != len(indices):
        return False
    return all(int(index) in axis.values for index, axis in zip(indices, axes))


def with_enums(text: str, vocabulary: Vocabulary) -> str:
    def spelt(enum: str, numbers: str) -> str:
        return re.sub(r"(?<!\w)\d+", lambda number: vocabulary.label(enum, int(number[0])), numbers)

    def cell(match: re.Match[str]) -> str:
        axes, indices = vocabulary.axes.get(match[1], []), match[2].split(",")
        if len(axes) != len(indices):
            return match[0]
        return f"{match[1]}[{','.join(spelt(axis.enum, index) for axis, index in zip(axes, indices))}]"

    def test(match: re.Match[str]) -> str:
        return match[1] + spelt(vocabulary.enum_of.get(match[2], ""), match[3])

    return CELL.sub(cell, _TEST.sub(test, text)) if vocabulary.labels else text
