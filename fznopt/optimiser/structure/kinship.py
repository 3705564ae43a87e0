"""How closely the terms of a sum are related: by the constraints and variables that lie near both."""

from __future__ import annotations

from typing import Final

from fznopt.terms.nodes import Element, Node
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_MOST_NEIGHBOURS: Final = 24
_SHORT: Final = 6  # arguments
_FEW_USERS: Final = 4  # a variable with more is a decision rather than a step towards one
_NEXT_HOLDERS: Final = 3
_CLOSEST: Final = 10_000

Ties = dict[tuple[int, int], int]  # by two places, the lesser first


def _surroundings(problem: Problem, first: int, whole: Node) -> list[int]:
    """Variables by their own numbers, and long constraints by their numbers' complements."""
    near, seen = [variable_of(first)], {variable_of(first)}
    for place, variable in enumerate(near):
        if variable < 0 or (place and len(problem.users[variable]) > _FEW_USERS):
            continue
        for user in problem.users[variable][:_MOST_NEIGHBOURS]:
            node = problem.current(user)
            if len(near) >= _MOST_NEIGHBOURS:
                return near
            if not node.alive or node is whole:
                continue
            refs = node.indices() if isinstance(node, Element) else node.args
            found = [~node.number]
            if len(refs) <= _SHORT:
                found = [variable_of(ref) for ref in (*refs, node.result) if not problem.is_fixed(ref)]
            near += [each for each in found if each not in seen]
            seen.update(found)
    return near


def ties_among(problem: Problem, refs: list[int], whole: Node) -> Ties:
    """A compiler writes a sum in the order of its indices, so each term has a weak tie to the next."""
    holders: dict[int, list[int]] = {}
    for place, ref in enumerate(refs):
        for shared in _surroundings(problem, ref, whole):
            holders.setdefault(shared, []).append(place)
    ties = {(place, place + 1): 1 for place in range(len(refs) - 1)}
    for places in holders.values():
        for index, place in enumerate(places):
            for other in places[index + 1 : index + 1 + _NEXT_HOLDERS]:
                ties[place, other] = ties.get((place, other), 0) + _CLOSEST // len(places)
    return ties
