"""What is compared: a solver, a MiniZinc optimisation level, and fznopt or not."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fznopt.errors import FznoptError

SYNTAX = "[LABEL=]SOLVER[ -ON][+fznopt[ FLAGS]]"
_SPEC = re.compile(
    r"\s*(?:(?P<label>[^=+]*[^=+\s])\s*=\s*)?"
    r"(?P<body>(?P<solver>\w[\w.-]*)(?:\s+-O(?P<level>[0-5]))?(?P<fznopt>\s*\+\s*fznopt(?P<flags>\s.*)?)?)\s*"
)


class Configuration(NamedTuple):
    label: str
    solver: str
    level: int | None = None  # MiniZinc's -O
    fznopt: tuple[str, ...] | None = None  # its flags, or None to go without it

    @property
    def is_plain(self) -> bool:
        return self.level is None and self.fznopt is None


def parse_configuration(spec: str) -> Configuration:
    match = _SPEC.fullmatch(spec)
    if not match or not spec.isprintable():
        raise FznoptError(f"configuration {spec!r}: expected {SYNTAX}")
    try:
        flags = tuple(shlex.split(match["flags"] or "")) if match["fznopt"] else None
    except ValueError as error:
        raise FznoptError(f"configuration {spec!r}: {error}") from None
    level = int(match["level"]) if match["level"] else None
    return Configuration(match["label"] or match["body"].strip(), match["solver"], level, flags)


def baseline_of(configuration: Configuration, among: Iterable[Configuration]) -> Configuration | None:
    """The plain solver. Of several copies, the unlabelled one, or else the first."""
    plain = [other for other in among if other.is_plain and other.solver == configuration.solver]
    return min(plain, key=lambda other: other.label != other.solver, default=None)


def with_baselines(configurations: Sequence[Configuration]) -> list[Configuration]:
    """Put the plain solver before the first configuration that lacks it, and insist on distinct labels."""
    complete: list[Configuration] = []
    for configuration in configurations:
        if baseline_of(configuration, [*configurations, *complete]) is None:
            complete.append(Configuration(configuration.solver, configuration.solver))
        complete.append(configuration)
    labels = [configuration.label for configuration in complete]
    for label in labels:
        if labels.count(label) > 1:
            raise FznoptError(f"configuration {label!r}: given twice; name one of them with LABEL=")
    return complete
