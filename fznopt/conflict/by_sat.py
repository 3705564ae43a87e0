"""Judges sets of members by assumptions, on one encoding in which each member has a switch."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from time import monotonic

from pysat.solvers import Cadical195

from fznopt.conflict.by_solver import Copies
from fznopt.conflict.members import Conjunct, Member
from fznopt.conflict.narrowing import Verdict
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Call, Expr, IntSet, Model, Solve, Variable
from fznopt.flatzinc.reader import read
from fznopt.options import Options
from fznopt.sat.translation.encoder import encode, optimise_and_lay_out
from fznopt.toolchain.configurations import embedded_sat

_FIRST_SECONDS = 0.4
_CONFLICTS_AT_ONCE = 500  # since it cannot be interrupted
_MOST_CLAUSES = 5_000_000
_SOLVERS_RANGE = IntSet((-(2**31) + 1, 2**31 - 1))
_SWITCHES = Path(__file__).with_name("switches.mzn")


def compiled_with_switches(copies: Copies, conjuncts: set[int], flags: Sequence[str]) -> Path:
    """The other conjuncts are left out. Raises FznoptError if a global cannot be reified."""

    def spell(number: int, each: Conjunct) -> str:
        return (
            f"(fznopt_on({number}, {each.values()}) = 1 -> ({each.text}))" if number in conjuncts else "true"
        )

    shop = copies.text.shop
    path = shop.folder / "switched.fzn"
    outputs = "--fzn", str(path), "--no-output-ozn"
    copies.run(
        "--solver",
        shop.register(embedded_sat()),
        "-c",
        *flags,
        *outputs,
        *copies.arguments(spell, _SWITCHES.read_text("utf-8")),
    )
    return path


def take_switches(model: Model, known: Collection[Member]) -> dict[Member, Expr]:
    """They become the only outputs."""
    switches = {
        Member(note.args[0], note.args[1].value): constraint.args[0]
        for constraint in model.constraints
        if constraint.name == "fznopt_switch"
        for note in constraint.annotations
        if type(note) is Call and note.name == "fznopt_member"
    }
    model.constraints = [each for each in model.constraints if each.name != "fznopt_switch"]
    model.solve = Solve()
    for switch in switches.values():
        if type(switch) is Variable:
            switch.annotations = ("output_var",)
    if not switches.keys() <= set(known):  # it would never be switched on
        raise FznoptError("a switch belongs to no member")
    return switches


class SatJudge:
    """Raises FznoptError if the model cannot be encoded."""

    def __init__(self, path: Path, known: Collection[Member]) -> None:
        model = read(path)
        switches = take_switches(model, known)
        for variable in model.variables:
            # Without its constraints it may have no bounds, and a solver would give it these.
            is_free = variable.value is None and "is_defined_var" not in variable.annotations
            if variable.type == "int" and variable.domain is None and is_free:
                variable.domain = _SOLVERS_RANGE
        self._solver = Cadical195()
        self._solver.configure({"phase": 0})
        layout, _ = optimise_and_lay_out(model, Options(level=1), _MOST_CLAUSES)
        encoding = encode(layout, self._solver.append_formula)
        self._literals: dict[Member, int] = {}
        if not layout.problem.unsatisfiable:
            self._literals = {
                member: encoding.variables.flat_integer(on).ge(1) for member, on in switches.items()
            }
        encoding.cnf.flush()

    def __call__(self, members: Sequence[Member], patience: int) -> Verdict:
        literals = [self._literals[each] for each in members if each in self._literals]
        outcome, deadline = None, monotonic() + _FIRST_SECONDS * patience
        while outcome is None and monotonic() < deadline:
            self._solver.conf_budget(_CONFLICTS_AT_ONCE)
            outcome = self._solver.solve_limited(literals)
        if outcome is not False:
            return Verdict(outcome)
        core = set(self._solver.get_core() or ())
        return Verdict(False, [member for member in members if self._literals.get(member) in core])
