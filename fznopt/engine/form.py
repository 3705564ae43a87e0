"""One solver's FlatZinc: the original file and, once it is there, the optimised one."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from typing import TYPE_CHECKING

from fznopt.engine.pool import Pool
from fznopt.engine.request import Request
from fznopt.engine.standing import Standing, standing_of
from fznopt.engine.task import Member
from fznopt.errors import FznoptError
from fznopt.flatzinc.outline import OWN_PREFIX, Outline
from fznopt.solvers.mending.screen import repaired_text

if TYPE_CHECKING:
    from fznopt.engine.driver import Driver
    from fznopt.engine.goals import Goals

_BYTES_READ_PER_SECOND = 20e6  # by a solver
# With these a solver's answer depends on its path, so a second search would be solving something else.
_COMMITTING = ("int_assign", "bool_assign", "assume")
_PATH_DEPENDENT = (b"_on_restart_", b"_blackbox", OWN_PREFIX.encode())


class File:
    def __init__(
        self, form: Form, name: str, outline: Outline, path: str, standing: Standing | None = None
    ) -> None:
        self.form, self.name, self.outline, self.path = form, name, outline, path
        self.standing = standing or standing_of(form.solver, outline)
        self.is_exhausted = False  # a complete search of it has ended, so no other can find or prove more
        self.load_seconds = form.solver.manners.start_seconds + len(outline.text) / _BYTES_READ_PER_SECOND


def outline_of(path: str) -> tuple[Outline, bool]:
    """And whether that is the file's own text, which JSON, packed and oddly saved files are not."""
    if os.path.isfile(path):  # a pipe can be read only once
        with open(path, "rb") as stream, suppress(ValueError):
            text = stream.read()
            if text[:4].isascii() and not text[:99].lstrip().startswith((b"{", b"\x1f")) and all(text[:4]):
                return Outline(text), True
    from fznopt.flatzinc.reader import read
    from fznopt.flatzinc.writer import to_text

    try:
        return Outline(to_text(read(path)).encode()), False
    except ValueError as error:
        raise FznoptError(f"{path}: {error}") from None


def depends_on_path(outline: Outline) -> bool:
    is_committing = any(name in outline.annotations for name in _COMMITTING)
    return is_committing or any(name in outline.text for name in _PATH_DEPENDENT)


class Form:
    # Once it is ready:
    given: Outline
    original: File  # for this stage
    goals: Goals  # in a run of several stages

    def __init__(self, member: Member, request: Request) -> None:
        self.member, self.solver, self.manners = member, member.solver, member.solver.manners
        self.request = request  # with this solver's own flags
        self.driver: Driver | None = None  # for a model
        self.ready_at = self.loaded_at = math.inf  # in seconds of the run; each stage loads it anew
        self.source = ""  # the file that fznopt itself reads, which is not mended for the solver
        self.optimised: File | None = None
        self.is_changed = False  # else the optimised file only stands in for an original that fails
        self.figures: dict[str, float] = {}  # the optimiser's
        self.least_cost = -math.inf  # that the optimiser has not ruled out
        self.out_because = ""
        self.promise = 1.0  # scales its share among several solvers

    @property
    def is_ready(self) -> bool:
        return self.ready_at < math.inf

    def load(self, outline: Outline, path: str | None, watches: str, pool: Pool, now: float) -> None:
        """`path` has the outline's text, if any file has. `watches` make a solver print what we need."""
        if watches:
            outline, path = Outline(b"".join(outline.edited(watches))), None
        self.source = path = path or pool.new_file([outline.text])
        if repaired := repaired_text(outline.text, self.solver.faults):
            outline, path = Outline(repaired), pool.new_file([repaired])
        self.original, self.optimised = File(self, "original", outline, path), None
        self.is_changed, self.least_cost = False, -math.inf
        self.ready_at, self.loaded_at = min(self.ready_at, now), now
