"""Random models in which the passes that cut the search find work, or a near miss."""

from itertools import combinations
from random import Random

from fznopt.options import Options
from tests.support.model_text import ModelText
from tests.support.symmetric import SYMMETRIC_SHAPES


def _test(t, item, value):
    name = t.rng.choice(("int_eq_reif",) * 4 + ("int_ne_reif", "int_le_reif"))
    return t.integers_of([t.define(name, item, value)])[0]


def _implies(t, name, *args):
    is_readable = t.solver == "gecode" or "lin" not in name
    return t.define(f"{name}_{'imp' if is_readable and t.chance(0.7) else 'reif'}", *args)


def _cost(t, item, values):
    """A look-up by the item's value."""
    index = t.declare(f"1..{values[-1] - values[0] + 1}")
    t.post("int_lin_eq", [1, -1], [item, index], values[0] - 1, note=f" :: defines_var({index})")
    prices = [t.rng.randint(0, 9) for _ in range(values[0], values[-1] + 1)]
    return t.define("array_int_element", index, prices, kind=t.rng.choice(("0..9", "0..9", "1..8")))


def _prices(t, items, values):
    return [(t.rng.choice((1, 1, 2)), _cost(t, item, values)) for item in items]


def priced_values(t):
    values = t.values(t.rng.randint(3, 4))
    items = t.ints(4, values)
    terms = [(t.rng.randint(-2, 9), _test(t, item, v)) for item in items for v in values if t.chance(0.8)]
    terms += [(t.rng.choice((1, -2)), item) for item in items if t.chance(0.3)]
    for x, y in zip(items, items[1:]):
        t.post(
            "bool_clause",
            [_implies(t, name, v, t.rng.choice(values)) for name, v in (("int_ne", x), ("int_le", y))],
            [],
        )
    if terms and t.chance(0.3):
        weights, parts = zip(*terms)
        t.post("int_lin_le", weights, parts, t.rng.randint(10, 30))
    elif terms:
        t.optimise(terms)


def assignment(t):
    values = t.values(t.rng.randint(4, 5))
    items = t.ints(4, values, t.rng.sample(values, 4))
    t.post("fzn_all_different_int", items)
    terms = _prices(t, items, values) if t.chance(0.7) else [(t.rng.randint(1, 5), item) for item in items]
    if t.solver == "gecode" and values[-1] - values[0] < 5 and t.chance(0.5):
        axis = f"{values[0]}..{values[-1]}"
        for pair in zip(items, items[1:]):
            matrix = [0 if x == y else t.rng.randint(2, 9) for x in values for y in values]
            terms.append((1, t.define("gecode_int_element2d", *pair, matrix, axis, axis, kind="0..9")))
    t.optimise(terms)


def knapsack(t):
    top = t.rng.choice((1, 1, 2, 3))
    items = t.ints(7 - top, list(range(top + 1)))
    sign = t.rng.choice((1, -1))
    for _ in range(t.rng.randint(1, 3)):
        weights = [t.rng.choice((1, 2, 3, 4, 5, 12)) for _ in items]
        total = sum(weight * t.planted[item] for weight, item in zip(weights, items))
        name = t.rng.choice(("int_lin_le",) * 5 + ("int_lin_eq",))
        t.post(
            name,
            [sign * weight for weight in weights],
            items,
            sign * total + t.slack() * (name != "int_lin_eq"),
        )
    t.optimise([(t.rng.randint(1, 9), item) for item in items], "maximize" if sign > 0 else "minimize")


def independent_set(t):
    flags = t.bools(7)
    for _ in range(t.rng.randint(4, 12)):
        some = t.rng.sample(flags, t.rng.choice((2, 2, 3)))
        t.post("bool_clause", some[: t.chance(0.1)], some[t.chance(0.1) :])
    terms = [(t.rng.randint(1, 4), item) for item in t.integers_of(flags)]
    for name in t.rng.sample(("bool_xor", "bool_and", "bool_or", "bool_eq_reif"), t.rng.randint(0, 2)):
        terms.append((t.rng.choice((3, -3)), *t.integers_of([t.define(name, *t.rng.sample(flags, 2))])))
    t.optimise(terms, "maximize")


