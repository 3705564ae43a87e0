"""Random models with interchangeable parts, near misses, and a modeller's own symmetry breaking.

The search's order and direction are random, so that breaking often runs against the modeller's.
"""

from itertools import combinations


def _modellers_order(t, items):
    if t.chance(0.5):
        for pair in t.rng.sample(list(combinations(items, 2)), t.rng.randint(1, 2)):
            t.post("int_le", *t.rng.sample(pair, 2))


def colouring(t):
    values = t.values(t.rng.randint(3, 4))
    items = [t.decision(values[t.chance(0.05) :]) for _ in range(t.rng.randint(4, 5))]
    for pair in combinations(items, 2):
        if t.chance(0.5):
            t.post("int_ne", *pair)
    if t.chance(0.3):
        t.post("fzn_all_different_int", items[:3])
    if t.chance(0.25):
        t.post(t.rng.choice(("int_ne", "int_eq")), items[0], t.rng.choice(values))
    if t.chance(0.2):
        _modellers_order(t, items)
    used = [t.define("array_bool_or", [t.define("int_eq_reif", x, v) for x in items]) for v in values]
    if t.chance(0.3):
        t.decisions["bool"] += used
    if t.chance(0.7):
        t.optimise([(1 + t.chance(0.15), flag) for flag in t.integers_of(used)])
    else:
        t.goal = "satisfy"


def matrix(t):
    width = t.rng.randint(3, 4)
    rows = [[t.decision([0, 1]) for _ in range(width)] for _ in range(3)]
    for row in rows:
        t.post("int_lin_eq", [1] * width, row, 2 - t.chance(0.1))
    for column in zip(*rows):
        t.post("int_lin_le", [1] * 3, column, 2 + t.chance(0.1))
    overlaps = [
        [t.define("int_times", *pair, kind="0..1") for pair in zip(*two)] for two in combinations(rows, 2)
    ]
    if t.chance(0.4):
        _modellers_order(t, t.rng.choice((rows[0], [row[0] for row in rows])))
    if t.solver == "gecode" and t.chance(0.3):
        t.post("array_int_lq", *t.rng.sample(rows, 2))
    t.optimise([(1, product) for products in overlaps for product in products])


def roster(t):
    """No constraint compares two cells. One row may have its values under other names."""
    rows = []
    for _ in range(3):
        names = t.rng.sample([1, 2, 3], 3) if t.chance(0.2) else [1, 2, 3]
        cells = [t.decision([1, 2, 3][t.chance(0.05) :]) for _ in range(2)]
        rows.append([[t.define("int_eq_reif", cell, name) for name in names] for cell in cells])
    for day in zip(*rows):
        for tests in list(zip(*day))[: t.rng.randint(1, 2)]:
            t.post("int_lin_le", [1] * 3, t.integers_of(tests), t.rng.randint(1, 2))
    for first, second in rows[t.chance(0.15) :]:
        t.post("bool_clause", [], [first[1], second[0]])
    t.optimise([(1 + t.chance(0.05), flag) for row in rows for flag in t.integers_of([row[0][1], row[1][0]])])


def like_items(t):
    """A knapsack in which items tie with, and beat, each other."""
    top = t.rng.choice((1, 1, 1, 2))
    items = [t.decision(range(top + 1)) for _ in range(8 - 2 * top)]
    sign = t.rng.choice((1, 1, -1))
    for _ in range(t.rng.randint(1, 2)):
        name = t.rng.choice(("int_lin_le",) * 4 + ("int_lin_eq",))
        t.post(
            name,
            [sign * t.rng.choice((0, 1, 2, 2, 3)) or sign for _ in items],
            items,
            sign * t.rng.randint(3, 7),
        )
    _modellers_order(t, items)
    if t.chance(0.4):
        shown = t.declare("-20..20", " :: output_var")
        t.post(
            "int_lin_eq",
            [1, t.rng.choice((1, -1, 2)), -1],
            [*items[:2], shown],
            0,
            note=f" :: defines_var({shown})",
        )
        t.decisions["int"] += [shown] * t.chance(0.5)
    if t.chance(0.8):
        t.optimise(
            [(t.rng.choice((1, 2, 2, 3, -1)), item) for item in items], "maximize" if sign > 0 else "minimize"
        )
    else:
        t.goal = "satisfy"


def like_tasks(t):
    starts = [t.decision(range(4)) for _ in range(4)]
    durations = [t.rng.choice((1, 2, 2)) for _ in starts]
    end = t.decision(range(7))
    if t.chance(0.5):
        t.cumulative(starts, durations, [t.rng.choice((1, 1, 2)) for _ in starts], 3)
    else:
        for (x, dx), (y, dy) in combinations(list(zip(starts, durations))[:3], 2):
            ways = [
                t.define("int_lin_le_reif", [1, -1], pair, -d) for pair, d in (([x, y], dx), ([y, x], dy))
            ]
            t.post("bool_clause", ways, [])
    for start, duration in zip(starts, durations):
        t.post("int_lin_le", [1, -1], [start, end], -duration)
    _modellers_order(t, starts)
    t.goal = f"minimize {end}"


