"""Fills CP-SAT's model. All methods take references, and the variables that they add get some too."""

from __future__ import annotations

from typing import Any, Final

from ortools.sat.python import cp_model_helper

from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import FALSE, TRUE, Node, Refs, Stored, Sum, Times
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, sign_of, variable_of
from fznopt.terms.value_tests import known_answer, value_tests

WIDEST: Final = (1 << 53) - 1  # CP-SAT takes more, but reports its costs and bounds as floats
NARROW: Final = 1 << 20
_LEAST: Final = -(1 << 63)
_GREATEST: Final = (1 << 63) - 1
_helper: Final[Any] = cp_model_helper


class _Draft:
    """A message that is filled and copied again and again, since reaching a field costs more than that."""

    def __init__(self, constraints: Any, kind: str, *fields: str) -> None:
        self._message = _helper.ConstraintProto()
        self._append = constraints.append
        self._guard = self._message.enforcement_literal
        self._is_guarded = False
        held = [getattr(getattr(self._message, kind), field) for field in fields]
        self._fields = [(field.clear, field.extend) for field in held]

    def write(self, guard: int | None, *contents: Any) -> None:
        if self._is_guarded and guard is not None:
            self._guard[0] = guard
        elif guard is not None:
            self._guard.append(guard)
        elif self._is_guarded:
            self._guard.clear()
        self._is_guarded = guard is not None
        for (clear, extend), content in zip(self._fields, contents):
            clear()
            extend(content)
        self._append(self._message)