def functions(t):
    values = t.values(3)
    items = t.ints(4, values)
    terms = []
    for _ in range(3):
        name = t.rng.choice(("int_max", "int_min", "int_times", "int_abs", "int_lin_le_reif", "int_eq_reif"))
        pair = t.rng.sample(items, 2)
        if name.endswith("reif"):
            args = pair if name == "int_eq_reif" else ([2, -1], pair, t.rng.choice(values))
            terms.append((t.rng.choice((4, -4)), *t.integers_of([t.define(name, *args)])))
        else:
            kind = t.rng.choice(("-99..99", "-99..99", "1..40"))
            terms.append(
                (t.rng.choice((1, 2, -1)), t.define(name, *pair[: 1 + (name != "int_abs")], kind=kind))
            )
    t.post("int_lin_eq", [1] * 4, items, sum(t.planted[item] for item in items))
    t.optimise(terms + [(t.rng.choice((1, -1)), item) for item in items if t.chance(0.5)])


def exactly_one(t):
    rows = [[t.decision([0, 1]) for _ in range(3)] for _ in range(3)]
    for group in rows + [list(column) for column in zip(*rows) if t.chance(0.6)]:
        signs = [t.rng.choice((1, 1, 1, 1, -1)) for _ in group]
        flip = t.rng.choice((1, -1))
        total = 1 - signs.count(-1) + t.chance(0.1)
        t.post(
            t.rng.choice(("int_lin_eq", "int_lin_eq", "int_lin_le")),
            [flip * sign for sign in signs],
            group,
            flip * total,
        )
    t.optimise([(t.rng.randint(1, 9), item) for row in rows for item in row])


def cases(t):
    values = t.values(3)
    (selector,), options = t.ints(1, values), t.ints(3, values)
    target = t.decision(range(values[0] - 1, values[-1] + 2))

    def equation():
        other = t.rng.choice([*options, selector, t.rng.choice(values)])
        if isinstance(other, int) or t.chance(0.6):
            return _implies(t, "int_eq", target, other)
        return _implies(
            t, "int_lin_eq", [1, t.rng.choice((-1, -1, 2))], [target, other], t.rng.randint(-1, 1)
        )

    if t.chance(0.5):
        for value in t.rng.sample(values, 3 - t.chance(0.15)) + [values[0]] * t.chance(0.15):
            t.post("bool_clause", [_implies(t, "int_ne", selector, value), equation()], [])
        return
    pair = options[:2]
    (flag,) = t.bools(1) if t.chance(0.4) else [t.define(t.rng.choice(("int_le_reif", "int_lt_reif")), *pair)]
    branches = [
        _implies(t, "int_eq", target, x) if t.chance(0.8) else equation() for x in t.rng.sample(pair, 2)
    ]
    t.post("bool_clause", [branches[0]], [flag])
    t.post("bool_clause", [branches[1], flag], [])


def if_then_else(t):
    """As MiniZinc writes it: the first condition controls its equation, and the others have clauses."""
    values = t.values(3)
    x, y = t.ints(2, values, repeats=False)
    target = t.decision(range(values[0] - 2, values[-1] + 2))
    conditions = [
        t.rng.choice((t.bools(1)[0], t.define("int_le_reif", x, y), t.define("int_lt_reif", y, values[1])))
        for _ in range(t.rng.randint(1, 2))
    ]
    outcomes = [t.rng.choice((x, y, values[1])) for _ in range(len(conditions) + 1)]
    t.post("int_eq_imp", target, outcomes[0], conditions[0])
    for place, outcome in enumerate(outcomes[1:], 1):
        holds = t.define("int_eq_imp", target, outcome)
        t.post("bool_clause", [holds, *conditions[:place]], conditions[place : place + 1])
        if t.chance(0.15):
            t.post("bool_clause", t.bools(1), [holds])


