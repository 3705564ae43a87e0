"""Judges sets of members of a model with floats, on one linear programme in which each has a switch."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from math import inf
from pathlib import Path

from fznopt.conflict.by_sat import take_switches
from fznopt.conflict.members import Member
from fznopt.conflict.narrowing import Verdict
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Constraint, Expr, Variable, elements
from fznopt.flatzinc.reader import read

# With these, MiniZinc's linear library leaves a condition on a term without bounds to us.
FLAGS = ("-G", "linear", "-D", "fIndConstr=true; fMIPdomains=false")
_FIRST_SECONDS = 0.4
_FAR = 1e9  # stands in for a missing bound under a condition
_TOLERANCE = 1e-6

Row = tuple[list[tuple[float, Expr]], float, bool]  # the terms are at most the number, or equal to it


def _ends(item: Expr, far: float) -> tuple[float, float]:
    if type(item) is not Variable:
        return item, item
    if item.type == "bool" or item.domain is None:
        return (0, 1) if item.type == "bool" else (-far, far)
    low, high = item.domain.bounds[0], item.domain.bounds[-1]
    return (-far if low == -inf else low), (far if high == inf else high)


def _rows(constraint: Constraint) -> Iterator[Row]:
    name, args = constraint.name.removeprefix("aux_").replace("float_", "int_"), constraint.args
    if name in ("int_lin_le", "int_lin_eq"):
        yield list(zip(elements(args[0]), elements(args[1]))), args[2], name == "int_lin_eq"
    elif name in ("int_le", "int_eq", "int2float", "bool2int", "bool_eq"):
        yield [(1, args[0]), (-1, args[1])], 0, name != "int_le"
    elif name == "int_le_zero_if_0__IND":
        yield [(1, args[0]), (-max(0, _ends(args[0], _FAR)[1]), args[1])], 0, False
    elif name == "int_eq_if_1__IND":
        for one, other in args[:2], args[1::-1]:
            reach = max(0, _ends(one, _FAR)[1] - _ends(other, _FAR)[0])
            yield [(1, one), (-1, other), (reach, args[2])], reach, False
    else:
        raise FznoptError(f"{constraint.name} is not linear")


class MipJudge:
    """Raises FznoptError if the model is not linear."""

    def __init__(self, path: Path, known: Collection[Member]) -> None:
        import highspy

        model, self._statuses = read(path), highspy.HighsModelStatus
        switches, self._solver = take_switches(model, known), highspy.Highs()  # type: ignore[no-untyped-call]
        self._solver.silent()
        self._solver.setOptionValue("mip_feasibility_tolerance", 1e-9)
        self._columns = columns = {variable: place for place, variable in enumerate(model.variables)}
        for variable, place in columns.items():
            self._solver.addVar(*_ends(variable, inf))
            self._solver.changeColIntegrality(place, highspy.HighsVarType(variable.type != "float"))
        aliases = [Constraint("int_eq", (each, each.value)) for each in columns if each.value is not None]
        self._conditional = [row for each in model.constraints if "IND" in each.name for row in _rows(each)]
        for terms, limit, is_equation in (row for each in model.constraints + aliases for row in _rows(each)):
            weights: dict[int, float] = {}
            for a, item in terms:
                if type(item) is Variable:
                    weights[columns[item]] = weights.get(columns[item], 0) + a
                else:
                    limit -= a * item
            self._solver.addRow(
                limit if is_equation else -inf, limit, len(weights), [*weights], [*weights.values()]
            )
        self._switches = {member: columns[on] for member, on in switches.items() if type(on) is Variable}
        self._impossible = {member for member, on in switches.items() if on == 0}

    def __call__(self, members: Sequence[Member], patience: int) -> Verdict:
        wanted = set(members)
        if core := [member for member in members if member in self._impossible][:1]:
            return Verdict(False, core)
        values = [float(member in wanted) for member in self._switches]
        self._solver.changeColsBounds(len(values), [*self._switches.values()], values, values)
        self._solver.setOptionValue("time_limit", _FIRST_SECONDS * patience)
        self._solver.run()
        status = self._solver.getModelStatus()
        if status == self._statuses.kOptimal and self._holds_when_rounded():
            return Verdict(True)
        return Verdict(False if status == self._statuses.kInfeasible else None, members)

    def _holds_when_rounded(self) -> bool:
        """A wide bound times a value that is nearly 0 would leave room."""
        values = self._solver.getSolution().col_value

        def value_of(item: Expr) -> float:
            value: float = values[self._columns[item]] if type(item) is Variable else item
            return value if getattr(item, "type", "float") == "float" else round(value)

        return all(
            sum(a * value_of(item) for a, item in terms) <= limit + _TOLERANCE
            for terms, limit, _ in self._conditional
        )
