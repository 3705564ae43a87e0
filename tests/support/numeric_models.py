"""Random models whose numbers strain a solver, and their answers by exact arithmetic.

Three small integers are enumerated. Beside them stand up to two floats, or one `var int` without bounds.
"""

import json
import math
import operator
import tempfile
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

from tests.support.contract import Breach
from tests.support.portfolios import run_solve

SMALL, RANGE = ("a", "b", "c"), range(4)
TOLERANCE, STRICT_MARGIN, GAP = Fraction(1, 10**8), Fraction(1, 10**5), Fraction(2, 10**5)
RELATIONS = {"<=": operator.le, "<": operator.lt, "=": operator.eq, "!=": operator.ne}


class Row(NamedTuple):
    """If `guard` is above 1: the sum of the terms stands in that relation to the constant."""

    terms: dict  # a key is a name, or several names for their product
    relation: str
    constant: Fraction
    guard: str = ""


class Numeric(NamedTuple):
    free: dict  # the range of each float, or None for the integer
    rows: list
    cost: dict  # empty for satisfaction
    sign: int

    @property
    def has_floats(self):
        return any(self.free.values())

    def text(self):
        def number(value):
            return f"{float(value)!r}" if self.has_floats else str(value)

        def total(terms, sign=1):
            return " + ".join(f"{number(sign * factor)} * {' * '.join(key)}" for key, factor in terms.items())

        lines = [f"var 0..3: {name};" for name in SMALL]
        lines += [
            f"var {'..'.join(map(number, ends)) if ends else 'int'}: {name};"
            for name, ends in self.free.items()
        ]
        for terms, relation, constant, guard in self.rows:
            lines.append(
                f"constraint {guard and guard + ' > 1 -> '}{total(terms)} {relation} {number(constant)};"
            )
        goal = "minimize" if self.sign > 0 else "maximize"
        return "\n".join(
            [*lines, f"solve {f'{goal} {total(self.cost, self.sign)}' if self.cost else 'satisfy'};\n"]
        )


def _with_floats(rng):
    def decimal():
        return Fraction(rng.choice((-1, 1)) * rng.randint(1, 40), rng.choice((1, 1, 10, 10, 100)))

    top = rng.choice((10, 10, 1000, 10**6, 10**9))
    free = {name: (Fraction(rng.choice((0, 0, -top))), Fraction(top)) for name in "fg"[: rng.randint(1, 2)]}
    rows = []
    for _ in range(rng.randint(2, 4)):
        name, small = rng.choice(list(free)), rng.choice(SMALL)
        mixed = {each: decimal() for each in (name, *rng.sample([*free, *SMALL], 2))}
        rows += rng.choice(
            (
                [Row(mixed, rng.choice(("<=", "<=", "<=", "=", "<")), decimal())],
                [Row(mixed, "<=", decimal(), rng.choice(SMALL))],
                [
                    Row({name: 1, small: -top}, "<=", 0),
                    Row({name: -1}, "<=", -abs(decimal()) / rng.choice((1, 1000))),
                ],
                [
                    Row({name: 1, small: -top}, "<=", 0),
                    Row(dict.fromkeys(free, -1), "<=", -abs(decimal())),
                ],
                [Row({name: 1, small: decimal()}, "!=", rng.choice((0, 1)))],
            )
        )
    return free, rows, {each: decimal() for each in (*free, *SMALL)}


def _wide(rng, sizes):
    return rng.choice((-1, 1)) * (rng.choice(sizes) + rng.randint(-3, 3))


def _with_an_unbounded_integer(rng):
    sizes = rng.choice(((9,), (9, 10**6), (2 * 10**8, 5 * 10**8), (10**9, 2**31), (2**40,)))
    rows = []
    for _ in range(rng.randint(1, 3)):
        terms = {"u": rng.choice((1, -1, -1, 2, -3)), rng.choice((*SMALL, "ab", "cc")): _wide(rng, sizes)}
        guard = rng.choice(("", "", *SMALL))
        rows.append(Row(terms, rng.choice(("<=", "<=", "=")), rng.choice((0, _wide(rng, sizes))), guard))
    return {"u": None}, rows, {"u": rng.choice((1, -1)), **{each: rng.randint(-9, 9) for each in SMALL}}


def _with_wide_coefficients(rng):
    sizes = rng.choice(((300, 1000), (10**5,), (2**29, 2**30), (2**31,), (2**31, 2**32), (2**53,)))
    rows = []
    for _ in range(rng.randint(1, 3)):
        terms = {each: _wide(rng, sizes) for each in rng.sample(SMALL, rng.randint(2, 3))}
        reached = sum(factor * rng.choice(RANGE) for factor in terms.values()) + rng.randint(-1, 1)
        rows.append(Row(terms, rng.choice(("<=", "<=", "=", "!=")), reached, rng.choice(("", "", *SMALL))))
    return {}, rows, {each: rng.choice((rng.randint(-9, 9), _wide(rng, sizes))) for each in SMALL}


def random_numeric(rng):
    free, rows, cost = rng.choice((_with_floats, _with_an_unbounded_integer, _with_wide_coefficients))(rng)
    return Numeric(free, rows, cost if rng.random() < 0.8 else {}, rng.choice((1, -1)))