def polynomial(t):
    values = t.values(3)
    items = t.ints(4, values, repeats=False)
    terms = []
    for _ in range(t.rng.randint(3, 5)):
        product, *others = t.rng.sample(items, t.rng.choice((2, 2, 2, 3)))
        for other in others:
            product = t.define("int_times", product, other, kind=t.rng.choice(("-999..999",) * 8 + ("0..9",)))
        terms.append((t.rng.choice((1, -1, 2)), product))
    weights, products = zip(*terms)
    t.post(t.rng.choice(("int_lin_le", "int_lin_ne")), weights, products, t.rng.randint(0, 9))


def switched(t):
    amounts = t.ints(3, t.rng.choice(([0, 1, 2, 3], [0, 1, 2, 3], [-1, 0, 2])))
    pairs = [t.rng.sample([t.decision([0, 1]), amount], 2) for amount in amounts]
    t.optimise([(t.rng.choice((1, 2, -1)), t.define("int_times", *pair, kind="-3..3")) for pair in pairs])


def counted_flags(t):
    flags = t.bools(9)
    for _ in range(t.rng.randint(2, 5)):
        some = t.rng.sample(flags, 4)
        t.post("bool_clause", some[:2], some[2:])
    t.optimise([(t.rng.choice((1, 1, 2, -1)), item) for item in t.integers_of(flags)])


def bounded_extremum(t):
    values = t.values(3)
    result, *operands = t.ints(4, values)
    step = t.rng.choice((1, -1))
    for operand in operands:
        if t.chance(0.92):
            t.post("int_lin_le", [step, -step], [operand, result], -t.chance(0.05))
    tests = [
        _implies(
            t, t.rng.choice(("int_le", "int_eq")), *[result, operand][:: step if t.chance(0.92) else -step]
        )
        for operand in operands
    ]
    t.post("bool_clause", tests, [])


def bins(t):
    values = t.values(3)
    items = t.ints(5, values)
    weights = [1] * 5 if t.chance(0.3) else [t.rng.randint(1, 4) for _ in items]
    style = t.rng.choice(("loads", "capacities", "capacities", "mixed"))
    for value in t.rng.sample(values, 3 - t.chance(0.15)):
        flags = t.integers_of([t.define("int_eq_reif", item, value) for item in items])
        own = [weight + t.chance(0.02) for weight in weights]
        load = sum(weight for weight, item in zip(own, items) if t.planted[item] == value)
        kind = t.rng.choice(("loads", "capacities", "least")) if style == "mixed" else style
        if kind == "loads":
            name = t.declare(f"{max(0, load - t.slack())}..{load + t.slack()}")
            t.post(t.rng.choice(("int_lin_eq",) * 3 + ("int_lin_le",)), [*own, -1], [*flags, name], 0)
            t.declarations[-1] = t.declarations[-1].replace(" :: is_defined_var", "")
        else:
            sign = 1 if kind == "capacities" else -1
            t.post("int_lin_le", [sign * weight for weight in own], flags, sign * load + t.chance(0.3))


def magic_sequence(t):
    size = t.rng.randint(4, 5)
    items = [t.decision(range(size - t.chance(0.1))) for _ in range(size)]
    for value in range(size - t.chance(0.2)):
        flags = t.integers_of([t.define("int_eq_reif", item, value) for item in items])
        t.post("int_lin_eq", [1] * size + [-1], [*flags, items[value]], int(t.chance(0.05)))


def implications(t):
    flags = t.bools(6)
    for _ in range(t.rng.randint(5, 9)):
        first, second = t.rng.sample(flags, 2)
        t.post(
            "bool_clause",
            *t.rng.choice((([first], [second]),) * 4 + (([first, second], []), ([], [first, second]))),
        )


