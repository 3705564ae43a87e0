"""A problem's variables and nodes, from a model's declarations and constraints."""

from __future__ import annotations

from typing import Final

from fznopt.flatzinc.model import Constraint, IntSet, Model
from fznopt.kinds.catalogue import READINGS
from fznopt.kinds.references import Misfit, References
from fznopt.optimiser.rebuild.pins import named_variables, pinned_variables, variables_in
from fznopt.terms.domains import BOOLEAN, UNBOUNDED
from fznopt.terms.nodes import INTACT, Node, Opaque
from fznopt.terms.predicates import plain_name
from fznopt.terms.problem import Problem, Unsatisfiable

_LINK_SIGNS: Final = {"bool2int": 0, "bool_not": 1}


class _Reading:
    """What the tables say of one predicate."""

    def __init__(self, name: str) -> None:
        row = READINGS.get(plain_name(name))
        self.shape = row.shape if row else None
        self.is_half = row is not None and row.is_half
        self.link_sign = _LINK_SIGNS.get(name)


def rebuild(model: Model, largest_integer: int) -> Problem:
    """The model's term graph, not yet normalised."""
    problem = Problem(model, largest_integer)
    given = References(problem)
    _declare(problem, given)
    try:
        _read_constraints(problem, given)
    except Unsatisfiable:
        problem.unsatisfiable = True
    return problem


def _declare(problem: Problem, given: References) -> None:
    sources = problem.sources
    for variable in problem.model.variables:
        if variable.type != "int" and variable.type != "bool":
            continue
        if variable.value is not None:
            sources.add(variable, given.ref(variable.value))
        elif variable.type == "bool":
            sources.add(variable, problem.new_literal())
        else:
            domain = variable.domain.bounds if isinstance(variable.domain, IntSet) else UNBOUNDED
            problem.unsatisfiable |= not domain
            sources.add(variable, problem.new_variable(domain or BOOLEAN))
    problem.named = named_variables(problem.model)
    pinned = dict.fromkeys(pinned_variables(problem.model, problem.named))
    problem.pinned_refs = [sources[variable] for variable in pinned if variable in sources]


def _read_constraints(problem: Problem, given: References) -> None:
    readings: dict[str, _Reading] = {}
    for position, constraint in enumerate(problem.model.constraints):
        name, args = constraint.name, constraint.args
        reading = readings.get(name)
        if reading is None:
            reading = readings[name] = _Reading(name)
        if reading.link_sign is not None and len(args) == 2:
            problem.merge(given.ref(args[0]) ^ reading.link_sign, given.ref(args[1]))
            problem.links.append((position, constraint))
            continue
        if reading.shape is None:
            node = _opaque(given, constraint)
        else:
            try:
                node = reading.shape.read(given, args)
                node.half = reading.is_half
            except (Misfit, ValueError):
                node = _opaque(given, constraint)
        node.origin = constraint
        node.state = INTACT
        problem.enter(node, position)
    for node in problem.nodes:
        problem.register(node)
    problem.narrowed.clear()


def _opaque(given: References, constraint: Constraint) -> Node:
    sources = given.problem.sources
    args = tuple([sources[v] for v in variables_in(constraint.args) if v in sources])
    return Opaque(args, constraint)
