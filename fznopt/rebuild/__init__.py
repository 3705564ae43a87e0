"""From the flat model to the term graph.

Definitions come from the constraints themselves; `defines_var` is never trusted for meaning.
"""

from __future__ import annotations

from collections.abc import Callable

from fznopt.flatzinc.model import Constraint, IntSet, Model
from fznopt.rebuild.pins import pinned_variables, variables_in
from fznopt.rebuild.shapes import Arguments, Misfit, Shapes
from fznopt.terms.builtins import BUILTINS, Builtin, plain_name
from fznopt.terms.domains import BOOLEAN, UNBOUNDED
from fznopt.terms.nodes import INTACT, OPAQUE, Node
from fznopt.terms.problem import Problem, Unsatisfiable

_LINK_SIGNS = {"bool2int": 0, "bool_not": 1}


def rebuild(model: Model) -> Problem:
    """The model's term graph, not yet normalised."""
    problem = Problem(model)
    shapes = Shapes(problem)
    _declare(problem, shapes)
    try:
        _read_constraints(problem, shapes)
    except Unsatisfiable:
        problem.unsatisfiable = True
    return problem


def _declare(problem: Problem, shapes: Shapes) -> None:
    sources = problem.sources
    for variable in problem.model.variables:
        if variable.type != "int" and variable.type != "bool":
            continue
        if variable.value is not None:
            sources[variable] = shapes.ref(variable.value)
        elif variable.type == "bool":
            sources[variable] = problem.new_literal()
        else:
            domain = variable.domain.bounds if isinstance(variable.domain, IntSet) else UNBOUNDED
            problem.unsatisfiable |= not domain
            sources[variable] = problem.new_variable(domain or BOOLEAN)
    pinned = dict.fromkeys(pinned_variables(problem.model))
    problem.pinned_refs = [sources[variable] for variable in pinned if variable in sources]


def _read_constraints(problem: Problem, shapes: Shapes) -> None:
    readers: dict[str, tuple[Builtin, Callable[[Builtin, Arguments], Node]] | None] = {}
    nodes = problem.nodes
    for position, constraint in enumerate(problem.model.constraints):
        name, args = constraint.name, constraint.args
        if name in _LINK_SIGNS and len(args) == 2:
            problem.merge(shapes.ref(args[0]) ^ _LINK_SIGNS[name], shapes.ref(args[1]))
            problem.links.append((position, constraint))
            continue
        if name not in readers:
            row = BUILTINS.get(plain_name(name))
            readers[name] = (row, shapes.reader(row)) if row else None
        reader = readers[name]
        if reader is None:
            node = _opaque(problem, constraint)
        else:
            row, read = reader
            try:
                node = read(row, args)
                node.half = row.control == "imp"
            except (Misfit, ValueError):
                node = _opaque(problem, constraint)
        node.origin = constraint
        node.state = INTACT
        node.position = position
        nodes.append(node)
    for node in nodes:
        problem.register(node)
    problem.narrowed.clear()


def _opaque(problem: Problem, constraint: Constraint) -> Node:
    sources = problem.sources
    return Node(OPAQUE, tuple([sources[v] for v in variables_in(constraint.args) if v in sources]))
