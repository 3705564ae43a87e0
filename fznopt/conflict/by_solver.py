"""Judges a set of members by giving the named solver a copy of the model that has only those."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from time import monotonic

from fznopt.conflict.members import Conjunct, Member, with_indices
from fznopt.conflict.narrowing import Verdict
from fznopt.conflict.widening import FUNCTIONS
from fznopt.errors import FznoptError
from fznopt.mzn.items import Edit, ModelText
from fznopt.toolchain.configurations import wrapped
from fznopt.toolchain.registered import run_driver

_FIRST_SECONDS = 1.0
_LISTED = re.compile(r"^fznopt-member (\d+) (.*)$", re.MULTILINE)
NO_OUTPUT = 'output [""];\n'


class OutOfTime(Exception):
    pass


class Copies:
    """Of one model, as satisfaction problems with some conjuncts changed."""

    def __init__(self, text: ModelText, conjuncts: list[Conjunct], deadline: float) -> None:
        self.text = text
        self.conjuncts = conjuncts
        self.deadline = deadline

    def _as_satisfaction(self) -> Iterator[Edit]:
        yield from (item.removal() for item in self.text.of_kind("output"))
        for item in self.text.of_kind("solve"):
            if item.tail and item.value:  # a constraint may name it, and it may be undefined
                yield item.replacing(item.tail, f"satisfy; any: _objective = {item.text_of(item.value)}")

    def arguments(
        self, spell: Callable[[int, Conjunct], str], addition: str = "", edits: Sequence[Edit] = ()
    ) -> list[str]:
        changed = [each.item.replacing(each.tree, spell(n, each)) for n, each in enumerate(self.conjuncts)]
        indexed = [loop.indexing for each in self.conjuncts for loop in each.loops if loop.indexing]
        by_place = {edit[:2]: edit for edit in (*changed, *indexed, *self._as_satisfaction(), *edits)}
        return self.text.copy(by_place.values(), NO_OUTPUT + addition)

    def run(self, *words: str, seconds: float = math.inf) -> tuple[str, str]:
        """MiniZinc's two streams. Raises FznoptError if it fails."""
        left = self.deadline - monotonic()
        if left <= 0:
            raise OutOfTime
        limit = ["--time-limit", str(math.ceil(1000 * left))] if left < math.inf else []
        limit += ["--solver-time-limit", str(math.ceil(1000 * seconds))] if seconds < left else []
        done = run_driver(*words, *limit)
        if monotonic() >= self.deadline:
            raise OutOfTime
        if done.returncode:
            raise FznoptError((done.stderr or done.stdout).rstrip())
        return done.stdout, done.stderr


class SolverJudge:
    def __init__(self, copies: Copies) -> None:
        self._copies = copies
        self.excuse = ""  # why the solver has given up on a question before its time was over
        shop = copies.text.shop
        self._solver, self._flags = ["--solver", shop.choice()], []
        if shop.solver and shop.solver.flatzinc_command:  # so that its known faults are mended
            self._solver = ["--solver", shop.register(wrapped(shop.solver))]
            self._flags = ["--no-race", "--fznopt-level", "1", *["-f"] * ("-f" in shop.solver.standard_flags)]
        self.members = self._listed()
        if (indexed := with_indices(copies.text, copies.conjuncts, self.members)) != copies.conjuncts:
            copies.conjuncts = indexed
            self.members = self._listed()

    def _listed(self) -> list[Member]:
        listing = self._copies.arguments(
            lambda n, each: f'trace("fznopt-member {n} " ++ {each.values()} ++ "\\n", true)'
        )
        _, said = self._copies.run(*self._solver, "-c", "--output-fzn-to-stdout", "--no-output-ozn", *listing)
        members = dict.fromkeys(Member(int(n), values) for n, values in _LISTED.findall(said))
        return sorted(members, key=lambda member: member.conjunct)

    def __call__(self, members: Sequence[Member], patience: float, edits: Sequence[Edit] = ()) -> Verdict:
        wanted = set(members)
        kept: dict[int, list[str]] = {}
        for member in members:
            kept.setdefault(member.conjunct, []).append(member.values)
        partial = {member.conjunct for member in self.members if member not in wanted}

        def spell(number: int, conjunct: Conjunct) -> str:
            if number not in kept or number not in partial:
                return conjunct.text if number in kept else "true"
            listed = json.dumps(kept[number], ensure_ascii=False)
            return f"if fznopt_among({conjunct.values()}, {listed}) then {conjunct.text} else true endif"

        among = "test fznopt_among(string: s, array[int] of string: all) = exists(each in all)(each = s);\n"
        arguments = self._copies.arguments(spell, among + FUNCTIONS, edits)
        seconds, started = _FIRST_SECONDS * patience, monotonic()
        printed, said = self._copies.run(*self._solver, *self._flags, *arguments, seconds=seconds)
        if "=====UNSATISFIABLE=====" in printed:
            return Verdict(False, members)
        if "----------" in printed:
            return Verdict(True)
        if monotonic() - started < seconds / 2:
            self.excuse = (said or printed).rstrip()
        return Verdict(None)
