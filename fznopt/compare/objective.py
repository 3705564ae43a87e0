"""Making a FlatZinc file print its objective."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from fznopt.flatzinc.model import Variable

_SOLVE_ITEM = re.compile(rb"\nsolve\b[^;%]*\b(?:satisfy|(minimize|maximize)\s+([A-Za-z_]\w*))\s*;\s*")


class Objective(NamedTuple):
    goal: str = "satisfy"
    variable: str | None = None
    constant: float | None = None


def expose_objective(path: Path) -> Objective:
    """Mark the objective as an output, in place.

    A file laid out as MiniZinc writes it is edited as text. That is quick, and it keeps fznopt's reader
    and writer out of the plain solver's runs, where a fault of theirs would pass unnoticed.
    """
    text = path.read_bytes()
    if solve := _SOLVE_ITEM.fullmatch(text, max(0, text.rfind(b"\nsolve"))):
        goal, name = solve.groups()
        if goal is None:
            return Objective()
        if declared := re.search(rb"^var [^:;%\n]+: *" + name + rb"\b([^;%]*);", text, re.MULTILINE):
            if not re.search(rb"::\s*output_var\b", declared[1]):
                path.write_bytes(text[: declared.start(1)] + b" :: output_var" + text[declared.start(1) :])
            return Objective(goal.decode(), name.decode())
    return _expose_by_rewriting(path)


def _expose_by_rewriting(path: Path) -> Objective:
    from fznopt.flatzinc.reader import read
    from fznopt.flatzinc.writer import write

    model = read(str(path))
    goal, objective, _ = model.solve
    is_variable = isinstance(objective, Variable)
    if is_variable and "output_var" not in objective.annotations:
        objective.annotations += ("output_var",)
    write(model, str(path))
    return Objective(goal, objective.name) if is_variable else Objective(goal, None, objective)
