"""A model around one constraint, with tiny domains of every shape that narrowing can leave."""

import functools
import re
from itertools import product
from math import prod
from pathlib import Path

from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.signatures import SIGNATURES
from fznopt.verify.evaluator import CannotEvaluate, meaning_of
from tests.support.model_text import spelled
from tests.support.solvers import library_of, solve

_MOST_ASSIGNMENTS = 1500
_WIDE = 1500
_KINDS = {"int": "i", "bool": "b", "float": "f", "set": "s"}
# Where a domain begins and ends, beside a usual range.
_SIGNS = ((1, 5), (0, 4), (0, 1), (-5, -1), (-4, 0), (-3, 3), (-1, 1), (2, 9), (-9, 9))


def _code(parameter):
    """As in flatzinc/signatures.py: a capital may be a variable, and brackets make an array."""
    words = re.sub(r"\[.*\]", " ", parameter).split()
    letter = _KINDS["set" if "set" in words else words[-1]]
    letter = letter.upper() if "var" in words else letter
    return f"[{letter}]" if words[0] == "array" else letter


def _declared(solver):
    text = "\n".join(path.read_text() for path in sorted(Path(library_of(solver)).glob("*.mzn")))
    text = re.sub(r"%[^\n]*|/\*[\s\S]*?\*/", " ", text)
    for name, listed in re.findall(r"\bpredicate\s+(\w+)\s*\(([^()]*)\)\s*;", text):
        yield name, tuple(map(_code, re.findall(r"((?:\[[^\]]*\]|[^,:\[])+):[^,]*", listed)))


def _is_known(name, codes):
    try:
        return bool(meaning_of(name, len(codes)))
    except CannotEvaluate:
        return False


def _is_read(name, solver):
    outcome = solve(f"constraint {name}(1);\nsolve satisfy;\n", solver, check=False)
    return "not found" not in outcome.stderr + outcome.stdout


@functools.cache
def predicates_of(solver):
    """The builtins and library globals that the solver and the evaluator both know, with their types."""
    builtins = [
        (name, tuple(_code(str(kind)) for kind in form))
        for name, forms in SIGNATURES.items()
        for form in forms
    ]
    known = sorted({each for each in (*builtins, *_declared(solver)) if _is_known(*each)})
    read = {name for name in dict(known) if _is_read(name, solver)}
    has_sets = "set_card" in read
    return [
        (
            name,
            codes if has_sets and "int_in" not in name else tuple(code.replace("S", "s") for code in codes),
        )
        for name, codes in known
        if name in read
    ]


def is_plain(name):
    """A comparison, a sum or a connective, whose propagators have few cases."""
    return name in SIGNATURES and not re.search("times|div|mod|pow|element|imum|different|^set_l", name)


