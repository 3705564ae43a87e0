"""Random models as people write them, with loops and enums, and checks of what `explain` says of them."""

import re
from pathlib import Path
from random import Random

from tests.support.advice import minizinc, optimum, pasted, run, solutions

INDICES = ("enum I = {amy, bob, 'c y', di};", *(f"set of int: I = {n}..{n + 3};" for n in (1, 0, -2)))
VALUES = ("enum V = {red, green, blue, grey};", *(f"set of int: V = {n}..{n + 3};" for n in (1, 1, 0, -2)))
ONE, PAIRS = "i in I", "i, j in I where i < j"
SEARCH = ":: int_search([e | e in x] ++ [bool2int(e) | e in b] ++ [t], input_order, indomain_min)"


def _declarations(rng):
    weights = [rng.choice((1, 2, 2, 3, 5, 8)) for _ in range(4)]
    return [
        f'include "alldifferent.mzn"; include "cumulative.mzn"; {rng.choice(INDICES)} {rng.choice(VALUES)}',
        f"array[I] of int: w = array1d(I, {weights}); array[I] of var V: x; array[I] of var bool: b;",
        f"array[V] of int: c = array1d(V, {weights[::-1]});",
        "var 0..3: t; var int: load = sum(i in I)(w[i] * b[i]);",
    ]


def _rule(rng):
    """The generators of its loop, if it has one, and its body."""
    k, order = rng.randint(0, 3), rng.choice(("<=", ">=", "=", "!="))
    value, cell = (f"[each | each in {name}][{rng.randint(1, 4)}]" for name in "VI")
    return rng.choice(
        (
            (PAIRS, "x[i] != x[j]"),
            (PAIRS, "x[i] <= x[j]"),
            (PAIRS, "b[i] /\\ b[j] -> x[i] != x[j]"),
            (PAIRS, "not b[i] \\/ not b[j]"),
            (PAIRS, "x[i] + 1 <= x[j] \\/ x[j] + w[j] div 4 + 1 <= x[i]"),
            (PAIRS, f"abs(x[i] - x[j]) {order} j - i"),
            (PAIRS, "x[i] + i != x[j] + j"),
            (ONE, f"b[i] <-> x[i] {order} {value}"),
            (ONE, f"b[i] -> x[i] + t {order} {k}"),
            (ONE, f"x[i] <= {k} + 100 * b[i]"),
            (ONE, "c[x[i]] * b[i] <= 2 * t + w[i]"),
            (ONE, f"x[i] {order} t"),
            (ONE, f"sum(j in I)(x[j] = x[i]) <= {k + 1}"),
            (ONE, f"(if b[i] then x[i] else t endif) {order} {k}"),
            (ONE, f"x[i] div (t - 1) {order} {k - 1} \\/ b[i]"),
            ("v in V", f"sum(i in I)(w[i] * (x[i] = v)) <= {6 + 2 * k}"),
            ("v in V", f"sum(i in I)(x[i] = v) {rng.choice(('<=', '>='))} 1"),
            ("v in V", f"sum(i in I)((w[i] div 3 + 1) * (x[i] <= v /\\ v <= x[i] + w[i] mod 3)) <= {k + 3}"),
            ("", "alldifferent(x)"),
            ("", f"load {order} {2 * k + 2}"),
            ("", f"sum(x) {order} t + {2 * k}"),
            ("", f"sum(i in I where i != {cell})(x[i] + b[i]) {order} 2 * t + {k}"),
            ("", f"exists(i in I)(b[i] /\\ x[i] = {value})"),
            ("", f"x[{cell}] {order} {value}"),
            ("", f"max(x) - min(x) {order} t"),
            ("", f"cumulative([e | e in x], [2, 1, 2, 2], [e | e in w], {8 + k})"),
        )
    )


def _item(generators, body):
    return f"constraint forall({generators})({body});" if generators else f"constraint {body};"


def _save(name, lines):
    Path(name).write_text("\n".join(lines))
    return name


def advice_fault(seed):
    """What is wrong with the advice for this seed's model, or None. It writes in the current folder."""
    rng = Random(seed)
    lines = _declarations(rng) + [_item(*_rule(rng)) for _ in range(rng.randint(2, 4))]
    goal = rng.choice(
        ("load", "t", "sum(i in I)(c[x[i]]) + t", "max(x) + load", "sum(i in I)(w[i] * (x[i] > t))")
    )
    _save("any.mzn", [*lines, "solve satisfy;"])
    _save("best.mzn", [*lines, f"solve {SEARCH} {rng.choice(('minimize', 'maximize'))} {goal};"])
    flags = (
        "best.mzn",
        "--solver",
        rng.choice(("gecode", "chuffed")),
        "--show",
        "findings",
        "--write",
        "advice.mzn",
    )
    shown, expected = run(*flags), solutions("any.mzn")
    Path("shown.mzn").write_text("\n".join(Path(name).read_text() for name in pasted(shown)))
    for name in "advice.mzn", "shown.mzn":
        Path(name).write_text(Path(name).read_text().replace("_objective", f"({goal})"))
        if solutions("any.mzn", name) != expected:
            return f"{name} changes the solutions"
    run(*flags, "--keep", "optimum")
    if expected and optimum("best.mzn", "advice.mzn") != optimum("best.mzn"):
        return "the optimum is lost"
    return None


def _members(report, rules, first_line):
    for number, rest in re.findall(r"^line (\d+): .*((?:\n    .*)*)", report, re.MULTILINE):
        generators, body = rules[int(number) - first_line]
        for values in re.findall(r"with (.*)", rest) if generators else [""]:
            yield _item(re.sub(r"(\w) = ([^,]*)", r"\1 in {\2}", values.replace("c y", "'c y'")), body)


def conflict_fault(seed):
    """What is wrong with the conflict in this seed's model, or None. It writes in the current folder."""
    rng = Random(seed)
    head, rules = _declarations(rng), []

    def has_solution(items):
        return "----------" in minizinc(_save("part.mzn", head + items))

    while has_solution([_item(*rule) for rule in rules]):
        rules += _rule(rng), _rule(rng)
    name = _save("case.mzn", head + [_item(*rule) for rule in rules])
    report = run(name, "--conflict", "--solver", rng.choice(("gecode", "chuffed")))
    members = list(_members(report, rules, len(head) + 1))
    if has_solution(members) or "stopped" in report:
        return f"no conflict:\n{report}"
    spare = [each for n, each in enumerate(members) if not has_solution(members[:n] + members[n + 1 :])]
    return f"not needed: {spare}\n{report}" if spare else None