def _value(terms, values):
    return sum(factor * math.prod(values.get(name, 0) for name in key) for key, factor in terms.items())


def _least(rows, names):
    """Of "z" under rows ({name: factor}, greatest sum), by Fourier and Motzkin's elimination."""
    for name in names:
        sides = [[row for row in rows if side * row[0].get(name, 0) > 0] for side in (1, -1)]
        rows = [row for row in rows if not row[0].get(name)]
        for (up, high), (down, low) in product(*sides):
            one, other = Fraction(1, 1) / up[name], Fraction(-1, 1) / down[name]
            terms = {key: one * up.get(key, 0) + other * down.get(key, 0) for key in {*up, *down}}
            rows.append((terms, one * high + other * low))
    if any(high < 0 for terms, high in rows if not terms.get("z")):
        return math.inf
    return max((high / terms["z"] for terms, high in rows if terms.get("z")), default=-math.inf)


def _cases(model, row, values):
    """The ways for a row to hold, each as inequalities over what is not enumerated."""
    terms = {key: Fraction(factor) for key, factor in row.terms.items() if key in model.free}
    rest, negated = row.constant - _value(row.terms, values), {key: -factor for key, factor in terms.items()}
    step = STRICT_MARGIN * max(1, *map(abs, row.terms.values())) if model.has_floats else 1
    cases = {
        "<=": [[(terms, rest)]],
        "<": [[(terms, rest - step)]],
        "=": [[(terms, rest), (negated, -rest)]],
        "!=": [[(terms, rest - step)], [(negated, -rest - step)]],
    }[row.relation]
    if "u" in terms:  # whole, so each bound is rounded
        return [
            [({"u": each["u"] / abs(each["u"])}, high // abs(each["u"])) for each, high in case]
            for case in cases
        ]
    return cases


def least_cost(model):
    """Infinite without a solution. Strict rows over floats hold by a margin."""
    least = math.inf
    box = [
        row
        for name, ends in model.free.items()
        if ends
        for row in (({name: -1}, -ends[0]), ({name: 1}, ends[1]))
    ]
    for point in product(RANGE, repeat=len(SMALL)):
        values = dict(zip(SMALL, point))
        cost = (
            {key: model.cost.get(key, 0) for key in model.free} | {"z": Fraction(-1)},
            -_value(model.cost, values),
        )
        binding = [_cases(model, row, values) for row in model.rows if values.get(row.guard, 2) > 1]
        for choice in product(*binding):
            least = min(least, _least([cost, *box, *(row for case in choice for row in case)], model.free))
    return least


def _holds(model, values):
    slack = TOLERANCE * model.has_floats
    for terms, relation, constant, guard in model.rows:
        size = sum(abs(factor * values[key]) for key, factor in terms.items() if key in model.free)
        excess, room = _value(terms, values) - constant, slack * (1 + size / 100)
        is_close = {"<=": excess <= room, "=": abs(excess) <= room}.get(relation)
        if values.get(guard, 2) > 1 and not (is_close or RELATIONS[relation](excess, 0)):
            return False
    return all(
        ends[0] - slack <= values[name] <= ends[1] + slack for name, ends in model.free.items() if ends
    )


def _fault(model, solutions, status):
    least = least_cost(model)
    if not all(_holds(model, each) for each in solutions):
        return "false solution"
    if status == "UNSATISFIABLE" and least < math.inf:
        return "false unsatisfiable"
    if status == "UNBOUNDED" and least > -math.inf:
        return "false unbounded"
    if status == "UNSAT_OR_UNBOUNDED" and math.isfinite(least):
        return "false unsatisfiable or unbounded"
    if status == "OPTIMAL_SOLUTION" and model.cost:
        cost = _value(model.cost, solutions[-1])
        return "false optimum" if cost - model.has_floats * GAP * max(1, abs(cost)) > least else None
    return None


def random_numeric_run(seed, choices):
    """Returns the breach, if any, and how the run ended."""
    rng = Random(seed)
    model = random_numeric(rng)
    solver = rng.choice(
        ("auto", "auto", "auto", rng.choice(choices), "auto:" + ",".join(rng.sample(choices, 2)))
    )
    flags = [
        "--solver",
        solver,
        "-p",
        rng.choice((1, 2)),
        *["-i"] * (rng.random() < 0.5),
        "--time-limit",
        10000,
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.mzn").write_text(model.text())
        done = run_solve(Path(folder, "model.mzn"), *flags, "--json-stream", "--output-mode", "json")
    messages = [json.loads(line, parse_float=Fraction) for line in done.stdout.splitlines() if line]
    solutions = [each["output"]["json"] for each in messages if each["type"] == "solution"]
    status = next(
        (each["status"] for each in messages if each["type"] == "status"),
        "SATISFIED" if solutions else "ERROR",
    )
    if fault := _fault(model, solutions, status) or ("warning" if "CONTRADICTION" in done.stderr else None):
        return Breach(
            fault, f"{flags}\n{model.text()}least {least_cost(model)}\n{done.stderr}{done.stdout[-600:]}"
        ), None
    kind = "floats" if model.has_floats else "var int" if model.free else "wide"
    who = solver if solver == "auto" else "some"
    return None, f"{who}, {kind}, {'' if model.cost else 'satisfy, '}{status.lower()}"
