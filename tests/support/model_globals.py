"""Global, set, float and unknown constraints for random models, and their predicate declarations."""

import math
import re

from fznopt.flatzinc.model import FloatSet, IntSet, Variable

_PARAMETERS = {
    "V": "array [int] of var int",
    "B": "array [int] of var bool",
    "P": "array [int] of int",
    "v": "var int",
    "b": "var bool",
    "p": "int",
    "s": "set of int",
}
_SIGNATURES = {
    "all_different_int": "V",
    "global_cardinality": "VPV",
    "global_cardinality_closed": "VPV",
    "global_cardinality_low_up": "VPPP",
    "global_cardinality_low_up_closed": "VPPP",
    "count": "Vvv",
    "count_eq_(?:reif|imp)": "Vvvb",
    "(?:at_least|at_most|exactly)_int": "pVp",
    "all_different_int_imp": "Vb",
    "int_element": "vpVv",
    "bool_element": "vpBb",
    "int_element2d": "vvVssv",
    "bool_element2d": "vvBssb",
    "table_int": "VP",
    "regular": "VppPps",
    "inverse_offsets": "VpVp",
    "circuit": "pV",
    "cumulatives": "VVVv",
    "cumulative_vars": "VVVv",
    "nooverlap": "VVVV",
    "bin_packing_load": "VVPp",
    "schedule_unary": "VP",
    "disjunctive_strict": "VP",
    "array_int_m..imum": "vV",
    "array_int_l[tq]": "VV",
    "array_bool_l[tq]": "BB",
    "bool_sum_..": "Bv",
    "int_.._imp": "vvb",
    "int_lin_.._imp": "PVpb",
    "bool_.._imp": "bbb",
    "mystery": "Vv",
    "mystery_flag": "vb",
}
_DECLARED = re.compile("(?:fzn_|gecode_|chuffed_)?(?:" + "|".join(f"({name})" for name in _SIGNATURES) + ")")
_CODES = list(_SIGNATURES.values())


def declare_predicates(model):
    for constraint in model.constraints:
        if match := _DECLARED.fullmatch(constraint.name):
            codes = _CODES[match.lastindex - 1]
            model.predicates[constraint.name] = ",".join(
                f"{_PARAMETERS[c]}: x{i}" for i, c in enumerate(codes)
            )


def cardinality(b):
    items = b.ints(b.rng.randint(2, 4))
    planted = b.value(tuple(items))
    cover = b.part_of(sorted({*planted, 1}), least=1)
    counts = [planted.count(value) for value in cover]
    closed = b.rng.choice(("", "", "_closed"))
    if b.chance(0.5):
        name = f"global_cardinality_low_up{closed}"
        lows = [max(0, count - b.rng.randint(0, 1)) for count in counts]
        highs = [count + b.rng.randint(0, 1) for count in counts]
        b.require(b.pick_name(name, f"fzn_{name}" if b.dialect == "any" else name), items, cover, lows, highs)
    elif b.reads("gecode_global_cardinality"):
        if b.chance(0.5):
            counts = [b.declare("int", n, (0, len(items)), IntSet((0, len(items)))) for n in counts]
        name = f"global_cardinality{closed}"
        b.require(b.pick_name(f"gecode_{name}", f"fzn_{name}"), items, cover, counts)
    b.compare_sum([(1, item) for item in b.part_of(items)])


def table(b):
    items = b.ints(b.rng.randint(2, 3))
    rows = [[b.rng.randint(*b.bounds(item)) for item in items] for _ in range(b.rng.randint(1, 7))]
    rows.insert(b.rng.randint(0, len(rows)), b.value(tuple(items)))
    name = b.pick_name("gecode_table_int", "chuffed_table_int", *["fzn_table_int"] * (b.dialect == "any"))
    b.require(name, items, [cell for row in rows for cell in row])
    if b.chance(0.3):
        b.require("int_eq", *items[:2])


