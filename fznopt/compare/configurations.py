"""What is compared: a solver, a MiniZinc optimisation level, and fznopt or not."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from fznopt.engine.lineup import is_auto
from fznopt.errors import FznoptError

SYNTAX = "[LABEL=]SOLVER[ -ON][+fznopt[ FLAGS] | +race[ FLAGS]]"
_SPEC = re.compile(
    r"\s*(?:(?P<label>[^=+]*[^=+\s])\s*=\s*)?"
    r"(?P<body>(?P<solver>\w[\w.:,-]*)(?:\s+-O(?P<level>[0-5]))?"
    r"(?:\s*\+\s*(?P<fznopt>fznopt|race)(?P<flags>\s.*)?)?)\s*"
)


class Configuration(NamedTuple):
    label: str
    solver: str
    level: int | None = None  # MiniZinc's -O
    fznopt: tuple[str, ...] | None = None  # its flags, or None to go without it
    races: bool = False  # through fzn-fznopt, which then takes those flags

    @property
    def is_portfolio(self) -> bool:
        return is_auto(self.solver)

    @property
    def baseline(self) -> Configuration:
        """The plain solver under its own name. A labelled copy is compared with it like any other."""
        return Configuration(self.solver, self.solver)


def parse_configuration(spec: str) -> Configuration:
    match = _SPEC.fullmatch(spec)
    if not match or not spec.isprintable():
        raise FznoptError(f"configuration {spec!r}: expected {SYNTAX}")
    try:
        flags = tuple(shlex.split(match["flags"] or "")) if match["fznopt"] else None
    except ValueError as error:
        raise FznoptError(f"configuration {spec!r}: {error}") from None
    if is_auto(match["solver"]) and (match["fznopt"] or match["level"]):
        raise FznoptError(f"configuration {spec!r}: auto stands alone")
    level = int(match["level"]) if match["level"] else None
    label = match["label"] or match["body"].strip()
    return Configuration(label, match["solver"], level, flags, match["fznopt"] == "race")


def with_baselines(configurations: Sequence[Configuration]) -> list[Configuration]:
    """Add the baselines that are missing, and insist on distinct labels."""
    complete: list[Configuration] = []
    for configuration in configurations:
        if configuration.baseline not in (*configurations, *complete):
            complete.append(configuration.baseline)
        complete.append(configuration)
    labels = [configuration.label for configuration in complete]
    for label in labels:
        if labels.count(label) > 1:
            raise FznoptError(f"configuration {label!r}: given twice; name one of them with LABEL=")
    return complete
