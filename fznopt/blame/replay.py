"""The problem as it stood after any step, from the journal alone."""

from __future__ import annotations

import copy
from collections.abc import Callable

from fznopt.flatzinc.model import Constraint, IntSet, Model, Variable
from fznopt.kinds.catalogue import record_of
from fznopt.terms import domains as dom
from fznopt.terms.identity import copy_of
from fznopt.terms.journal import Step
from fznopt.terms.nodes import TRUE, Condition, Node
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, sign_of, variable_of

_LISTABLE = (-(1 << 61), 1 << 61)  # the widest range that has a length in Python


def _spelt(node: Node, variable_for: Callable[[int], Variable]) -> Constraint:
    result = variable_for(node.result)
    call = record_of(node).spelt(node, tuple(map(variable_for, node.args)), result)
    if not isinstance(node, Condition) or node.result == TRUE:
        return call
    return Constraint(call.name + ("_imp" if node.half else "_reif"), (*call.args, result))


class Replay:
    def __init__(self) -> None:
        self.steps: list[Step] = []

    def follow(self, problem: Problem) -> None:
        self._problem = problem
        self._nodes = {node.number: copy_of(node) for node in problem.live()}
        self._domains = dict(enumerate(problem.domains[::2]))
        self._merged = [(ref, rep) for ref, rep in enumerate(problem.rep) if ref != rep]
        self._starts_unsatisfiable = problem.unsatisfiable
        problem.journal.listen(self.steps.append)

    def nodes_after(self, count: int) -> dict[int, Node]:
        """By number."""
        changed = {change.number: change.new for step in self.steps[:count] for change in step.changes}
        return {number: node for number, node in (self._nodes | changed).items() if node}

    def domains_after(self, count: int) -> dict[int, dom.Domain]:
        """By variable. One that has been merged into another keeps the domain that it had then."""
        domains = dict(self._domains)
        for step in self.steps[:count]:
            for ref, domain in step.declared + step.narrowed:
                domains[variable_of(ref)] = (1 - domain[-1], 1 - domain[0]) if sign_of(ref) else domain
        return domains

    def model_after(self, count: int) -> Model:
        """For the evaluator, with the outputs of the input."""
        problem, steps, domains = self._problem, self.steps[:count], self.domains_after(count)
        model = copy.copy(problem.model)
        model.constraints = []
        made: dict[int, Variable] = {}

        def variable_for(ref: int) -> Variable:
            if ref not in made:
                domain = dom.BOOLEAN if sign_of(ref) else dom.intersect(domains[variable_of(ref)], _LISTABLE)
                made[ref] = Variable(f"reference {ref}", "int", IntSet(domain))
                if sign_of(ref):
                    pair = made[ref], variable_for(negation(ref))
                    model.constraints.append(Constraint("int_lin_eq", ((1, 1), pair, 1)))
            return made[ref]

        merged = self._merged + [pair for step in steps for pair in step.merged]
        equal = [(variable, variable_for(ref)) for variable, ref in problem.sources.items()]
        equal += [(variable_for(first), variable_for(second)) for first, second in merged]
        said = [_spelt(node, variable_for) for node in self.nodes_after(count).values()]
        model.constraints += said + [Constraint("int_eq", pair) for pair in equal]
        if self._starts_unsatisfiable or any(step.is_contradiction for step in steps):
            model.constraints = [Constraint("bool_eq", (False, True))]
        model.variables = [*model.variables, *problem.new_sets, *made.values()]
        return model