class Draft:
    def __init__(self, rng):
        self.rng = rng
        self.declarations, self.before, self.after = [], [], []
        self.names = {"int": [], "bool": [], "set": [], "float": []}
        self.sizes = []
        # Some drafts are nearly plain, since one odd argument often leaves no solution to get wrong.
        self.oddness = rng.choice((0.3, 1, 1, 2))
        self.wide_share = rng.choice((0.02,) * 5 + (0.5, 4))
        self.flag_share = rng.choice((0.03,) * 7 + (4,))

    def odd(self, probability):
        return self.rng.random() < probability * self.oddness

    def length(self, least=0, most=4):
        return max(least, self.rng.randint(0, 1)) if self.odd(0.1) else self.rng.randint(max(2, least), most)

    def _declare(self, kind, type, size, note=" :: output_var"):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {type}: {name}{note};")
        self.names[kind].append(name)
        self.sizes.append(size)
        return name

    def _values(self, usual, least):
        low, high = usual if usual and not self.odd(0.15) else self.rng.choice(_SIGNS)
        low = max(low, least)
        values = list(range(low, max(low, high) + 1))
        if self.odd(0.25):
            values = values[self.rng.randrange(len(values)) :][: self.rng.randint(1, 4)]
        if self.odd(0.2):
            values = self.rng.sample(values, self.rng.randint(1, len(values)))
        room = _MOST_ASSIGNMENTS // prod(self.sizes)
        return sorted(self.rng.sample(values, min(len(values), max(1, room))))

    def integer(self, usual=None, least=-99):
        if least < 0 and self.names["int"] and self.odd(0.08):
            return self._again("int")
        if self.odd(self.flag_share):  # Gecode has other propagators for sums of these
            flag = self._declare("bool", "bool", 2)
            self.before.append(f"bool2int({flag},{self._declare('int', '0..1', 1)})")
            return self.names["int"][-1]
        values = self._values(usual, least)
        if self.odd(0.1):
            return self.rng.choice(values)
        listed, low, high = "{" + ",".join(map(str, values)) + "}", values[0], values[-1]
        if self.odd(self.wide_share):
            return self._wide(listed, values, least)
        if self.odd(0.1):  # a solver may choose its propagator by what it has read so far
            name = self._declare("int", f"{max(low - 3, min(0, least))}..{high + 3}", len(values))
            limits = [f"int_le({low},{name})", f"int_le({name},{high})"]
            limits += [f"int_ne({name},{value})" for value in range(low, high) if value not in values]
            self.rng.choice((self.before, self.after)).extend(limits)
            return name
        return self._declare("int", f"{low}..{high}" if high - low < len(values) else listed, len(values))

    def _wide(self, listed, values, least):
        """Only propagation narrows it, so Chuffed makes its literals lazily."""
        far = range(values[-1] + 2, values[-1] + _WIDE)
        type = f"{max(values[0] - _WIDE, 0 if least >= 0 else -9999)}..{far[-1]}"
        if self.rng.random() < 0.3:
            type = "{" + ",".join(map(str, [*values, *far[:: self.rng.choice((1, 1, 300))]])) + "}"
        narrow = self._declare("int", listed, len(values))
        self.before.append(f"int_lin_eq([1,-1],[{narrow},{self._declare('int', type, 1)}],0)")
        return self.names["int"][-1]

    def _again(self, kind):
        name = self.rng.choice(self.names[kind])
        if self.rng.random() < 0.8 or kind == "set":
            return name
        type = next(each for each in self.declarations if f": {name} " in each)[4:].partition(":")[0]
        twin = self._declare(kind, type, 1)
        self.rng.choice((self.before, self.after)).append(f"{kind}_eq({name},{twin})")
        return twin

    def boolean(self):
        if self.names["bool"] and self.odd(0.08):
            return self._again("bool")
        if self.odd(0.12) or prod(self.sizes) > _MOST_ASSIGNMENTS:
            return self.rng.random() < 0.5
        name = self._declare("bool", "bool", 2)
        if self.odd(0.1):
            self.before.append(f"bool_eq({name},{spelled(self.rng.random() < 0.5)})")
        return name

    def subset(self, low=-2, high=4):
        values = [value for value in range(low, high + 1) if self.rng.random() < 0.5]
        if values and self.rng.random() < 0.4:
            return f"{values[0]}..{values[-1]}"
        return "{" + ",".join(map(str, values * (not self.odd(0.05)))) + "}"

    def set(self):
        if self.names["set"] and self.odd(0.1):
            return self._again("set")
        if self.odd(0.2) or prod(self.sizes) > _MOST_ASSIGNMENTS // 4:
            return self.subset(0, 3)
        universe = self.rng.choice(("1..3", "1..3", "0..2", "-1..1", "{1,3}", "1..1"))
        return self._declare("set", f"set of {universe}", 8)

    def real(self):
        """Floats follow from integers, since only those can be listed."""
        integer = self.integer()
        if isinstance(integer, int):
            return float(integer)
        name = self._declare("float", "-2000.0..2000.0", 1, " :: is_defined_var")
        self.before.append(f"int2float({integer},{name})")
        return name

    def real_result(self):
        name = self._declare("float", "-1000000.0..1000000.0", 1, " :: is_defined_var")
        self.after.append(f"float_le_reif({name},{self.rng.randint(-3, 3) + 0.37},{spelled(self.boolean())})")
        return name

    def integers(self, count, usual=None, least=-99):
        usual = usual or self.rng.choice(((1, 3), (0, 2), (-1, 1), (-3, -1), (1, 4)))
        return [self.integer(usual, least) for _ in range(count)]

    def numbers(self, count, low=-3, high=3):
        return [self.rng.randint(low, high) for _ in range(count)]

    def amounts(self, count, is_fixed):
        """Durations, uses and sizes. MiniZinc lets none be negative."""
        least = 0 if self.odd(0.4) else 1
        if is_fixed or self.rng.random() < 0.3:
            return self.numbers(count, least, 3)
        return [
            self.integer((least, 2), 0) if self.rng.random() < 0.6 else self.rng.randint(least, 3)
            for _ in range(count)
        ]

    def argument(self, code, length=None):
        if code[0] == "[":
            count = self.length() if length is None else length
            return self.integers(count) if code == "[I]" else [self.argument(code[1]) for _ in range(count)]
        rng = self.rng
        return {
            "I": self.integer,
            "B": self.boolean,
            "S": self.set,
            "F": self.real,
            "i": lambda: rng.randint(-3, 4),
            "b": lambda: rng.random() < 0.5,
            "s": self.subset,
            "f": lambda: rng.randint(-6, 6) / 2,
        }[code]()


