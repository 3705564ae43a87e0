"""Structure to plant in a random model: each function gives some pass something to find."""

from itertools import combinations

from fznopt.flatzinc.model import IntSet

COMPARISONS = ("eq", "ne", "le", "lt")


def _known(results):
    return [result for result in results if result is not None]


def _sum_users(b, shared, others):
    """Sums that hold most of `shared`, negated or scaled, and sometimes one of the others."""
    for _ in range(b.rng.randint(2, 4)):
        scale = 1 if b.huge else b.rng.choice((1, 1, 1, 1, -1, -1, 2, -2, 3))
        terms = [(scale * weight, item) for weight, item in b.part_of(shared)]
        terms += [(b.weight(), item) for item in others if b.chance(0.5)]
        b.rng.shuffle(terms)
        if b.chance(0.3):
            b.define_sum(terms, b.rng.choice((0, 0, 1, -3)))
        else:
            b.compare_sum(terms)


def overlapping_sums(b):
    items = b.ints(b.rng.randint(3, 6))
    split = b.rng.randint(2, len(items))
    _sum_users(b, [(b.weight(), item) for item in items[:split]], items[split:])


def nested_sums(b):
    items = b.ints(4)
    for _ in range(b.rng.randint(2, 4)):
        if b.chance(0.4):
            items += _known([b.define("int_plus", *b.rng.sample(items, 2))])
        else:
            items += _known([b.define_sum([(b.weight(), x) for x in b.rng.sample(items, 2)])])
    for _ in range(2):
        b.compare_sum([(b.weight(), item) for item in [items[-1], *b.rng.sample(items, 2)]])


def boolean_sums(b):
    flags = b.bools(b.rng.randint(3, 6))
    shared = [(b.rng.choice((1, 1, 1, 2, -1)), b.define("bool2int", flag)) for flag in flags]
    _sum_users(b, shared, b.ints(b.rng.randint(0, 1)))
    if b.chance(0.5):
        some, (right,) = b.part_of(flags), b.ints(1)
        right = right if b.chance(0.5) else sum(b.value(tuple(some)))
        b.require(b.pick_name("bool_sum_eq", "bool_sum_le", "bool_sum_ge"), some, right)
        b.require(
            b.pick_name("bool_lin_eq", "bool_lin_le"), [b.rng.choice((1, 2, -1)) for _ in some], some, right
        )


def scalar_products(b):
    """Two rows of 0/1 variables, as in a block design."""
    width = b.rng.randint(2, 4)
    rows = [b.ints_planted_at([b.rng.randint(0, 1) for _ in range(width)], [0, 1]) for _ in range(2)]
    products = _known(b.define("int_times", x, y) for x, y in zip(*rows))
    for row in filter(None, (*rows, products)):
        b.compare_sum([(1, item) for item in row], "eq", b.require)


def _connective(b, positive, negative):
    kind = b.rng.choice(("clause", "clause", "and", "or", "xor"))
    if kind == "clause" or not b.reads(f"array_bool_{kind}"):
        if b.chance(0.25):
            positive, negative = negative, positive
        b.post("bool_clause", positive, negative)
        return
    if b.chance(0.3):
        positive, negative = negative, positive
    literals = positive + [b.define("bool_not", flag) for flag in negative]
    if kind == "xor":
        b.require("array_bool_xor", literals + ([] if b.true("array_bool_xor", [literals]) else [True]))
    elif b.reads(f"array_bool_{kind}_imp") and b.chance(0.15):
        b.imply(f"array_bool_{kind}", literals)
    else:
        b.define(f"array_bool_{kind}", literals)


def overlapping_connectives(b):
    signed = [(flag, b.chance(0.7)) for flag in b.bools(b.rng.randint(3, 6))]
    for _ in range(b.rng.randint(2, 5)):
        some = b.part_of(signed) + [(flag, b.chance(0.5)) for flag in b.bools(b.rng.randint(0, 1))]
        _connective(b, [flag for flag, sign in some if sign], [flag for flag, sign in some if not sign])


def operator_trees(b):
    """One associative operator over overlapping operands, bracketed in different ways."""
    kind, name = b.rng.choice(
        [("int", f"int_{name}") for name in ("times", "times", "min", "max")]
        + [("bool", f"bool_{name}") for name in ("and", "or", "xor", "xor", "eq_reif")]
    )
    operands = b.some(kind, b.rng.randint(3, 4))
    whole = {"int_min": "array_int_minimum", "int_max": "array_int_maximum"}.get(name)
    for _ in range(b.rng.randint(2, 3)):
        some = b.part_of(operands) + b.rng.sample(operands, b.chance(0.25))
        if whole and b.chance(0.5):
            b.define(b.pick_name(whole, f"chuffed_{whole}"), some)
            continue
        while len(some) > 1 and None not in some:
            some.insert(b.rng.randint(0, len(some) - 2), b.define(name, some.pop(), some.pop()))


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
        b.rng.choice((1, 1, 2, 2, 0) if b.quirk(0.3) else (1, 2)) for _ in range(b.rng.randint(3, 4))
    ]
    planted = [sum(durations[:task]) for task in range(len(durations))]
    starts = b.ints_planted_at(planted, list(range(planted[-1] + b.rng.randint(1, 2))))
    half = b.chance(0.5)
    for first, second in combinations(range(len(starts)), 2):
        before = []
        for i, j in (first, second), (second, first):
            args = [1, -1], [starts[i], starts[j]], -durations[i] + b.quirk(0.05)
            before.append(b.imply("int_lin_le", *args) if half else b.define("int_lin_le_reif", *args))
        _use_in_clause(b, before, [])


