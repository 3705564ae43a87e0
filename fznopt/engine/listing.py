"""Tells the new solutions of an enumeration from those that another search has printed already."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.engine.board import Entrant, Found
from fznopt.solvers.output import Solution

_BYTES_PER_ENTRY = 100


class Listing:
    def __init__(self, room: int = 32 << 20) -> None:
        self._room = room
        self._finders: list[Entrant] = []
        self._seen: dict[bytes, int] = {}  # with a bit for each finder
        self.sole_source: Entrant | None = None  # once memory is full, another's repeats would pass for new

    def new_among(self, texts: Sequence[bytes], finder: Entrant) -> list[bytes]:
        if self.sole_source and self.sole_source is not finder:
            return []
        if self.sole_source and len(self._finders) == 1:
            return list(texts)  # it repeats nothing that the solver alone would not
        self._finders += [finder] * (finder not in self._finders)
        bit, new = 1 << self._finders.index(finder), []
        for text in texts:
            key = b"".join(sorted(text.replace(b" ", b"").split(b"\n")))  # the order follows the file
            if key not in self._seen:
                new.append(text)
                self._room -= len(key) + _BYTES_PER_ENTRY
            if not self.sole_source:
                self._seen[key] = self._seen.get(key, 0) | bit
        self.sole_source = finder if self._room < 0 else None
        return new

    def missed_by(self, prover: Entrant, banned: Sequence[object]) -> Found | None:
        """Another's solution that this complete search should have found too."""
        own = 1 << self._finders.index(prover) if prover in self._finders else 0
        for place, rival in enumerate(self._finders if not self.sole_source else ()):
            for key, finders in (
                self._seen.items() if rival is not prover and rival.file not in banned else ()
            ):
                if finders >> place & 1 and not finders & own:
                    return Found(0, Solution(key.replace(b";", b";\n")), rival)
        return None