def regular(b):
    word = b.ints_planted_at([b.rng.randint(1, 2) for _ in range(3)], [1, 2])
    steps = [b.rng.choice((0, 1, 2, 2, 3, 3)) for _ in range(6)]
    b.require(b.pick_name("gecode_regular", "chuffed_regular"), word, 3, 2, steps, 1, IntSet((2, 3)))


def permutation(b):
    base = b.rng.randint(0, 1)
    domain = list(range(base, base + 3))
    forward = b.ints_planted_at([base + 1, base + 2, base], domain)
    if b.chance(0.5):
        b.require("gecode_circuit", base, forward)
    else:
        backward = b.ints_planted_at([base + 2, base, base + 1], domain)
        b.require(b.pick_name("inverse_offsets", "gecode_inverse_offsets"), forward, base, backward, base)


def resources(b):
    starts = b.ints_planted_at(b.rng.sample((0, 2, 4), 3), list(range(5)))
    durations = [b.rng.choice((0, 1, 1, 2, 2)) for _ in starts]
    if b.chance(0.5):
        b.require(b.pick_name("gecode_schedule_unary", "chuffed_disjunctive_strict"), starts, durations)
    else:
        uses = [b.rng.randint(1, 2) for _ in starts]
        b.require(b.pick_name("cumulatives", "chuffed_cumulative_vars"), starts, durations, uses, 2)


def shifted_elements(b):
    """Gecode 6.4's elements, with an index that starts anywhere or with two."""
    kind, indices = b.rng.choice(("int", "int", "bool")), b.ints(b.rng.randint(1, 2))
    if b.chance(0.3):
        indices[0] = b.define_sum([(b.rng.choice((1, 1, -1, 2)), indices[0])], b.rng.randint(-2, 2)) or 0
    ranges = [(b.value(i) - b.rng.randint(0, 2), b.value(i) + b.rng.randint(0, 1)) for i in indices]
    if any(abs(end) > 1000 for ends in ranges for end in ends):
        return
    size = math.prod(high - low + 1 for low, high in ranges)
    for _ in range(1 + b.chance(0.3)):
        items = [b.rng.randint(-2, 4) if kind == "int" else b.chance(0.5) for _ in range(size)]
        for place in b.rng.sample(range(size), min(size, b.rng.choice((0, 0, 2, 3)))):
            (items[place],) = b.some(kind, 1)
        if len(indices) == 1:
            b.define(f"gecode_{kind}_element", indices[0], ranges[0][0], items)
        else:
            b.define(f"gecode_{kind}_element2d", *indices, items, *map(IntSet, ranges))


def occurrences(b):
    items = b.ints(b.rng.randint(2, 4))
    for _ in range(b.rng.randint(1, 2)):
        value = b.value(b.rng.choice(items))
        times = b.value(tuple(items)).count(value) + b.rng.choice((0, 0, 0, -1, 1, 4, -3))
        b.require(b.pick_name("fzn_at_least_int", "fzn_at_most_int", "fzn_exactly_int"), times, items, value)
    b.compare_sum([(1, item) for item in b.part_of(items)])


def reified_globals(b):
    items, (flag,) = b.ints(b.rng.randint(2, 3)), b.bools(1)
    b.require(b.pick_name("fzn_count_eq_reif", "fzn_count_eq_imp"), items, *b.ints(2), flag)
    if b.dialect in ("any", "chuffed") and isinstance(flag, Variable):
        b.require("fzn_all_different_int_imp", items, flag)
    if b.dialect == "any":
        b.require("array_var_int_element_imp", *b.ints(1), items, *b.ints(1), flag)


def unknown_predicate(b):
    if b.dialect == "any":
        b.require("mystery", b.ints(b.rng.randint(1, 3)), *b.ints(1))
        b.require("mystery_flag", *b.ints(1), *b.bools(1))


