"""One compilation's objectives in order, its marks of the given values, and its FlatZinc for each stage."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from fznopt.engine.course import PINNED, REPAIR, Course
from fznopt.flatzinc.outline import OWN_PREFIX, Outline, cost_at_most, output_array
from fznopt.solvers.output import Solution
from fznopt.solvers.output_values import Scalar, values_in
from fznopt.solvers.strategy import least_first
from fznopt.start.given import CHANGED, FLOAT_PART, PART

_MARK = re.compile(
    rf"(?m)^(?:predicate|constraint) ({CHANGED}|{PART}|{FLOAT_PART})\(([^)]*)\)[^;]*;\s*".encode()
)
_HIERARCHY = re.compile(r"::\s*goal_hierarchy\s*\(\s*\[([^\]]*)\]\s*\)")
_GOAL = re.compile(r"\s*(?:int_|float_)?(min|max|sat)_goal\s*\(\s*([-+.\w]+)\s*\)\s*(?:,|$)")
_CHANGES = "FZNOPT_CHANGES"
_FLOAT_SLACK = 1e-9  # a printed float is rounded


class Goal(NamedTuple):
    variable: str
    sign: int
    type: str = "int"

    def at_most(self, cost: float) -> str:
        cost = float(cost + _FLOAT_SLACK * max(1, abs(cost))) if self.type == "float" else cost
        return cost_at_most(self.variable, self.sign, cost, self.type)


class Part(NamedTuple):
    number: int  # of the given value
    key: int  # a set has a part for each possible member, and an optional value has two
    member: str  # a variable or a constant


def _level(number: int) -> str:
    return f"{OWN_PREFIX}level{number}_"


def _watched(mark: str) -> str:
    return f"{OWN_PREFIX}{mark}_"


class Goals:
    """Raises ValueError for a hierarchy that it cannot read."""

    def __init__(self, outline: Outline, stays_close: bool) -> None:
        self._stays_close = stays_close
        self._marks: dict[str, list[Part]] = {CHANGED: [], PART: [], FLOAT_PART: []}
        for name, arguments in _MARK.findall(outline.text):
            if b":" not in arguments:
                number, key, member = arguments.decode().split(",")
                self._marks[name.decode()].append(Part(int(number), int(key), member))
        self.outline = outline = Outline(_MARK.sub(b"", outline.text))
        self._declarations = self._constraints = ""
        listed = ",".join(filter(str.strip, _HIERARCHY.findall(outline.annotations)))
        self._annotations = _HIERARCHY.sub("", outline.annotations)
        if _GOAL.sub("", listed) or "goal_hierarchy" in self._annotations:
            raise ValueError("goal_hierarchy takes a list of min_goal, max_goal and sat_goal")
        self.levels = [Goal(_CHANGES, 1)] * stays_close
        for kind, subject in _GOAL.findall(listed):
            self.levels.append(self._goal(kind, subject))
        if outline.objective and outline.objective_type:
            self.levels.append(Goal(outline.objective, outline.sign, outline.objective_type))

    def _goal(self, kind: str, subject: str) -> Goal:
        """An objective must be a numeric variable."""
        own, sign = f"FZNOPT_LEVEL_{len(self.levels)}", 1 if kind == "min" else -1
        if kind == "sat":
            self._declarations += f"var 0..1: {own};"
            self._constraints += f"constraint bool2int({subject},{own});\n"
            return Goal(own, sign)
        if subject.isidentifier():
            return Goal(subject, sign, self.outline.type_of(subject))
        self._declarations += f"var {subject}..{subject}: {own};"
        return Goal(own, sign, "int" if subject.lstrip("-").isdecimal() else "float")

    def members(self) -> dict[int, str]:
        """The variables of those given values that have marked theirs."""
        return {
            each.number: each.member for each in self._marks[PART] + self._marks[FLOAT_PART] if not each.key
        }

    def _counting(self, flags: Sequence[str]) -> tuple[str, str]:
        weights = Counter(flag for flag in flags if not flag.isdecimal())
        certain = flags.count("1")
        declaration = f"var {certain}..{certain + weights.total()}: {_CHANGES};"
        scales, names = ",".join(map(str, [*weights.values(), -1])), ",".join([*weights, _CHANGES])
        return declaration, f"constraint int_lin_eq([{scales}],[{names}],{-certain});\n"

    def goal_at(self, stage: int) -> Goal:
        """Given values may leave others open, so even with them all it seeks the best."""
        choices = self.levels[self._stays_close :] if stage == PINNED else self.levels[stage:]
        return choices[0] if choices and stage != REPAIR else Goal(_CHANGES, 1)

    def staged(self, course: Course, uncounted: Collection[int]) -> Outline:
        declarations, constraints, annotations = self._declarations, self._constraints, self._annotations
        goal, searched = self.goal_at(course.stage), {*self.outline.searched("int")}
        if course.stage < 0 or self._stays_close:
            # What the model searches on comes first, since the other values tend to follow from that.
            members = self.members()
            counted = [each for each in self._marks[CHANGED] if each.number not in uncounted]
            counted.sort(key=lambda each: members.get(each.number) not in searched)
            count, total = self._counting([each.member for each in counted])
            declarations, constraints = declarations + count, constraints + total
            for mark in self._marks if self._stays_close else [CHANGED]:
                if parts := [each.member for each in self._marks[mark]]:
                    declarations += output_array(
                        _watched(mark), "float" if mark == FLOAT_PART else "int", parts
                    )
            flags = [each.member for each in counted if not each.member.isdecimal()]
            if goal.variable == _CHANGES and flags:
                annotations = least_first(flags) + annotations
        if course.stage == PINNED:
            pinned = [_CHANGES, *(each.member for each in self._marks[CHANGED] if each.number in uncounted)]
            constraints += "".join(cost_at_most(each, 1, 0) for each in pinned)
        for number, level in enumerate(self.levels):
            declarations += output_array(_level(number), level.type, [level.variable])
            constraints += level.at_most(course.costs[number]) if number < course.stage else ""
        item = f"{'minimize' if goal.sign > 0 else 'maximize'} {goal.variable}"
        return Outline(b"".join(self.outline.edited(declarations, constraints, annotations, item)))

    def costs_in(self, solution: Solution) -> list[float]:
        return [each.sign * (solution.objective(_level(n)) or 0) for n, each in enumerate(self.levels)]

    def changes_in(self, solution: Solution) -> dict[int, dict[int, Scalar]]:
        """The given values that differ, each with its parts if the run stays close."""
        printed = values_in(Solution(b"", solution.watched))
        changes: dict[int, dict[int, Scalar]] = {}
        for mark, parts in self._marks.items():
            values = printed.get(_watched(mark), ())
            for part, value in zip(parts, values if isinstance(values, tuple) else ()):
                if mark == CHANGED and value:
                    changes[part.number] = {}
                elif mark != CHANGED and part.number in changes:
                    changes[part.number][part.key] = value
        return changes