def _abreast(d, codes):
    count = d.length()
    return [d.argument(code, count) for code in codes]


def _filled(d, codes):
    return [d.argument(code, d.length(1)) for code in codes]


def _element(d, codes):
    count, first = d.length(1), d.rng.randint(-2, 2) if len(codes) == 4 else 1
    index = [d.integer((first, first + count - 1)), first][: len(codes) - 2]
    return [*index, d.argument(codes[-2], count), d.argument(codes[-1])]


def _matrix(d, codes):
    axes = [(low, low + d.length(1, 2) - 1) for low in d.numbers(2, -1, 1)]
    cells = d.argument(codes[2], prod(high - low + 1 for low, high in axes))
    return [*map(d.integer, axes), cells, *(f"{low}..{high}" for low, high in axes), d.argument(codes[-1])]


def _table(d, codes):
    width = d.length(1, 4)
    items = d.integers(width, (0, 2)) if codes[0] == "[I]" else d.argument("[B]", width)
    values = (-1, 0, 1, 2) if codes[0] == "[I]" else (False, True)
    share = d.rng.choice((0.2, 0.5, 0.8)) * (not d.odd(0.04))
    rows = [row for row in product(values, repeat=width) if d.rng.random() < share]
    return [items, [cell for row in d.rng.sample(rows, len(rows)) + rows[: d.odd(0.1)] for cell in row]]


def _regular(d, codes):
    states, symbols = d.rng.randint(1, 3), d.rng.randint(1, 3)
    steps = [0 if d.rng.random() < 0.2 else d.rng.randint(1, states) for _ in range(states * symbols)]
    word = d.integers(d.length(), (1, symbols))
    ends = d.rng.randint(1, states), d.subset(1, states) if d.odd(0.5) else f"1..{states}"
    if len(codes) == 6:
        return [word, states, symbols, steps, *ends]
    return [word, states, symbols, steps, d.numbers(len(steps), -d.odd(0.3), 3), *ends, d.integer((0, 6))]


def _windows(d, codes):
    items, least = d.argument(codes[0], d.length(1, 5)), d.rng.randint(0, 2)
    width = d.rng.randint(1, len(items) + d.odd(0.1))
    return [items, d.argument(codes[1]), width, least - d.odd(0.1), least + d.rng.randint(-d.odd(0.1), 2)]


def _cardinality(d, codes):
    items = d.integers(d.length(1, 6), (-1, 1) if d.odd(0.3) else (1, 3))
    cover = d.rng.sample(range(-1, 5), d.length())
    if d.rng.random() < 0.5:
        cover = sorted({*cover, *d.rng.sample((1, 2, 3), 2)})
    cover += cover[: d.odd(0.05)]
    if len(codes) == 3:
        return [items, cover, d.integers(len(cover), (0, 3))]
    lows = [d.rng.choice((-1, 2, 5)) if d.odd(0.1) else d.rng.choice((0, 0, 1)) for _ in cover]
    return [items, cover, lows, [low + d.rng.randint(-d.odd(0.05), 3) for low in lows]]


def _inverse(d, _):
    count, bases = d.length(0, 3), [d.rng.choice((1, 1, 0, -2, 3)) for _ in range(2)]
    sides = [d.integers(count + d.odd(0.03), (base, base + count - 1)) for base in bases]
    return [sides[0], bases[0], sides[1], bases[1]]


def _circuit(d, codes):
    """Gecode's library moves a negative offset to 0."""
    count, base = d.length(), d.rng.choice((1, 1, 0, 3, 0 if codes[0] == "i" else -2))
    return [d.integers(count, (base, base + count - 1)), base][:: -1 if codes[0] == "i" else 1]


def _resource(d, codes):
    count = d.length(0 if len(codes) == 2 else 1)
    tasks = [d.amounts(count, code == "[i]") for code in codes[1:3] if code.lower() == "[i]"]
    tasks += [d.argument(code, count) for code in codes if code == "[B]"]
    capacity = [d.integer((1, 3)) for code in codes if code == "I"]
    capacity += [d.rng.randint(-d.odd(0.1), 4) for code in codes if code == "i"]
    return [d.integers(count, d.rng.choice(((0, 3), (0, 5), (-2, 2), (-5, -1)))), *tasks, *capacity]