def sets(b):
    if not b.reads("set_card") or b.room < 8:
        return
    subsets = [frozenset(some) for some in ((), (1,), (2,), (1, 2))]
    first, second = (b.free("set", subsets, domain=IntSet((1, 2))) for _ in range(2))
    combined = b.define(
        b.rng.choice(("set_union", "set_intersect", "set_diff", "set_symdiff")), first, second
    )
    combined.domain = IntSet((1, 2))
    b.define("set_card", combined, bounds=(0, 2))
    b.post("set_in", *b.ints(1), first)
    b.post(b.rng.choice(("set_subset", "set_eq", "set_ne")), first, second)


def floats(b):
    if b.dialect != "any" or b.huge:
        return
    x, y = (b.define("int2float", item) for item in b.ints(2))
    total = b.define(b.rng.choice(("float_plus", "float_times", "float_max")), x, y)
    if b.chance(0.5):
        total.domain = FloatSet((b.value(total) - 1.5, b.value(total) + 2.0))
    b.post("float_lin_le", [0.5, -1.0], [total, x], b.rng.randint(-2, 4) / 2)


def _set_tree(b, name, operands):
    while len(operands) > 1:
        result = b.define(name, operands.pop(), operands.pop())
        result.domain = IntSet.of(b.value(result)) if b.chance(0.1) else IntSet((1, 2))
        operands.insert(b.rng.randint(0, len(operands)), result)
    return operands[0]


def overlapping_sets(b):
    if not b.reads("set_card") or b.room < 64:
        return
    subsets = [frozenset(some) for some in ((), (1,), (2,), (1, 2))]
    pool = [b.free("set", subsets, domain=IntSet((1, 2))) for _ in range(3)] + [IntSet((1, 1))]
    name = b.rng.choice(("set_union", "set_union", "set_intersect", "set_intersect", "set_diff"))
    results = [_set_tree(b, name, b.part_of(pool)) for _ in range(b.rng.randint(2, 3))]
    for result in results:
        if b.chance(0.7):
            b.define("set_card", result, bounds=(0, 2))
    pair = b.rng.sample(results + pool[:1], 2)
    for _ in range(b.rng.randint(0, 3)):
        b.post(b.rng.choice(("set_subset", "set_superset", "set_eq", "set_ne")), *b.rng.sample(pair, 2))


def repeated_floats(b):
    if b.dialect != "any" or b.huge:
        return
    pair, terms = b.ints(2), []
    for _ in range(b.rng.randint(2, 3)):
        x, y = (b.define("int2float", item) for item in b.rng.sample(pair, 2))
        term = b.define(b.rng.choice(("float_plus", "float_plus", "float_times", "float_minus")), x, y)
        if b.chance(0.3):
            sign, half = b.rng.choice((1.0, -1.0)), b.result("float", b.value(term) / 2 + 1)
            b.add("float_lin_eq", ([0.5 * sign, -sign], [term, half], -sign), half)
            term = half
        for variable in x, term:
            if b.chance(0.3):
                variable.domain = FloatSet((b.value(variable) - b.rng.choice((0.5, 99.0)), 99.0))
        terms.append(term)
    for _ in range(b.rng.randint(0, 3)):
        relation, sign = b.rng.choice(("eq", "ne", "le", "lt")), b.rng.choice((1.0, -1.0))
        if b.chance(0.5):
            b.post(f"float_{relation}", *b.rng.sample([terms[0], b.rng.choice((x, terms[1]))], 2))
        else:
            b.post(f"float_lin_{relation}", [sign, -sign], [terms[0], x], b.rng.choice((0.0, sign)))


GLOBAL_PATTERNS = {
    cardinality: 1.5,
    table: 1,
    shifted_elements: 2,
    occurrences: 0.7,
    reified_globals: 0.4,
    regular: 0.4,
    permutation: 0.4,
    resources: 0.4,
    unknown_predicate: 1.5,
    sets: 0.5,
    floats: 0.5,
    overlapping_sets: 0.8,
    repeated_floats: 0.8,
}
