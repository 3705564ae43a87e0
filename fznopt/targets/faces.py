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

DEFINED: Final = "is_defined_var"
_INTRODUCED = ("var_is_introduced", DEFINED)


def _sign_among(faces: dict[int, Variable], key: int) -> int | None:
    """A face of the wanted type counts before one of the other, and the plain one before the negated."""
    if key in faces:
        return 0
    if key ^ 2 in faces:
        return 1
    return 0 if key ^ 1 in faces else 1 if key ^ 3 in faces else None


class Faces:
    """A face's key is `2 * reference + is_boolean`, so `key >> 2` is its variable."""

    def __init__(self, problem: Problem, spell_out_constants: bool) -> None:
        self.problem = problem
        self.spell_out_constants = spell_out_constants  # Chuffed aborts on a constant in bool_search
        self.made: dict[int, Variable] = {}
        self.shown: set[int] = set()  # the variables that have a face
        self.kept: dict[Variable, Variable] = {}  # input variable: the declaration that has its name
        self.added: list[Variable] = []
        self.arrays: dict[Array, Array] = {}
        self.tables: dict[int, Array] = {}
        self.bounds: list[Constraint] = []  # for what a declaration cannot say
        self._images: dict[Variable, Expr] = {}
        self._sets: dict[Domain, IntSet] = {}
        self._taken: set[str] = set()
        self._numbered = 0
        rep = problem.rep
        self.keys = {v: 2 * rep[ref] + (1 if v.type == "bool" else 0) for v, ref in problem.sources.items()}
        self.named = [v for v in problem.named if v in self.keys]
        # The first of the variables that must keep their names, else the first declared.
        self.originals: dict[int, Variable] = {}
        for variable, key in self.keys.items():
            self.originals.setdefault(key, variable)
        self.originals.update({self.keys[v]: v for v in reversed(self.named)})

    def of(self, ref: int, boolean: bool) -> Expr:
        """The constant or variable for a reference."""
        key = 2 * ref + 1 if boolean else 2 * ref
        face = self.made.get(key)
        if face is not None:
            return face
        domain = self.problem.domains[ref]
        if domain[0] == domain[-1]:
            if boolean:  # in one conditional expression, mypyc would make an int of the bool
                return bool(domain[0])
            return domain[0]
        original = self.originals.get(key)
        face = self.fresh(domain, boolean) if original is None else self._keep(original, domain)
        self.made[key] = face
        self.shown.add(ref >> 1)
        return face

    def sign(self, ref: int, boolean: bool) -> int:
        """0 if `ref` is the cheaper of itself and its negation to write, else 1."""
        key = 2 * ref + 1 if boolean else 2 * ref
        sign = _sign_among(self.made, key)
        return (_sign_among(self.originals, key) or 0) if sign is None else sign

    def is_free(self, key: int) -> bool:
        """Whether using this face needs no constraint to link it to another."""
        return key in self.made or key >> 2 not in self.shown

    def _fresh_name(self) -> str:
        if not self._taken:
            model = self.problem.model
            self._taken = {"", *(v.name for v in model.variables), *(a.name for a in model.arrays)}
        name = ""
        while name in self._taken:
            self._numbered += 1
            name = f"X_FZNOPT_{self._numbered}_"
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

    def _keep(self, original: Variable, domain: Domain) -> Variable:
        variable = self.kept[original] = Variable(original.name, original.type, None, original.annotations)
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
        if original not in self.kept:
            fixed = self._keep(original, (int(image), int(image)))
            fixed.annotations = without_mark(fixed)
        return self.kept[original]

    def keep_name(self, original: Variable) -> None:
        face = self.variable_for(original)
        if original not in self.kept:
            notes = without_mark(original)
            self.kept[original] = Variable(original.name, original.type, face.domain, notes, face)

    def translate(self, expr: Expr) -> Expr:
        """An argument of the input, in terms of the output's variables and constants."""
        if type(expr) is Variable:
            image = self._images.get(expr)
            if image is None:
                key = self.keys.get(expr)
                image = self._images[expr] = expr if key is None else self.of(key >> 1, key & 1 == 1)
            return image
        if type(expr) is tuple:
            return self.translate_all(expr)
        if type(expr) is Array:
            return self.arrays.get(expr) or self._array(expr, self.translate)
        return expr

    def translate_all(self, exprs: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return tuple([self.translate(expr) for expr in exprs])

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
            return tuple([self.carry(member) for member in expr])
        if kind is Call and expr.name == "bool_search" and expr.args and self.spell_out_constants:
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


def without_mark(variable: Variable) -> tuple[Expr, ...]:
    return tuple([note for note in variable.annotations if note != DEFINED])