class Writer:
    """A condition takes two literals: `holds` implies it, and `fails` implies its negation."""

    def __init__(self, problem: Problem, domains: list[Domain]) -> None:
        self.problem = problem
        self.domains = domains  # by reference
        self.index: list[Stored] = [None] * len(domains)  # by reference: its variable, or ~ that if negated
        self.wide: dict[int, Domain] = {}  # by index: the domains that go past NARROW
        self.largest_coefficient = 0
        self.proto = _helper.CpModelProto()
        self._variables, self._constraints = self.proto.variables, self.proto.constraints
        self._variable_count = 0
        self._linear = _Draft(self._constraints, "linear", "vars", "coeffs", "domain")
        self._clause = _Draft(self._constraints, "bool_or", "literals")
        self._conjunction = _Draft(self._constraints, "bool_and", "literals")
        self._declarations: dict[Domain, Any] = {}
        self._expressions: dict[tuple[int, int, int], Any] = {}
        self._intervals: dict[tuple[int, int, int], int] = {}
        self._ends: dict[tuple[int, int], int] = {}
        self._constants = {0: FALSE, 1: TRUE}
        self._tests: dict[tuple[int, int], int] | None = None

    def declare(self, ref: int) -> None:
        domain, index = self.domains[ref], self._variable_count
        if dom.magnitude(domain) > NARROW:
            self.wide[index] = domain
        if domain not in self._declarations:
            self._declarations[domain] = _helper.IntegerVariableProto()
            self._declarations[domain].domain.extend(dom.intersect(domain, (-WIDEST, WIDEST)))
        self._variables.append(self._declarations[domain])
        self._variable_count += 1
        self.index[ref], self.index[negation(ref)] = index, ~index

    def variable(self, domain: Domain) -> int:
        self.domains += (domain, domain)
        self.index += (None, None)
        self.declare(len(self.index) - 2)
        return len(self.index) - 2

    def constant(self, value: int) -> int:
        if value not in self._constants:
            self._constants[value] = self.variable((value, value))
        return self._constants[value]

    def indices(self, refs: Refs) -> list[Stored]:
        index = self.index
        return [index[ref] for ref in refs]

    def add(self) -> Any:
        """An empty constraint."""
        return self._constraints.add()

    def guards(self, node: Node) -> tuple[int, int]:
        return node.result, FALSE if node.half else negation(node.result)

    def _enforcement(self, guard: int) -> int | None:
        return None if guard == TRUE else self.index[guard]

    def linear(self, refs: Refs, coefficients: tuple[int, ...], allowed: Domain, guard: int = TRUE) -> None:
        if guard == FALSE:
            return
        if any(sign_of(ref) for ref in refs):
            constant = sum([a for ref, a in zip(refs, coefficients) if sign_of(ref)])
            coefficients = tuple([-a if sign_of(ref) else a for ref, a in zip(refs, coefficients)])
            refs = tuple([ref ^ sign_of(ref) for ref in refs])
            allowed = tuple([end if end in (_LEAST, _GREATEST) else end - constant for end in allowed])
        for coefficient in coefficients:
            self.largest_coefficient = max(self.largest_coefficient, abs(coefficient))
        self._linear.write(self._enforcement(guard), self.indices(refs), coefficients, allowed)

    def compare(
        self, refs: Refs, coefficients: tuple[int, ...], rhs: int, is_equality: bool, holds: int, fails: int
    ) -> None:
        """The sum equals `rhs`, or is at most `rhs`."""
        self.linear(refs, coefficients, (rhs if is_equality else _LEAST, rhs), holds)
        if fails != FALSE:
            others: Domain = (_LEAST, rhs - 1, rhs + 1, _GREATEST) if is_equality else (rhs + 1, _GREATEST)
            self.linear(refs, coefficients, others, fails)

    def confine(self, ref: int, values: Domain, holds: int = TRUE, fails: int = FALSE) -> None:
        domain = dom.intersect(self.domains[ref], (-WIDEST, WIDEST))
        for guard, allowed in ((holds, dom.intersect(domain, values)), (fails, dom.subtract(domain, values))):
            if allowed != domain:
                self.linear((ref,), (1,), allowed, guard)

    def disjunction(self, literals: Refs, holds: int = TRUE, fails: int = FALSE) -> None:
        if holds != FALSE:
            self._clause.write(self._enforcement(holds), self.indices(literals))
        if fails != FALSE:
            self._conjunction.write(self._enforcement(fails), [~each for each in self.indices(literals)])

    def has_value(self, ref: int, value: int) -> int:
        """One literal serves all who ask."""
        if (known := known_answer(ref, self.domains[ref], value)) is not None:
            return known
        if self._tests is None:
            self._tests = value_tests(self.problem)
        if (ref, value) not in self._tests:
            literal = self._tests[ref, value] = self.variable(BOOLEAN)
            self.compare((ref,), (1,), value, True, literal, negation(literal))
        return self._tests[ref, value]

    def expression(self, ref: int, scale: int = 1, offset: int = 0) -> Any:
        """To be copied, and not changed."""
        message = self._expressions.get((ref, scale, offset))
        if message is None:
            message = self._expressions[ref, scale, offset] = _helper.LinearExpressionProto()
            domain = self.domains[ref]
            if domain[0] == domain[-1]:
                message.offset = offset + scale * domain[0]
            else:
                message.offset = offset + scale * sign_of(ref)
                message.vars.append(self.index[ref ^ sign_of(ref)])
                message.coeffs.append(-scale if sign_of(ref) else scale)
        return message

    def fill(self, field: Any, refs: Refs, scale: int = 1) -> None:
        append = field.append
        for ref in refs:
            append(self.expression(ref, scale))

    def apply(self, function: Any, node: Node, scale: int = 1) -> None:
        function.target.copy_from(self.expression(node.result, scale))
        self.fill(function.exprs, node.args, scale)

    def interval(self, start: int, size: int, is_present: int = TRUE) -> int:
        """Its place among the constraints. Every resource that has the task gets the same one."""
        if (start, size, is_present) not in self._intervals:
            end = self._end(start, size)
            self._intervals[start, size, is_present] = len(self._constraints)
            constraint = self.add()
            if is_present != TRUE:
                constraint.enforcement_literal.append(self.index[is_present])
            interval = constraint.interval
            interval.start.copy_from(self.expression(start))
            interval.size.copy_from(self.expression(size))
            interval.end.copy_from(end)
        return self._intervals[start, size, is_present]

    def _end(self, start: int, size: int) -> Any:
        for ref, other in ((start, size), (size, start)):
            if dom.size(self.domains[other]) == 1:
                return self.expression(ref, 1, self.domains[other][0])
        if (start, size) not in self._ends:
            end = self.variable(dom.linear_bounds(self.domains, [(start, 1), (size, 1)]))
            self.linear((start, size, end), (1, 1, -1), (0, 0))
            self._ends[start, size] = end
        return self.expression(self._ends[start, size])

    def switched(self, ref: int) -> tuple[int, int]:
        """A literal and an amount whose product is the reference. Neither it nor the amount is negative."""
        domain = self.domains[ref]
        if domain[0] > 0 or domain[-1] == 0:
            return TRUE, ref
        if dom.size(domain) == 2:
            return self.has_value(ref, domain[-1]), self.constant(domain[-1])
        for user in self.problem.users_of(variable_of(ref)):
            if not user.alive or len(user.args) != 2:
                continue
            for literal, other in (user.args, user.args[::-1]):
                if not dom.is_boolean(self.domains[literal]):
                    continue
                if isinstance(user, Times) and user.result == ref and self.domains[other][0] >= 0:
                    return literal, other
                if isinstance(user, Sum) and user.is_equation() and other == ref:
                    a, b = user.coefficient(literal), user.coefficient(ref)
                    if abs(b) == 1 and user.rhs in (0, a) and (user.rhs or -a) * b > 0:
                        return literal ^ (user.rhs != 0), self.constant(abs(a))
        return TRUE, ref
