"""A problem as CP-SAT's model, with the ways there and back."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Protocol

from fznopt.cp_sat.cut import SAFE, cut_to_fit, has_unsafe_numbers, too_wide
from fznopt.cp_sat.strategies import add_strategies
from fznopt.cp_sat.writer import WIDEST, Writer
from fznopt.flatzinc.model import Expr, Variable
from fznopt.kinds.catalogue import record_of
from fznopt.kinds.parts import TooManyParts
from fznopt.kinds.record import CP_SAT
from fznopt.optimiser.expansion import expand
from fznopt.optimiser.propagate.bounds import narrowed_domains
from fznopt.optimiser.refusals import Refusal, quoted
from fznopt.solvers.output_values import Scalar
from fznopt.terms import outputs
from fznopt.terms.domains import magnitude
from fznopt.terms.nodes import FALSE, Sum
from fznopt.terms.problem import Problem, Unsatisfiable
from fznopt.terms.refs import ref_to, sign_of, unsigned, variable_of


class Solution(Protocol):
    """A value for each of the proto's variables."""

    def __getitem__(self, index: int, /) -> int: ...


# Every solve needs these. Without the first, the dominance rules of CP-SAT 9.15's presolve prove false optima
# on about one small model in ten thousand. Without the second, it calls a gap closed by comparing floats.
SOUND_PARAMETERS = "keep_symmetry_in_presolve: true absolute_gap_limit: 0"

_MOST_PARTS = 4_000_000


def _value(solution: Solution, index: int) -> int:
    return solution[index] if index >= 0 else 1 - solution[~index]


class Statement:
    """`proto` has the objective in the model's own sign, and the search annotation in `search_strategy`.

    Its solutions are always the model's. Its proofs and bounds are not, in two cases. If `cut` is not 0,
    some variables are held to ±`cut`, although the model lets them go further. If it `is_wide`, it has
    numbers past SAFE.
    """

    def __init__(self, model: Writer, cut: int = 0, is_cut_blindly: bool = False) -> None:
        self.problem = problem = model.problem
        self.proto = model.proto
        self.cut, self.is_cut_blindly = cut, is_cut_blindly
        self.is_wide = has_unsafe_numbers(model)
        self._index = model.index
        self._outputs: list[outputs.Output] = []
        self.objective: int | None = None  # its variable or literal
        if not problem.unsatisfiable:
            self._outputs = outputs.map_outputs(problem, self._cell, model.index.__getitem__)
            if problem.model.solve.goal != "satisfy":
                self.objective = model.index[_objective_of(problem)]

    def _cell(self, expr: Expr) -> outputs.Weighted:
        if type(expr) is not Variable:
            return int(expr), []
        return 0, [(1, self._index[self.problem.ref_of(expr)])]

    def index(self, ref: int) -> int | None:
        """The reference's variable or, for a negated one, ~ that. None if nothing uses it."""
        found: int | None = self._index[self.problem.rep[ref]]
        return found

    def value(self, ref: int, solution: Solution) -> int:
        """If nothing uses the reference, any value of its domain does."""
        index = self.index(ref)
        if index is None:
            ref = self.problem.rep[ref]
            return self.problem.domains[unsigned(ref)][0] ^ sign_of(ref)
        return _value(solution, index)

    def objective_in(self, solution: Solution) -> int | None:
        """Exact, unlike the float that CP-SAT reports."""
        return None if self.objective is None else _value(solution, self.objective)

    def text(self, solution: Solution) -> str:
        """The outputs, as a FlatZinc solver prints them."""
        return outputs.solution_text(self._outputs, lambda index: _value(solution, index))

    def hint(self, values: Mapping[str, Scalar | tuple[Scalar, ...]]) -> dict[int, int]:
        """Values for some of the proto's variables, from those of some outputs."""
        hinted: list[tuple[int, int]] = []
        for output in self._outputs:
            given = values.get(output.name, ())
            for value, (_, terms) in zip(given if isinstance(given, tuple) else (given,), output.cells):
                if isinstance(value, frozenset):
                    hinted += [(index, int(member in value)) for member, index in terms]
                else:
                    hinted += [(index, int(value)) for _, index in terms if abs(value) <= WIDEST]
        return dict((index, value) if index >= 0 else (~index, 1 - value) for index, value in hinted)


def _objective_of(problem: Problem) -> int:
    """A float objective that got this far is fixed, so every solution is optimal."""
    expr = problem.model.solve.objective
    return problem.ref_of(expr) if expr in problem.sources or type(expr) is int else FALSE


def _add_objective(model: Writer, ref: int) -> None:
    """As the terms that one equation adds up to it, if no other constraint uses it."""
    problem, factor = model.problem, -1 if sign_of(ref) else 1
    terms, constant = [(unsigned(ref), factor)], sign_of(ref)
    users = {user for user in problem.users_of(variable_of(ref)) if user.alive and ref in user.args}
    if len(users) == 1 and isinstance(total := users.pop(), Sum) and total.is_equation():
        factor *= total.coefficient(ref)
        if abs(factor) == 1 and abs(total.rhs) <= WIDEST:
            terms = [(arg, -factor * a) for arg, a in total.terms() if arg != ref]
            constant += factor * total.rhs
    sign = -1 if problem.model.solve.goal == "maximize" else 1
    objective = model.proto.objective
    objective.vars.extend([model.index[arg] for arg, _ in terms])
    objective.coeffs.extend([sign * a for _, a in terms])
    objective.offset, objective.scaling_factor = sign * constant, sign


def _written(problem: Problem) -> Writer:
    """Raises Unsatisfiable."""
    expand(problem, CP_SAT, _MOST_PARTS)
    nodes, objective = problem.live(), _objective_of(problem)
    refs = {FALSE, objective, *[node.result for node in nodes]}
    for node in nodes:
        refs.update(node.args)
    used = [ref_to(variable) for variable in sorted(problem.pinned().union(map(variable_of, refs)))]
    is_wide = any(magnitude(problem.domains[ref]) > SAFE for ref in used)
    model = Writer(problem, narrowed_domains(problem) if is_wide else problem.domains[:])
    try:
        for ref in used:
            model.declare(ref)
        for node in nodes:
            record_of(node).state(node, model)
        if problem.model.solve.goal != "satisfy":
            _add_objective(model, objective)
    except TypeError as error:
        # The binding's answer to a number that its field cannot hold.
        if "incompatible function arguments" not in str(error):
            raise
        raise too_wide() from None
    add_strategies(model)
    return model


def state(problem: Problem, widest: int = WIDEST) -> Statement:
    """`var int` is cut to `widest` at most. Raises Refusal.

    The problem is changed: what CP-SAT has no constraint for is replaced by its parts.
    """
    try:
        with suppress(Unsatisfiable):
            model = _written(problem)
            return Statement(model, *cut_to_fit(model, widest))
    except TooManyParts as excess:
        raise Refusal(f"{quoted(excess.origin)} is too large for CP-SAT: {excess.count:,} parts") from None
    problem.unsatisfiable = True
    model = Writer(problem, problem.domains[:])
    model.disjunction(())
    return Statement(model)