def crossings(t):
    values = t.values(4)
    items = t.ints(4, values, t.rng.sample(values, 4))
    for pair in combinations(items, 2):
        if t.chance(0.7):
            t.post("int_ne", *pair)

    def before(x, y):
        if t.chance(0.15):
            return _implies(t, "int_le", x, y)
        return t.define("int_lin_le_reif", [1, -1], [x, y], t.rng.choice((-1, -1, -1, 0, 0, -2, 1)))

    flags = []
    for _ in range(3):
        (a, b), (c, d) = t.rng.sample(items, 2), t.rng.sample(items, 2)
        flags.append(t.define("array_bool_and", [before(a, b), before(d, c)]))
        flags.append(t.define("array_bool_and", [before(b, a), before(c, d)]))
    t.optimise([(t.rng.randint(1, 3), flag) for flag in t.integers_of(flags)])


def small_scopes(t):
    values = t.values(3)
    items = t.ints(4, values)
    items += [_cost(t, items[0], values)] * t.chance(0.5)
    if t.chance(0.4):
        t.post("int_ne", *items[:2])

    def comparison():
        x, y = t.rng.sample(items, 2)
        return t.rng.choice(("int_eq", "int_ne", "int_le")), x, y if t.chance(0.5) else t.rng.choice(values)

    for _ in range(t.rng.randint(2, 4)):
        both = t.define("array_bool_and", [_implies(t, *comparison()) for _ in range(2)])
        t.post("bool_clause", [both, _implies(t, *comparison())], [])
    name, *args = comparison()
    flag = t.define("bool_xor", t.define(f"{name}_reif", *args), t.define("int_lt_reif", *items[:2]))
    t.optimise([(5, *t.integers_of([flag])), *[(1, item) for item in items[1:3]]])


def resource(t):
    starts = t.ints(4, list(range(5)), repeats=False)
    durations = [t.decision([0, 1, 2]) if t.chance(0.1) else t.rng.randint(1, 3) for _ in starts]
    uses = [t.decision([0, 1, 2]) if t.chance(0.1) else t.rng.randint(1, 2) for _ in starts]
    capacity = t.decision([2, 3, 4]) if t.chance(0.2) else t.rng.randint(2, 4)
    t.cumulative(starts, durations, uses, capacity)
    t.optimise([(t.rng.randint(1, 3), item) for item in t.decisions["int"]], "minimize")


