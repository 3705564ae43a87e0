"""Faces: the flat variables that stand for a reference in the output.

One 0/1 variable of the term graph can have four: Boolean or integer, plain or negated. Only those
that some constraint asks for are declared, under the input's names where it had them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from fznopt.flatzinc.model import Array, Call, Constraint, Expr, IntSet, Variable, elements
from fznopt.terms.domains import INFINITY, Domain
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of
from fznopt.terms.sources import ABSENT

DEFINED: Final = "is_defined_var"
_SEARCHES: Final = ("int_search", "bool_search")
_PREFIX: Final = "X_FZNOPT_"
_INTRODUCED: Final = ("var_is_introduced", DEFINED)


def _sign_among(faces: list[Variable | None], key: int) -> int | None:
    """A face of the wanted type counts before one of the other, and the plain one before the negated."""
    if faces[key] is not None:
        return 0
    if faces[key ^ 2] is not None:
        return 1
    return 0 if faces[key ^ 1] is not None else 1 if faces[key ^ 3] is not None else None


class Faces:
    """A face's key is `2 * reference + is_boolean`, so `key >> 2` is its variable.

    The problem must get no new variable or constant while this is in use.
    """

    def __init__(self, problem: Problem, spell_out_constants: bool) -> None:
        self.problem = problem
        self.spell_out_constants = spell_out_constants  # Chuffed aborts on a constant in bool_search
        rep, sources = problem.rep, problem.sources
        self.made: list[Variable | None] = [None] * (2 * len(rep))  # by key
        self.order: list[int] = []  # the keys of those, as they were made
        self.shown = [False] * problem.variable_count()  # by variable: whether it has a face
        self.added: list[Variable] = []
        self.arrays: dict[Array, Array] = {}
        self.tables: dict[int, Array] = {}
        self.bounds: list[Constraint] = []  # for what a declaration cannot say
        self._sources = sources
        self._kept: list[Variable | None] = [None] * len(sources.variables)
        self._sets: dict[Domain, IntSet] = {}
        self._taken: set[str] = set()
        self._numbered = 0
        self.named = [variable for variable in problem.named if variable in sources]
        # By key: the first of the variables that must keep their names, else the first declared.
        self.originals: list[Variable | None] = [None] * (2 * len(rep))
        for variables in (sources.variables, self.named):
            for variable in reversed(variables):
                self.originals[self.key_of(variable)] = variable

    def key_of(self, expr: Expr) -> int:
        """The face that an int or bool variable of the input stands for. ABSENT for anything else."""
        place = self._sources.place_of(expr)
        if place == ABSENT:
            return ABSENT
        variable: Variable = expr
        ref: int = self._sources.refs[place]
        return 2 * self.problem.rep[ref] + (1 if variable.type == "bool" else 0)

    def has(self, key: int) -> bool:
        return self.made[key] is not None

    def made_for(self, original: Expr) -> Variable | None:
        key = self.key_of(original)
        return None if key == ABSENT else self.made[key]

    def namesake(self, original: Variable) -> Variable | None:
        """The output's declaration that has an input variable's name. Sets and floats pass through."""
        place = self._sources.place_of(original)
        return original if place == ABSENT else self._kept[place]

    def of(self, ref: int, boolean: bool) -> Expr:
        """The constant or variable for a reference."""
        key = 2 * ref + 1 if boolean else 2 * ref
        face = self.made[key]
        if face is not None:
            return face
        domain = self.problem.domains[ref]
        if domain[0] == domain[-1]:
            if boolean:  # in one conditional expression, mypyc would make an int of the bool
                return bool(domain[0])
            return domain[0]
        original = self.originals[key]
        face = self.fresh(domain, boolean) if original is None else self._keep(original, domain)
        self.made[key] = face
        self.order.append(key)
        self.shown[variable_of(ref)] = True
        return face

    def sign(self, ref: int, boolean: bool) -> int:
        """0 if `ref` is the cheaper of itself and its negation to write, else 1."""
        key = 2 * ref + 1 if boolean else 2 * ref
        sign = _sign_among(self.made, key)
        return (_sign_among(self.originals, key) or 0) if sign is None else sign

    def is_free(self, key: int) -> bool:
        """Whether using this face needs no constraint to link it to another."""
        return self.has(key) or not self.shown[key >> 2]

    def _fresh_name(self) -> str:
        if not self._taken:
            model = self.problem.model
            self._taken = {v.name for v in model.variables if v.name.startswith(_PREFIX)}
            self._taken.update(["", *[array.name for array in model.arrays]])
        name = ""
        while name in self._taken:
            self._numbered += 1
            name = f"{_PREFIX}{self._numbered}_"
        return name

    def table(self, rows: tuple[tuple[int, ...], ...]) -> Array:
        """The rows laid flat, declared once however many constraints use them."""
        if id(rows) not in self.tables:
            cells = tuple([cell for row in rows for cell in row])
            self.tables[id(rows)] = Array(self._fresh_name(), "int", False, cells)
        return self.tables[id(rows)]

    def fresh(self, domain: Domain, boolean: bool) -> Variable:
        variable = Variable(self._fresh_name(), "bool" if boolean else "int", None, _INTRODUCED)
        self._bound(variable, domain)
        self.added.append(variable)
        return variable

    def fresh_set(self, universe: Domain) -> Variable:
        self.added.append(Variable(self._fresh_name(), "set", IntSet(universe), _INTRODUCED))
        return self.added[-1]

    def _keep(self, original: Variable, domain: Domain) -> Variable:
        variable = Variable(original.name, original.type, None, original.annotations)
        self._kept[original.place] = variable
        self._bound(variable, domain)
        return variable

    def _bound(self, variable: Variable, domain: Domain) -> None:
        if variable.type == "bool":
            if domain[0] == domain[-1]:
                variable.value = bool(domain[0])
        elif domain[0] > -INFINITY and domain[-1] < INFINITY:
            variable.domain = self._sets.get(domain) or self._sets.setdefault(domain, IntSet(domain))
        elif domain[0] > -INFINITY:
            self.bounds.append(Constraint("int_le", (domain[0], variable)))
        elif domain[-1] < INFINITY:
            self.bounds.append(Constraint("int_le", (variable, domain[-1])))

    def variable_for(self, original: Variable) -> Variable:
        """The image of an input variable, as a variable even if it is fixed."""
        image = self.translate(original)
        if type(image) is Variable:
            return image
        fixed = self.namesake(original)
        if fixed is None:
            fixed = self._keep(original, (int(image), int(image)))
            fixed.annotations = without_mark(fixed)
        return fixed

    def keep_name(self, original: Variable) -> Variable:
        face = self.variable_for(original)
        kept = self.namesake(original)
        if kept is None:
            kept = Variable(original.name, original.type, face.domain, without_mark(original), face)
            self._kept[original.place] = kept
        return kept

    def translate(self, expr: Expr) -> Expr:
        """An argument of the input, in terms of the output's variables and constants."""
        if type(expr) is Variable:
            key = self.key_of(expr)
            return expr if key == ABSENT else self.of(key >> 1, key & 1 == 1)
        if type(expr) is tuple:
            return self.translate_all(expr)
        if type(expr) is Array:
            array = self.arrays.get(expr)
            return self._array(expr, self.translate) if array is None else array
        return expr

    def translate_all(self, exprs: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return tuple(self.translate(expr) for expr in exprs)

    def _array(self, old: Array, convert: Callable[[Expr], Expr]) -> Array:
        if old not in self.arrays:
            self.arrays[old] = old
            if old.is_var:
                members, notes = convert(old.elements), self.carry(old.annotations)
                self.arrays[old] = Array(old.name, old.type, True, members, None, notes, old.shape)
        return self.arrays[old]

    def carry(self, expr: Expr) -> Expr:
        """Like `translate`, for annotations: a fixed variable stays a variable, as Chuffed needs."""
        kind = type(expr)
        if kind is Variable:
            return self.variable_for(expr)
        if kind is tuple:
            listed: tuple[Expr, ...] = expr
            return tuple(self.carry(member) for member in listed)
        if kind is Call and expr.name in _SEARCHES and expr.args and not self.spell_out_constants:
            # Gecode skips a constant, but copies a fixed variable at every node.
            return Call(expr.name, (self.translate(expr.args[0]), *self.carry(expr.args[1:])))
        if kind is Call and expr.name == "bool_search" and expr.args:
            searched = expr.args[0]
            members = elements(searched) if type(searched) in (tuple, Array) else ()
            if any(type(member) is bool for member in members):
                fixed = {
                    value: self.fresh((value, value), True) for value in (False, True) if value in members
                }
                members = tuple([fixed.get(member) or self.carry(member) for member in members])
                return Call(expr.name, (members, *self.carry(expr.args[1:])))
        if kind is Call:
            return Call(expr.name, self.carry(expr.args))
        return self._array(expr, self.carry) if kind is Array else expr


def is_marked(variable: Variable) -> bool:
    return any(isinstance(note, str) and note == DEFINED for note in variable.annotations)


def without_mark(variable: Variable) -> tuple[Expr, ...]:
    return tuple([note for note in variable.annotations if note != DEFINED])
