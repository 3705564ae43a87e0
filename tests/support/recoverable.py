"""Random models from which fznopt makes a solver's own constraints, large enough to work their propagators.

Domains have holes, some variables are fixed or equal to others, limits are tight or loose, and the search
takes the variables in a shuffled order.
"""

from itertools import combinations
from random import Random

from fznopt.options import Options
from tests.support.model_text import ModelText


def all_different(t):
    count = t.rng.randint(4, 5)
    values = t.values(count + t.rng.choice((0, 0, 1)))
    for pair in combinations(t.ints(count, values, t.rng.sample(values, count)), 2):
        t.post("int_ne", *pair)


def _occurrences(t, totals):
    values = t.values(t.rng.choice((3, 3, 3, 4)))
    items = t.ints(9 - len(values), values)
    for value in t.rng.sample(values, len(values) - t.chance(0.3)):
        terms = t.integers_of([t.define("int_eq_reif", item, value) for item in items])
        times = [t.planted[item] for item in items].count(value)
        if totals:
            total = t.decision({times, *(n for n in range(times + t.slack() + 1) if t.chance(0.8))}, times)
            t.post("int_lin_eq", [1] * len(terms) + [-1], [*terms, total], 0)
            continue
        t.post("int_lin_le", [1] * len(terms), terms, max(times, len(items) // len(values)) + t.slack() // 2)
        t.post("int_lin_le", [-1] * len(terms), terms, t.slack() - times)


def cardinality(t):
    _occurrences(t, totals=False)


def counts(t):
    _occurrences(t, totals=True)


def lex(t):
    length, boolean = t.rng.randint(3, 4), t.chance(0.5)
    items = t.bools(2 * length) if boolean else t.ints(2 * length, t.values(6 - length))
    xs, ys = items[:length], items[length:]

    def before(x, y, strict):
        return t.define(f"{'bool' if boolean else 'int'}_{'lt' if strict else 'le'}_reif", x, y)

    rest = before(xs[-1], ys[-1], t.chance(0.5))
    for x, y in zip(xs[-2:0:-1], ys[-2:0:-1]):
        rest = t.define(
            "array_bool_and", [before(x, y, False), t.define("bool_or", rest, before(x, y, True))]
        )
    t.post("bool_le" if boolean else "int_le", xs[0], ys[0])
    t.post("bool_clause", [rest, before(xs[0], ys[0], True)], [])


def inverse(t):
    size, first, other = t.rng.choice((4, 4, 5)), t.rng.randint(0, 3), t.rng.randint(0, 3)
    order, share = t.rng.sample(range(size), size), t.rng.choice((1, 0.8, 0.6))
    pairs = [(i, j) for i in range(size) for j in range(size) if order[i] == j or t.chance(share)]
    xs = [t.decision({other + j for own, j in pairs if own == i}) for i in range(size)]
    ys = [t.decision({first + i for i, own in pairs if own == j}) for j in range(size)]
    for i, j in pairs:
        t.post("int_eq_reif", ys[j], first + i, t.define("int_eq_reif", xs[i], other + j))


def bin_packing(t):
    values = t.values(3)
    items = t.ints(t.rng.randint(4, 6), values)
    weights = [t.rng.randint(1, 5) for _ in items]
    has_names = t.chance(0.5)
    for value in values:
        flags = t.integers_of([t.define("int_eq_reif", item, value) for item in items])
        load = sum(weight for weight, item in zip(weights, items) if t.planted[item] == value)
        if has_names:
            name = t.declare(f"{load - t.slack()}..{load + t.slack()}")
            t.post("int_lin_eq", [*weights, -1], [*flags, name], 0, note=f" :: defines_var({name})")
        else:
            t.post("int_lin_le", weights, flags, load + t.chance(0.3))


def _keep_apart(t, starts, durations):
    for i, j in combinations(range(len(starts)), 2):
        sides = [([1, -1], [starts[a], starts[b]], -durations[a]) for a, b in ((i, j), (j, i))]
        t.post("bool_clause", [t.define("int_lin_le_reif", *side) for side in sides], [])


def disjunctive(t):
    durations = [t.rng.randint(1, 2) for _ in range(4)]
    origin = t.rng.choice((0, 0, 1, -3))
    planted = [origin + sum(durations[:task]) for task in range(4)]
    starts = t.ints(4, list(range(origin, planted[-1] + 2 + min(2, t.slack()))), planted)
    _keep_apart(t, starts, durations)


def sparse_starts(t):
    """Few start times, far apart, which Chuffed stores in another way."""
    durations = [t.rng.randint(1, 3) for _ in range(4)]
    starts = [t.decision(t.rng.sample(range(-3, sum(durations) - 1), 4)) for _ in durations]
    _keep_apart(t, starts, durations)


def precedence(t):
    """The modeller's own constraint, on domains that other constraints narrow."""
    items = [t.decision(range(1, 5)) for _ in range(4)]
    t.post(
        *{"gecode": ("gecode_precede", items, 2, 4), "chuffed": ("chuffed_value_precede", 2, 4, items)}[
            t.solver
        ]
    )
    for item in items:
        t.post(t.rng.choice(("int_ne", "int_le")), t.rng.randint(1, 3), item)


def _constants(t, count):
    return [t.rng.randint(-2, 3) for _ in range(count)]


def table(t):
    """A hidden row number, a look-up in a matrix, or a cage."""
    shape = t.rng.randrange(3 + (t.solver == "gecode"))
    if shape == 0:
        columns = t.ints(t.rng.randint(2, 4), list(range(-2, 4)))
        rows = t.rng.randint(3, 12)
        index = t.declare(f"1..{rows}", " :: var_is_introduced")
        for column in columns:
            t.post("array_int_element", index, [t.planted[column], *_constants(t, rows - 1)], column)
    elif shape == 1:
        row, column = t.ints(2, [1, 2, 3, 4])
        index = t.declare("1..16")
        t.post("int_lin_eq", [4, 1, -1], [row, column, index], 4, note=f" :: domain :: defines_var({index})")
        t.post("array_int_element", index, _constants(t, 16), *t.ints(1, list(range(-2, 4))))
    elif shape == 3:
        row, column, cell = t.ints(3, [-1, 0, 1, 2, 3])
        t.post("gecode_int_element2d", row, column, _constants(t, 12), "0..3", "-1..1", cell)
    else:
        values = t.values(6)
        cage = t.ints(3, values, t.rng.sample(values, 3))
        t.post("int_lin_eq", [1, 1, 1], cage, sum(t.planted[cell] for cell in cage))
        for pair in combinations(cage, 2):
            t.post("int_ne", *pair)


def repeated_column(t):
    """The modeller's own table, whose repeated variable gets a copy under `:: domain`."""
    columns = t.ints(3, list(range(-2, 4)), repeats=False)
    t.post(f"{t.solver}_table_int", columns, _constants(t, 60))
    t.post("int_eq", *t.rng.sample(columns, 2))


def extremum(t):
    name, values = t.rng.choice(("int_min", "int_max")), t.values(4)
    best, *others, last = t.ints(4, values)
    for item in others:
        best = t.define(name, best, item, kind=f"{values[0]}..{values[-1]}")
    t.post(name, best, last, *t.ints(1, values))


def parity(t):
    odd, *others, last = t.bools(t.rng.randint(4, 7))
    for flag in others:
        odd = t.define("bool_xor", odd, flag)
    t.post("bool_xor", odd, last, True if t.chance(0.5) else t.bools(1)[0])


def boolean_sums(t):
    flags = t.bools(6)
    terms = t.integers_of(flags)
    for _ in range(2):
        places = t.rng.sample(range(6), t.rng.randint(3, 6))
        sign = t.rng.choice((1, -1))
        weights = [sign] * len(places) if t.chance(0.5) else [t.rng.choice((-2, -1, 1, 2, 3)) for _ in places]
        total = sum(weight * t.planted[flags[place]] for weight, place in zip(weights, places))
        items = [terms[place] for place in places]
        if t.chance(0.4):
            items, weights = [*items, *t.ints(1, range(-3, 4), [sign * total])], [*weights, -sign]
            total = 0
        relation = t.rng.choice(("eq", "le", "le", "ne"))
        args = weights, items, total + {"eq": 0, "le": t.slack(), "ne": 1}[relation]
        suffix = t.rng.choice(("", "_reif", "_imp" if t.solver == "gecode" else ""))
        t.post(f"int_lin_{relation}{suffix}", *args, *t.bools(bool(suffix)))


def at_most_one(t):
    for pair in combinations(t.bools(t.rng.randint(4, 6)), 2):
        t.post("bool_clause", [], pair)


def connectives(t):
    flags = [t.define("bool_not", flag) if t.chance(0.5) else flag for flag in t.bools(5)]
    inner = t.define("array_bool_or", flags[:3])
    t.post(t.rng.choice(("array_bool_or", "array_bool_and")), [inner, *flags[3:]], *t.bools(1))


def half_reifications(t):
    values = t.values(3)
    items = t.ints(4, values)
    shifted = t.declare(f"{values[0] + 1}..{values[-1] + 1}")
    t.post("int_lin_eq", [1, -1], [items[0], shifted], -1)
    for _ in range(2):
        tests = [
            t.define(f"int_{t.rng.choice(('eq', 'ne', 'le', 'lt'))}_imp", *t.rng.sample([shifted, *items], 2))
            for _ in range(2)
        ]
        t.post("bool_clause", tests, [])


SHAPES = (
    all_different,
    cardinality,
    counts,
    lex,
    inverse,
    bin_packing,
    disjunctive,
    sparse_starts,
    precedence,
    table,
    repeated_column,
    extremum,
    parity,
    boolean_sums,
    at_most_one,
    connectives,
    half_reifications,
)


def recoverable_case(seed, solver, shape=None):
    """A model and options for "gecode" or "chuffed"."""
    rng = Random(seed)
    text = ModelText(rng, solver)
    (shape or rng.choice(SHAPES))(text)
    # Narrowing would solve much of so small a model, and leave the propagator nothing to do.
    disable = ("filter", "shave") if rng.random() < 0.6 else ()
    extract = rng.choice(("paying", "paying", "all"))
    return text.model(), Options(level=3, target=solver, disable=disable, extract=extract)