def long_tasks(t):
    """A horizon with room to shift in."""
    starts = [t.decision(range(low, low + 10)) for low in t.rng.choices((0, 0, 1, 2), k=3)]
    tasks = [(start, t.rng.randint(1, 4)) for start in starts]
    ends = []
    for start, duration in tasks:
        ends.append(t.declare(f"{t.rng.choice((0, 0, 0, 5))}..20"))
        t.post("int_lin_eq", [1, -1], [start, ends[-1]], -duration, note=f" :: defines_var({ends[-1]})")
    durations = [duration for _, duration in tasks]
    style = t.rng.choice(("pairs", "resource", "boxes" if t.solver == "gecode" else "pairs"))
    if style == "resource":
        t.cumulative(starts, durations, [t.rng.randint(1, 2) for _ in starts], 2)
    elif style == "boxes":
        t.post("gecode_nooverlap", starts, durations, [t.decision([0, 1]), 0, 1], [1, t.rng.randint(1, 2), 1])
    for (x, dx), (y, dy) in combinations(tasks, 2) if style == "pairs" else ():
        first = t.define("int_lin_le_reif", [1, -1], [x, y], -dx)
        if t.chance(0.5):
            t.post("bool_clause", [first, t.define("int_lin_le_reif", [1, -1], [y, x], -dy)], [])
        else:
            t.post("bool_clause", [first], [t.define("int_lin_le_reif", [1, -1], [x, y], dy - 1)])
    if t.chance(0.5):
        t.post("int_lin_le", [1, -1], t.rng.sample([*starts, ends[0]], 2), t.rng.randint(-3, 2))
    if t.chance(0.4):
        t.optimise([(t.rng.choice((1, 2, 3, -1)), end) for end in ends], "minimize")
        return
    last = t.define("int_max", *ends[:2], kind="0..20")
    for start, duration in tasks:
        t.post("int_lin_le", [1, -1], [start, last], t.rng.choice((0, 0, 1, -1)) - duration)
    t.goal = f"minimize {last}"


def like_bins(t):
    values = [1, 2, 3]
    items = [t.decision(values) for _ in range(5)]
    weights = [t.rng.choice((1, 2, 2, 3)) for _ in items]
    loads = [t.declare(f"0..{6 - t.chance(0.1)}", " :: output_var") for _ in values]
    style = t.rng.choice(("sums", "packing", "counts", "cardinality") if t.solver == "gecode" else ("sums",))
    if style == "packing":
        t.post("gecode_bin_packing_load", loads, items, weights, 1)
    elif style == "cardinality":
        t.post("gecode_global_cardinality", items, values, loads)
    for value, load in zip(values, loads):
        if style == "counts":
            t.post("gecode_count", items, value, load)
        elif style == "sums":
            flags = t.integers_of([t.define("int_eq_reif", item, value) for item in items])
            t.post("int_lin_eq", [*weights, -1], [*flags, load], 0, note=f" :: defines_var({load})")
    t.decisions["int"] += loads * t.chance(0.3)
    _modellers_order(t, t.rng.choice((loads, items)))
    terms = [(2, t.define("int_max", t.define("int_max", *loads[:2], kind="0..6"), loads[2], kind="0..6"))]
    terms = terms * t.chance(0.3) + [(1, t.define("array_var_int_element", items[0], loads, kind="0..6"))]
    t.optimise(terms)


def soft_constraints(t):
    values = t.values(3)
    items, flags = t.ints(4, values), t.bools(3)
    for flag in flags:
        t.post("int_le_imp", *t.rng.sample([*items, t.rng.choice(values)], 2), flag)
    if t.chance(0.4):
        t.post("bool_clause", flags[: t.chance(0.5)], flags[1:])
    pair = list(dict.fromkeys(t.rng.sample(items, 2)))
    if len(pair) == 2 and not any("int_eq(" in line for line in t.constraints):
        rows = [
            (x, y) for x in values for y in values if t.chance(0.75) or [x, y] == [t.planted[v] for v in pair]
        ]
        t.post(f"{t.solver}_table_int", pair, [cell for row in rows for cell in row])
    terms = [(t.rng.choice((2, 3, 3, -1)), number) for number in t.integers_of(flags)]
    t.optimise(terms + [(t.rng.choice((1, -1)), item) for item in items if t.chance(0.4)], "maximize")


SYMMETRIC_SHAPES = (
    colouring,
    matrix,
    roster,
    like_items,
    like_tasks,
    long_tasks,
    like_bins,
    soft_constraints,
)