def _boxes(d, _):
    count = d.length(0, 3)
    widths, heights = (d.amounts(count, False) for _ in range(2))
    return [d.integers(count), widths, d.integers(count), heights]


def _packing(d, _):
    bins, count, first = d.length(1, 3), d.length(0, 3), d.rng.choice((1, 1, 0, -2))
    items = d.integers(count, (first, first + bins - 1))
    return [d.integers(bins, (0, 4)), items, d.amounts(count, True), first]


def _counted(d, codes):
    items = d.integers(d.length(), (0, 2))
    return [
        items if code == "[I]" else d.integer((0, 2)) if code == "I" else d.argument(code) for code in codes
    ]


def _position(d, codes):
    items, first = d.argument(codes[0], d.length(1)), d.rng.choice((1, 1, 0, -2))
    offset = [first] * (len(codes) == 3)
    return [
        [*items, True] if codes[0] == "[B]" and d.rng.random() < 0.5 else items,
        *offset,
        d.integer((first, first + 3)),
    ]


def _power(d, codes):
    exponent = d.rng.randint(0, 4) if codes[1] == "i" else d.integer((1, 3))
    return [d.integer((0, 3)), exponent, d.integer(d.rng.choice(((0, 9), (-9, 27), (1, 4))))]


def _real_function(d, codes):
    operands = [d.argument(code, d.length(1)) for code in codes[:-1]]
    return [*operands, d.real_result()]


# Arguments that must fit each other, or that seldom have a solution by chance. The first match counts.
_FITTED = {
    r"_lin_|sort": _abreast,
    r"element2d": _matrix,
    r"element$": _element,
    r"table_": _table,
    r"regular$": _regular,
    r"global_cardinality": _cardinality,
    r"inverse_offsets": _inverse,
    r"circuit$": _circuit,
    r"cumulative|disjunctive|unary": _resource,
    r"nooverlap": _boxes,
    r"bin_packing_load": _packing,
    r"among_seq": _windows,
    r"count|among|nvalue|at_least|at_most|exactly|precede": _counted,
    r"_arg_": _position,
    r"imum": _filled,
    r"int_pow": _power,
    r"^float_(?!(eq|ne|le|lt|ge|gt|dom|in)$)|int2float": _real_function,
}


def _search(d):
    searches = []
    for kind in "int", "bool":
        if (names := d.names[kind]) and d.rng.random() < 0.8:
            choice = d.rng.choice(("input_order", "input_order", "first_fail", "largest"))
            value = d.rng.choice(("min", "max", "max", "split", "reverse_split"))
            order = spelled(d.rng.sample(names, len(names)))
            searches.append(f"{kind}_search({order},{choice},indomain_{value},complete)")
    return f":: seq_search({spelled(d.rng.sample(searches, len(searches)))})" if searches else ""


def _obstacles(d):
    """These make a solver fail and learn, which puts the constraint's explanations to use."""
    names = d.names["int"]
    for _ in range(d.rng.choice((0, 0, 0, 1, 3)) * (len(names) > 1)):
        weights = [d.rng.choice((1, 1, -1, 2)) for _ in range(2)]
        relation = d.rng.choice(("ne", "ne", "le"))
        rhs = d.rng.randint(-2, 5)
        yield f"int_lin_{relation}({spelled(weights)},{spelled(d.rng.sample(names, 2))},{rhs})"


def lone_constraint(rng, name, codes):
    """Every variable but a float is an output."""
    d = Draft(rng)
    stem = re.sub("_(reif|imp)$", "", name) if not name.endswith(("left_imp", "right_imp")) else name
    own = codes[: len(codes) - (stem != name)]
    fitted = next((fit for pattern, fit in _FITTED.items() if re.search(pattern, stem)), None)
    args = fitted(d, own) if fitted else [d.argument(code) for code in own]
    if stem != name:
        args.append(d.boolean())
    note = rng.choice(("", "", "", " :: domain", " :: bounds"))
    call = f"{name}({','.join(map(spelled, args))}){note}"
    constraints = [f"constraint {each};" for each in (*d.before, call, *d.after, *_obstacles(d))]
    if not any("output_var" in each for each in d.declarations):
        d.declarations.append("var 1..2: spare :: output_var;")
    return parse("\n".join([*d.declarations, *constraints, f"solve {_search(d)} satisfy;"]))


def random_lone_constraint(rng, solver):
    """The rarer a predicate is in the other random models, the likelier it is here."""
    known = predicates_of(solver)
    name, codes = rng.choices(known, [1 if is_plain(name) else 8 for name, _ in known])[0]
    return lone_constraint(rng, name, codes)