def _use_in_clause(b, positive, negative):
    """A clause that is the only intended user of its positive literals."""
    if not b.quirk(0.1):
        b.loose[:] = [item for item in b.loose if item not in positive]
        b.one_way[:] = [item for item in b.one_way if item not in positive]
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
        _use_in_clause(b, rest + options, guard)
        guard = rest


def _lex_by_definitions(b, xs, ys, strict):
    """MiniZinc 2.10: x <= y and (x < y or the rest), nested."""

    def reify(x, y, strictly):
        name, *args = _order(b, x, y, strictly)
        return b.define(f"{name}_reif", *args)

    before = list(b.loose)
    rest = reify(xs[-1], ys[-1], strict)
    for x, y in zip(xs[-2:0:-1], ys[-2:0:-1]):
        either = b.define("bool_clause_reif", [rest, reify(x, y, True)], [])
        rest = b.define("array_bool_and", [reify(x, y, False), either])
    b.require(*_order(b, xs[0], ys[0], False))
    b.require("bool_clause", [rest, reify(xs[0], ys[0], True)], [])
    if not b.quirk(0.2):
        b.loose[:] = before


def lex_chain(b):
    kind, length = b.rng.choice(("int", "int", "bool")), b.rng.randint(2, 4)
    if kind == "int" and b.chance(0.6):
        items = b.ints_planted_at([b.rng.randint(0, 1) for _ in range(2 * length)], [0, 1])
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


def repeated_reifications(b):
    """One comparison in many spellings: swapped, negated, scaled, off by one."""
    x, y = b.ints(2)
    for _ in range(b.rng.randint(2, 5)):
        pair = b.rng.sample([x, y], 2)
        if b.chance(0.5):
            b.post(f"int_{b.rng.choice(COMPARISONS)}", *pair)
        else:
            scale = b.rng.choice((1, 1, -1, 2, -2, 3))
            name = f"int_lin_{b.rng.choice(COMPARISONS[:3])}"
            b.post(name, [scale, -scale], pair, b.rng.choice((0, 0, -1, -scale, 1)))


def unary_tests(b):
    """Several tests of one variable against constants."""
    (x,) = b.ints(1)
    for _ in range(b.rng.randint(2, 4)):
        near = b.around(b.value(x))
        if b.chance(0.3):
            b.post("set_in", x, near if b.chance(0.7) else IntSet(near.bounds[:2]))
        else:
            b.post(f"int_{b.rng.choice(COMPARISONS)}", *b.rng.sample([x, b.rng.choice(near.bounds)], 2))


def _element(b, index):
    kind, variable = b.rng.choice(("int", "int", "bool")), b.chance(0.5)
    size = b.rng.randint(1, 4)
    constants = [b.rng.randint(-2, 4) if kind == "int" else b.chance(0.5) for _ in range(size)]
    items = b.some(kind, size) if variable else constants
    results = [
        b.define(f"array_{'var_' * variable}{kind}_element", index, items) for _ in range(1 + b.chance(0.3))
    ]
    return results[0] if kind == "int" else None


def function_chain(b):
    """Unary and binary functions, partial ones too, each fed by the one before."""
    (current,) = b.ints(1)
    for _ in range(b.rng.randint(2, 5)):
        name = b.rng.choice(("abs", "times", "div", "mod", "pow", "min", "max", "plus", "element", "shift"))
        other = b.rng.choice((b.rng.choice((-3, -2, -1, 0, 1, 2, 2, 3)), current, *b.ints(1)))
        if name == "element":
            result = _element(b, current if b.chance(0.5) else b.define_sum([(1, current)], 1) or 1)
        elif name == "shift":
            result = b.define_sum([(b.weight(), current)], b.rng.randint(-2, 2))
        else:
            inputs = [current] if name == "abs" else b.rng.sample([current, other], 2)
            result = b.define(f"int_{name}", *inputs)
            if b.chance(0.2):
                b.define(f"int_{name}", *b.rng.sample(inputs, len(inputs)))
        current = current if result is None else result


def cyclic_definitions(b):
    x, y = b.ints(2)
    z = b.define_sum([(1, x), (1, y)])
    if z is not None:
        b.add("int_lin_eq", ([1, -1, -1], [z, y, x], 0), defines=x)
    p, q = b.bools(2)
    both = b.define("array_bool_and", [p, q])
    (other,) = b.bools(1)
    if b.true("bool_clause_reif", ([both, other], [], p)):
        b.add("bool_clause_reif", ([both, other], [], p), defines=p)


def small_constraint(b):
    kind = b.rng.choice(("int", "bool"))
    if b.chance(0.15):
        b.require(*b.rng.choice((("bool_not", *b.bools(2)), ("bool2int", *b.bools(1), *b.ints(1)))))
    elif b.dialect in ("any", "gecode") and b.quirk(0.15):
        b.define(b.rng.choice(("array_bool_and", "array_bool_or")), b.bools(b.rng.randint(0, 1)))
        b.post("int_lin_le", [], [], b.rng.randint(-1, 1))
        b.post("bool_clause", b.bools(b.rng.randint(0, 1)), [])
    else:
        comparison = b.rng.choice(COMPARISONS if kind == "int" else ("eq", "le", "lt"))
        b.post(f"{kind}_{comparison}", *b.some(kind, 2))


PATTERNS = {
    overlapping_sums: 4,
    nested_sums: 2,
    boolean_sums: 2,
    scalar_products: 1,
    overlapping_connectives: 3,
    operator_trees: 3,
    disequality_clique: 1.5,
    all_different_with_sums: 1.5,
    quaternary_disequalities: 1,
    counting: 1.5,
    pairwise_scheduling: 1,
    lex_chain: 1.5,
    repeated_reifications: 2,
    unary_tests: 1.5,
    function_chain: 3,
    cyclic_definitions: 1,
    small_constraint: 2,
}
