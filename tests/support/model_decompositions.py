"""Global constraints as a compiler decomposes them, to plant in a random model, with near misses."""

from itertools import combinations


def _differ(b, x, y, gap=0):
    if gap == 0 and b.chance(0.4):
        b.require("int_ne", x, y)
    else:
        sign = b.rng.choice((1, 1, -1))
        b.require("int_lin_ne", [sign, -sign], [x, y], sign * gap)


def _distinct_ints(b):
    count, low = b.rng.randint(3, 4), b.rng.choice((1, 1, 0, -2))
    domain = list(range(low, low + count + b.rng.choice((0, 0, 1))))
    return b.ints_planted_at(b.rng.sample(domain, count), domain)


def disequality_clique(b):
    items = _distinct_ints(b)
    step = b.rng.choice((0, 0, 0, 1, -1))
    for (i, x), (j, y) in combinations(enumerate(items), 2):
        if not b.quirk(0.06):
            _differ(b, x, y, step * (j - i) + b.quirk(0.04))
    if b.chance(0.6):
        b.compare_sum([(1, item) for item in b.rng.sample(items, 2) + b.ints(b.chance(0.4))])


def all_different_with_sums(b):
    items = _distinct_ints(b)
    name = b.pick_name("all_different_int", "fzn_all_different_int", "gecode_all_different_int")
    if not b.require(name, items):
        for x, y in combinations(items, 2):
            _differ(b, x, y)
    for _ in range(b.rng.randint(1, 2)):
        cage = b.rng.sample(items, b.rng.randint(2, len(items) - 1)) + b.ints(b.chance(0.4))
        b.compare_sum([(1, item) for item in cage], b.rng.choice(("eq", "eq", "le")))


def quaternary_disequalities(b):
    """A naive Golomb ruler. A mark that two distances share is merged or cancelled, as MiniZinc does."""
    planted = b.rng.choice(([0, 1, 3], [0, 2, 3], [0, 1, 4, 6], [0, 2, 5, 6], [1, 2, 4, 8]))
    if b.room < 20:
        return
    marks = [b.free("int", list(range(value - 1, value + 2)), value) for value in planted]
    for low, high in zip(marks, marks[1:]):
        if b.chance(0.7):
            b.require("int_lin_le", [1, -1], [low, high], -1)
    for (w, x), (y, z) in combinations(combinations(marks, 2), 2):
        weights = {}
        for weight, mark in (1, x), (-1, w), (-1, z), (1, y):
            weights[mark] = weights.get(mark, 0) + weight
        used = [mark for mark in weights if weights[mark]]
        if not b.quirk(0.05):
            b.require("int_lin_ne", [weights[mark] for mark in used], used, 0)


def counting(b):
    domain = list(range(b.rng.choice((0, 1)), b.rng.choice((3, 4))))
    items = b.ints_planted_at([b.rng.choice(domain) for _ in range(b.rng.randint(3, 4))], domain)
    native = b.chance(0.25) and b.pick_name("count", "gecode_count")
    for value in b.part_of(domain):
        scope = b.part_of(items) if b.quirk(0.15) else items
        count = b.value(tuple(scope)).count(value)
        if native:
            b.define(native, scope, value, bounds=(0, len(scope)))
            continue
        flags = [b.define("int_eq_reif", item, value) for item in scope]
        if b.reads("bool_sum_eq") and b.chance(0.4):
            b.require(b.pick_name("bool_sum_eq", "bool_sum_le", "bool_sum_ge"), flags, count)
            continue
        sign = b.rng.choice((1, 1, -1))
        terms = [(sign, b.define("bool2int", flag)) for flag in flags]
        if b.chance(0.2):
            b.define_sum(terms)
        else:
            b.compare_sum(terms, b.rng.choice(("eq", "le")), b.post if b.quirk(0.2) else b.require)
    if b.chance(0.4):
        b.compare_sum([(1, item) for item in b.part_of(items)])


def pairwise_scheduling(b):
    durations = [
        b.rng.choice((1, 1, 2, 2, 0) if b.quirk(0.3) else (1, 2)) for _ in range(b.rng.choice((3, 4, 4)))
    ]
    planted = [sum(durations[:task]) for task in range(len(durations))]
    if b.room < 20:
        return
    horizon = planted[-1] + b.rng.randint(1, 2)
    starts = [b.free("int", list(range(horizon)), start) for start in planted]
    half = b.chance(0.5)
    for first, second in combinations(range(len(starts)), 2):
        before = []
        for i, j in (first, second), (second, first):
            args = [1, -1], [starts[i], starts[j]], -durations[i] + b.quirk(0.05)
            before.append(b.imply("int_lin_le", *args) if half else b.define("int_lin_le_reif", *args))
        _clause(b, before, [])


def _clause(b, positive, negative):
    if negative or not b.reads("array_bool_or") or b.chance(0.5):
        b.require("bool_clause", positive, negative)
    else:
        b.require("array_bool_or", positive, True)


def _order(b, x, y, strict):
    if isinstance(b.value(x), bool):
        return ("bool_lt", x, y) if strict else ("bool_clause", [y], [x])
    return "int_lin_le", [1, -1], [x, y], -strict