def project(t):
    starts = t.ints(4, list(range(6)), repeats=False)
    lengths = [t.rng.randint(1, 2) for _ in starts]
    durations = [
        t.decision([length - t.chance(0.3), length + 1]) if t.chance(0.08) else length for length in lengths
    ]
    for _ in range(t.rng.randint(1, 3)):
        capacity = t.rng.randint(3, 7)
        uses = [
            t.rng.choice((0, 1, capacity // 2, capacity // 2, capacity // 2 + 1, capacity - 1))
            for _ in starts
        ]
        t.cumulative(starts, durations, uses, capacity)
    for early, late in combinations(range(4), 2):
        if t.chance(0.2):
            t.post("int_lin_le", [1, -1], [starts[early], starts[late]], t.chance(0.3) - lengths[early])
    makespan = t.decision(range(9))
    ends = [t.declare("-9..99") for _ in starts]
    for start, duration, end in zip(starts, durations, ends):
        t.post("int_plus", start, duration, end, note=f" :: defines_var({end})")
    t.post("int_max", t.define("int_max", *ends[:2], kind="-9..99"), ends[2], makespan)
    t.goal = f"minimize {makespan}"


def tour(t):
    first = t.rng.randint(0, 1)
    values = list(range(first, first + 4))
    items = t.ints(4, values, values[1:] + values[:1], repeats=False)
    if t.solver == "gecode" and t.chance(0.6):
        t.post("gecode_circuit", first, items)
    else:
        others = list(range(1, 5))
        t.post(
            "inverse_offsets", items, first, t.ints(4, others, others[-1:] + others[:-1], repeats=False), 1
        )
    t.optimise(_prices(t, items, values))


def timed_tour(t):
    """Node 4 ends the tour, and leads back to node 1."""
    values = [1, 2, 3, 4]
    nexts = [*t.ints(3, values, [2, 3, 4], repeats=False), 1]
    if t.solver == "gecode" and t.chance(0.5):
        t.post("gecode_circuit", 1, nexts)
    elif t.chance(0.3):
        t.post("inverse_offsets", nexts, 1, t.ints(4, values, [4, 1, 2, 3], repeats=False), 1)
    else:
        t.post("fzn_all_different_int", nexts if t.chance(0.8) else nexts[:3])
    times = [t.decision(range(top)) for top in (2, 6, 6, 7)]
    sign = t.rng.choice((1, 1, -1))
    for here, index in zip(times, nexts[:3]):
        step = t.define("array_int_element", index, [t.rng.randint(1, 2) for _ in values], kind="1..2")
        there = t.define("array_var_int_element", index, times, kind="0..6")
        name = t.rng.choice(("int_lin_le", "int_lin_le", "int_lin_eq"))
        t.post(name, [sign, sign, -sign], [here, step, there], t.chance(0.2) + 0)
    t.optimise([(1, times[3]), (t.rng.choice((-1, -1, 1)), times[0])])


def automaton(t):
    word = t.ints(5, [1, 2, 3], repeats=False)
    steps = [t.rng.choice((0, 1, 2, 3, 3)) for _ in range(9)]
    t.post(
        f"{t.solver}_regular", word, 3, 3, steps, t.rng.randint(1, 3), t.rng.choice(("1..1", "2..3", "{1,3}"))
    )


def packing(t):
    if t.solver != "gecode":
        bins(t)
    elif t.chance(0.5):
        xs, ys = (t.ints(3, [0, 1, 2], repeats=False) for _ in range(2))
        widths, heights = ([t.rng.randint(1, 2) for _ in xs] for _ in range(2))
        t.post("gecode_nooverlap", xs, widths, ys, heights)
    else:
        first = t.rng.randint(0, 1)
        values = list(range(first, first + 3))
        items = t.ints(5, values, repeats=False)
        loads = [t.declare(f"{t.rng.randint(0, 2)}..{t.rng.randint(3, 7)}") for _ in values]
        t.declarations[-3:] = [line.replace(" :: is_defined_var", "") for line in t.declarations[-3:]]
        t.post("gecode_bin_packing_load", loads, items, [t.rng.randint(1, 3) for _ in items], first)
        t.optimise(_prices(t, items, values) if t.chance(0.5) else list(zip((1, 2, 4), loads)))


REFORMULABLE_SHAPES = (
    priced_values,
    assignment,
    knapsack,
    independent_set,
    functions,
    exactly_one,
    cases,
    if_then_else,
    polynomial,
    switched,
    counted_flags,
    bounded_extremum,
    bins,
    magic_sequence,
    implications,
    crossings,
    small_scopes,
    resource,
    project,
    tour,
    timed_tour,
    automaton,
    packing,
)


def reformulable_case(seed, solver, shape=None):
    """A model and options for "gecode" or "chuffed"."""
    rng = Random(seed)
    text = ModelText(rng, solver)
    shape = shape or rng.choice(REFORMULABLE_SHAPES + SYMMETRIC_SHAPES)
    shape(text)
    # Narrowing would solve much of so small a model.
    disable = rng.choice(((), ("shave",), ("filter", "shave")))
    keep = "optimum" if shape in SYMMETRIC_SHAPES else "solutions"
    model, options = text.model(), Options(level=3, target=solver, disable=disable, keep=keep)
    if rng.random() < 0.3:
        options = options._replace(enable=("partial-sums", "resources"), extract="all")
    return model, options
