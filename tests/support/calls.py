"""Every predicate that the embedded solvers take, on small domains with holes and negative values."""

# x: integer, u: non-negative integer, w: wide integer, p: place in an array, b: Boolean, s: set variable,
# n: constant, k: non-negative constant, t: constant Boolean, d: constant set. Capitals are arrays, of one
# length in a constraint; anything else is written as it stands.
_CONDITIONS = {
    "int_eq int_ne int_le int_lt": "x x",
    "int_lin_eq int_lin_ne int_lin_le": "N X n",
    "bool_eq bool_le bool_lt": "b b",
    "bool_clause": "B B",
    "set_in": "x d",
    "set_eq set_ne set_subset set_superset set_le set_lt": "s s",
    "gecode_table_int": "X ROWS",
    "gecode_member_int": "X x",
    "fzn_all_different_int": "X",
    "gecode_count": "X x u",
    "array_var_int_element": "p X x",
}
_OTHERS = {
    "int_plus int_min int_max int_mod": "x x x",
    "int_times int_div int_pow": "x x w",
    "int_abs": "x x",
    "bool_and bool_or bool_xor": "b b b",
    "array_bool_and array_bool_or": "B b",
    "array_bool_xor": "B",
    "array_bool_xor_reif array_bool_xor_imp array_bool_and_imp array_bool_or_imp": "B b",
    "bool_lin_eq": "N B x",
    "bool_lin_le": "N B n",
    "bool_sum_eq bool_sum_le bool_sum_ge": "B u",
    "array_int_maximum array_int_minimum fzn_nvalue": "x X",
    "array_int_element": "p N x",
    "gecode_int_element": "u 0 X x",
    "gecode_int_element2d": "u u [-3,4,0,1,2,5] 0..1 1..3 x",
    "array_bool_element": "p T b",
    "array_var_bool_element": "p B b",
    "array_set_element": "p D s",
    "array_var_set_element": "p S s",
    "set_union set_intersect set_diff set_symdiff": "s s s",
    "set_card": "s u",
    "among": "u X d",
    "fzn_all_equal_int fzn_increasing_int fzn_decreasing_int": "X",
    "chuffed_seq_precede": "U",
    "gecode_precede": "U 1 2",
    "chuffed_value_precede": "2 1 U",
    "gecode_maximum_arg_int gecode_minimum_arg_int": "X u",
    "gecode_maximum_arg_int_offset": "X 1 p",
    "array_int_lq array_int_lt": "X X",
    "fzn_lex_less_bool fzn_lex_lesseq_bool": "B B",
    "fzn_global_cardinality fzn_global_cardinality_closed": "U K U",
    "fzn_global_cardinality_low_up fzn_global_cardinality_low_up_closed": "U K LOWS HIGHS",
    "gecode_regular": "P 3 2 MOVES 1 {1,3}",
    "inverse_offsets": "P 1 P 1",
    "fzn_inverse": "P P",
    "gecode_circuit": "1 P",
    "chuffed_circuit chuffed_subcircuit": "P 1",
    "gecode_bin_packing_load": "U P K 1",
    "cumulatives": "X K K u",
    "chuffed_cumulative_vars": "X U U u",
    "fzn_cumulative": "U X X x",
    "fzn_disjunctive fzn_disjunctive_strict": "X U",
    "gecode_schedule_unary": "X K",
    "gecode_nooverlap": "X K X K",
    "fzn_nooverlap": "U X U U",
    "fzn_disjunctive": "U X",
}
CALLS = [
    *((name, shape) for names, shape in _OTHERS.items() for name in names.split()),
    *(
        (name + suffix, shape + (" b" if suffix else ""))
        for names, shape in [*_CONDITIONS.items(), ("set_in", "x s"), ("int_lin_eq int_lin_le", "N F n")]
        for name in names.split()
        for suffix in ("", "_reif", "_imp")
    ),
]


def braces(values):
    return "{" + ",".join(map(str, sorted(values))) + "}"


class Draw:
    """One random call. Variables get narrower as they multiply, and some are repeated or constant."""

    def __init__(self, rng, shape):
        self.rng, self.declarations, self.pools, self.room = rng, [], {}, 1500
        arrays = sum(word in "XUPS" for word in shape.split())
        self.length = rng.randint(1, 8 if "F" in shape.split() else 5 if arrays < 2 else 3)
        self.args = [self.argument(word) for word in shape.split()]

    def some(self, values):
        most = max(2, min(len(values), self.room // 20, 14 if len(values) > 20 else 5))
        if self.rng.random() < 0.4:
            start = self.rng.randrange(max(1, len(values) - most + 1))
            return values[start : start + most]
        return self.rng.sample(values, min(len(values), self.rng.randint(2, most)))

    def variable(self, letter, domain, size):
        pool = self.pools.setdefault(letter, [])
        if pool and self.rng.random() < (0.1 if self.room else 0.8):
            return self.rng.choice(pool)
        self.room //= size
        pool.append(f"{letter}{len(pool)}")
        shown = " :: output_var" if self.rng.random() < 0.85 else ""
        self.declarations.append(f"var {domain}: {pool[-1]}{shown};")
        return pool[-1]

    def argument(self, word):
        rng = self.rng
        ranges = {"x": range(-4, 6), "u": range(5), "w": range(-30, 30), "p": range(self.length + 2)}
        if word in ranges:
            if rng.random() < 0.1:
                return rng.choice(ranges[word])
            values = range(-30, 30) if word == "w" and rng.random() < 0.5 else self.some(ranges[word])
            if word == "p" and rng.random() < 0.6:
                values = range(1, self.length + 1)
            return self.variable(word, braces(values), min(len(values), 3 if word == "p" else 5))
        if word == "b" and rng.random() < 0.9:
            return self.variable("b", "bool", 2)
        if word == "f":
            return self.variable("f", "0..1", 2)
        if word == "s" and rng.random() < 0.85:
            return self.variable("s", "set of " + braces(rng.sample(range(-1, 3), rng.randint(1, 3))), 8)
        if word in "sd":
            return braces(rng.sample(range(-2, 4), rng.randint(0, 3)))
        if word in "bt":
            return rng.choice(("true", "false"))
        if word in "nk":
            return rng.choice((-7, -3, -2, -1, -1, 0, 1, 1, 1, 2, 5)) if word == "n" else rng.randint(0, 3)
        numbers = {
            "ROWS": (range(-2, 3), self.length * rng.randint(1, 40)),
            "MOVES": (range(4), 6),
            "LOWS": ((-1, 0, 0, 0, 1, 2), self.length),
            "HIGHS": (range(1, 5), self.length),
        }
        if word in numbers:
            return rng.choices(numbers[word][0], k=numbers[word][1])
        if word.isalpha():
            return "[" + ",".join(str(self.argument(word.lower())) for _ in range(self.length)) + "]"
        return word


def random_call(rng, name, shape):
    """The text of a model with only that constraint."""
    draw = Draw(rng, shape)
    call = f"constraint {name}({', '.join(map(str, draw.args))});"
    return "\n".join([*draw.declarations, call, "solve satisfy;"])