def _lex_by_implications(b, xs, ys, strict):
    """MiniZinc 2.6: a free Boolean for each position says that the order holds from there on."""
    guard = []
    for place, (x, y) in enumerate(zip(xs, ys), 1):
        name, *args = _order(b, x, y, strict=False)
        if name == "bool_clause":
            b.require(name, [y], [x, *guard])
        else:
            b.require(name + "_imp" * len(guard), *args, *guard)
        options = [b.imply(*_order(b, x, y, strict=True))]
        rest = []
        if place < len(xs) or not strict:
            needed = b.value(tuple(xs[:place])) == b.value(tuple(ys[:place]))
            marks = ("output_var",) if b.quirk(0.1) else ("var_is_introduced",)
            rest = [b.declare("bool", needed, annotations=marks, share=b.quirk(0.1))]
        _clause(b, rest + options, guard)
        guard = rest


def _lex_by_definitions(b, xs, ys, strict):
    """MiniZinc 2.10: x <= y and (x < y or the rest), nested."""

    def reify(x, y, strictly):
        name, *args = _order(b, x, y, strictly)
        return b.define(f"{name}_reif", *args)

    rest = reify(xs[-1], ys[-1], strict)
    for x, y in zip(xs[-2:0:-1], ys[-2:0:-1]):
        either = b.define("bool_clause_reif", [rest, reify(x, y, True)], [])
        rest = b.define("array_bool_and", [reify(x, y, False), either])
    b.require(*_order(b, xs[0], ys[0], False))
    b.require("bool_clause", [rest, reify(xs[0], ys[0], True)], [])


def lex_chain(b):
    kind, length = b.rng.choice(("int", "int", "bool")), b.rng.choice((2, 3, 3, 3, 4))
    if kind == "int" and b.chance(0.8):
        domain = [0, 1, 2] if length < 4 and b.chance(0.4) else [0, 1]
        items = b.ints_planted_at([b.rng.choice(domain) for _ in range(2 * length)], domain)
    else:
        items = b.some(kind, 2 * length)
    xs, ys = sorted((items[:length], items[length:]), key=lambda row: b.value(tuple(row)))
    strict = b.value(tuple(xs)) != b.value(tuple(ys)) and b.chance(0.4)
    name = f"array_{kind}_{'lt' if strict else 'lq'}"
    if b.chance(0.25) and b.require(b.pick_name(name, f"gecode_{name}"), xs, ys[: length - b.quirk(0.2)]):
        return
    if b.reads("bool_lt_imp") and b.chance(0.6):
        _lex_by_implications(b, xs, ys, strict)
    else:
        _lex_by_definitions(b, xs, ys, strict)


def exclusion_clique(b):
    """At most one of some literals, as binary clauses."""
    flags = b.bools(b.rng.randint(4, 5))
    chosen = b.rng.randrange(len(flags) + 1)
    signed = [(flag, b.value(flag) != (place == chosen)) for place, flag in enumerate(flags)]
    for pair in combinations(signed, 2):
        if not b.quirk(0.06):
            _clause(b, [flag for flag, sign in pair if sign], [flag for flag, sign in pair if not sign])


def _hidden_literal(b, value):
    marks = ("output_var",) if b.quirk(0.05) else ("var_is_introduced",)
    return b.declare("bool", value, annotations=marks, share=b.quirk(0.05))


def shortened_lex_chain(b):
    """After the first place, some have a constant on one side, or one variable on both."""
    x, y = b.bools(2)
    b.add("bool_clause", [[y], [x]])
    guard = _hidden_literal(b, False)
    b.add("bool_clause", [[guard, b.define("bool_lt_reif", x, y)], []])
    for _ in range(b.rng.randint(2, 3)):
        (x, y), rest, form = b.bools(2), _hidden_literal(b, False), b.rng.randrange(4)
        if form == 0:
            b.add("bool_clause", [[b.define("bool_le_reif", x, y)], [guard]])
        elif form == 1:
            b.add("bool_clause", [[y], [guard]])
        either = [b.define("bool_lt_reif", x, y)] if form == 0 else [y] if form == 2 else []
        b.add("bool_clause", [[rest, *either], [guard]])
        guard = rest
    x, y = b.bools(2)
    b.add("bool_clause", [[y], [x, guard]])


def inverse_channel(b):
    """x[i] = j <-> y[j] = i, with a literal for each pair."""
    first, other = b.rng.choice((0, 1, 1)), b.rng.choice((0, 1, 2))
    order = b.rng.sample(range(4), 4)
    # Free of the builder's size limit: the two arrays have only 24 solutions together.
    room = b.room
    xs = [b.free("int", list(range(other, other + 4 + b.quirk(0.05))), other + j) for j in order]
    ys = [b.free("int", list(range(first, first + 4)), first + order.index(j)) for j in range(4)]
    b.room = room / 24
    for i, x in enumerate(xs):
        for j, y in enumerate(ys):
            literal = _hidden_literal(b, order[i] == j)
            b.add("int_eq_reif", [x, other + j, literal])
            if not b.quirk(0.02):
                b.add("int_eq_reif", [y, first + i, literal])


def table_as_elements(b):
    """A hidden row number, and an element constraint for each column."""
    rows = b.rng.randint(2, 5)
    index = b.free("int", list(range(1 - b.quirk(0.2), rows + 1)))
    if not b.quirk(0.2):
        index.annotations = ("var_is_introduced",)
        b.pool["int"].remove(index)
    for _ in range(b.rng.randint(2, 3)):
        b.define("array_int_element", index, [b.rng.randint(-1, 2) for _ in range(rows)])


DECOMPOSITION_PATTERNS = {
    disequality_clique: 1.5,
    all_different_with_sums: 1.5,
    quaternary_disequalities: 1,
    counting: 1.5,
    pairwise_scheduling: 1.5,
    lex_chain: 2.5,
    shortened_lex_chain: 1,
    inverse_channel: 0.3,
    exclusion_clique: 1,
    table_as_elements: 0.7,
}
