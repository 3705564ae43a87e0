"""Builds a small random model around a planted solution, so that most models are satisfiable."""

import itertools
import re

from fznopt.flatzinc.model import Array, Constraint, IntSet, Model, Variable
from fznopt.verify.evaluator import meaning_of, value_of
from fznopt.verify.meaning import Meaning

LARGEST = 2147483646
DIALECTS = ("any", "gecode", "chuffed", "std")

# Predicates that the optimiser cannot know. `mystery` is not symmetric and not a function.
UNKNOWN_PREDICATES = {
    "mystery": Meaning(lambda xs, y: (sum(i * x for i, x in enumerate(xs, 1)) + y * y) % 3 != 0),
    "mystery_flag": Meaning(lambda x, flag: flag or x % 2 == 0),
}

_NOT_GECODE = (
    "set_(?!in).*_imp|int_pow.*|bool_clause_imp|bool_eq_imp|bool_sum_.*|chuffed_.*|"
    "fzn_(?!all_diff|count_eq|global_cardinality_low_up|at_(least|most)).*"
)
_NOT_CHUFFED = (
    "int_((pow|mod|div)_.*|lin_.._imp)|array_bool_xor.*|bool_lin_.*|(?!int_|bool_eq_|fzn_all_diff).*_imp|"
    "gecode_.*|fzn_(?!all_diff).*|all_different_int|count|global_card.*|array_(int|bool)_l[tq]|cumulatives|"
    "(chuffed_)?array_int_m.*|set_(?!in).*"
)
_UNREADABLE = {
    "gecode": re.compile(_NOT_GECODE),
    "chuffed": re.compile(_NOT_CHUFFED),
    "std": re.compile(
        f"{_NOT_GECODE}|{_NOT_CHUFFED}|int_(mod|div)|.*_imp|inverse_offsets|fzn_.*|bool_clause_reif"
    ),
}


def readable(name, dialect):
    return dialect == "any" or not _UNREADABLE[dialect].fullmatch(name)


class Builder:
    """In the dialect "any" everything goes. The others keep to what that solver reads."""

    def __init__(self, rng, dialect):
        self.rng = rng
        self.dialect = dialect
        self.model = Model()
        self.planted = {}
        self.pool = {"int": [], "bool": [], "float": [], "set": []}
        self.loose = []  # results that nothing uses yet
        self.one_way = []  # half-reified results, to be used in positive places only
        self.room = rng.choice((150, 400, 1000))  # for the product of the free variables' domain sizes
        self.huge = rng.random() < 0.07
        self.tidy = rng.random() < 0.4  # as a compiler writes it: more patterns survive whole
        self._bounds = {}

    def chance(self, probability):
        return self.rng.random() < probability

    def quirk(self, probability):
        return not self.tidy and self.chance(probability)

    def reads(self, name):
        return readable(name, self.dialect)

    def pick_name(self, *names):
        usable = [name for name in names if self.reads(name)]
        return self.rng.choice(usable) if usable else None

    def value(self, expr):
        return value_of(expr, self.planted)

    def bounds(self, term):
        return self._bounds[term] if isinstance(term, Variable) else (int(term), int(term))

    def declare(self, kind, value, bounds=(0, 1), domain=None, annotations=(), assigned=None, share=True):
        name = f"{kind[0]}{len(self.model.variables)}"
        variable = Variable(name, kind, domain, annotations, assigned)
        self.model.variables.append(variable)
        self.planted[variable] = value
        self._bounds[variable] = bounds
        if share:
            self.pool[kind].append(variable)
        return variable

    def free(self, kind, values, planted=None, domain=None):
        """A decision variable over `values`, usually an output."""
        self.room /= len(values)
        value = self.rng.choice(values) if planted is None else planted
        annotations = ("output_var",) if self.chance(0.8) else ()
        if kind != "int":
            return self.declare(kind, value, domain=domain, annotations=annotations)
        return self.declare(kind, value, (min(values), max(values)), IntSet.of(values), annotations)

    def _random_values(self):
        low = self.rng.choice((0, 0, 0, 1, 1, -1, -2, -4, 3))
        size = self.rng.choice((2, 2, 3, 3, 3, 4, 5)) - self.quirk(0.08)
        if self.huge and self.chance(0.3):
            low = self.rng.choice((LARGEST - 8, -LARGEST, 2**30, 46339, 10**6))
        if self.quirk(0.25):
            return self.rng.sample(range(low, low + size + 3), size)
        return list(range(low, low + size))

    def _disguised(self, variable):
        """The variable, or now and then a constant or an alias in its place."""
        value = self.planted[variable]
        if self.quirk(0.04):
            return value
        if not self.quirk(0.05):
            return variable
        domain = None
        if variable.type == "int" and self.dialect in ("any", "gecode") and self.chance(0.5):
            domain = self.around(value)
        annotations = ("output_var",) if self.chance(0.6) else ()
        assigned = value if self.chance(0.3) else variable
        return self.declare(variable.type, value, self.bounds(variable), domain, annotations, assigned)

    def some(self, kind, count):
        """Terms of one type: mostly distinct variables, old ones or new while there is room."""
        chosen = []
        for _ in range(count):
            unused = [variable for variable in self.pool[kind] if variable not in chosen]
            if chosen and self.quirk(0.05):
                chosen.append(self.rng.choice(chosen))
            elif not self.pool[kind] or (self.room >= 2 and (not unused or self.chance(0.5))):
                chosen.append(self.free(kind, self._random_values() if kind == "int" else [False, True]))
            else:
                chosen.append(self.rng.choice(unused or self.pool[kind]))
        return [self._disguised(variable) for variable in chosen]

    def ints(self, count):
        return self.some("int", count)

    def bools(self, count):
        return self.some("bool", count)

    def ints_planted_at(self, values, domain):
        """New variables with these planted values, or any integers once the model is too large."""
        if self.room < len(domain) ** len(values) / 10:
            return self.ints(len(values))
        trimmed = [[v for v in domain if v == value or not self.quirk(0.12)] for value in values]
        return [self._disguised(self.free("int", own, value)) for own, value in zip(trimmed, values)]

    def around(self, value):
        """A few values, nearly always with this one among them."""
        low, high = value - self.rng.randint(0, 3), value + self.rng.randint(0, 3)
        near = [v for v in range(low, high + 1) if abs(v) <= LARGEST and (v == value or self.chance(0.8))]
        return IntSet.of(near)

    def _spelled(self, arg):
        """Array arguments are sometimes named, as a compiler names them."""
        if not isinstance(arg, list | tuple):
            return arg
        if not arg or not self.chance(0.15):
            return tuple(arg)
        kind = {bool: "bool", int: "int", float: "float"}.get(type(self.value(arg[0])), "set")
        is_var = any(isinstance(item, Variable) for item in arg)
        self.model.arrays.append(Array(f"a{len(self.model.arrays)}", kind, is_var, tuple(arg)))
        return self.model.arrays[-1]

    def add(self, name, args, defines=None):
        annotations = ()
        if re.fullmatch("int_lin_eq|.*all_different_int", name) and self.quirk(0.12):
            annotations = (self.rng.choice(("domain", "domain", "bounds")),)
        flat = [item for arg in args for item in (arg if isinstance(arg, list | tuple) else [arg])]
        # A result with one user can be nested into it, so few get a second.
        for unused in self.loose, self.one_way:
            unused[:] = [item for item in unused if item is defines or item not in flat or self.quirk(0.15)]
        if self.quirk(0.2):
            defines = None
        elif self.dialect == "any" and self.quirk(0.07):
            defines = self.rng.choice(flat + self.model.variables[:1])
        spelled = tuple(self._spelled(arg) for arg in args)
        defines = defines if isinstance(defines, Variable) else None
        self.model.constraints.append(Constraint(name, spelled, annotations, defines))

    def _values(self, args):
        return [self.value(tuple(arg) if isinstance(arg, list) else arg) for arg in args]

    def true(self, name, args):
        meaning = UNKNOWN_PREDICATES.get(name) or meaning_of(name, len(args))
        return meaning.holds(*self._values(args))

    def require(self, name, *args):
        """Post the constraint if the planted solution allows it, and rarely even if not."""
        if name and self.reads(name) and (self.true(name, args) or self.chance(0.04)):
            self.add(name, args)
            return True
        return False

    def result(self, kind, value, bounds=(0, 1)):
        """Where a function's value goes: a new variable, but also a constant or an older variable."""
        if kind in ("int", "bool") and self.quirk(0.12):
            return self.rng.choice([value] + [v for v in self.pool[kind] if self.planted[v] == value])
        domain = None
        if kind == "int":
            low, high = max(bounds[0], -LARGEST), min(bounds[1], LARGEST)
            bounds = min(low, value), max(high, value)
            domain = IntSet(bounds)
            if self.quirk(0.2):
                domain = self.around(value)
            elif max(-low, high) < 10**6 and self.quirk(0.2):
                domain = self.rng.choice((None, IntSet((bounds[0] - 3, bounds[1] + 50))))
        annotations = ("var_is_introduced", "is_defined_var")[: 2 - self.quirk(0.2)]
        if self.quirk(0.15):
            annotations = ("output_var", *annotations[1:])
        variable = self.declare(kind, value, bounds, domain, annotations)
        self.loose.append(variable)
        return variable

    def _estimate(self, compute, inputs):
        """Bounds of a function's value, exact for all but a few (mod, pow), where they add a constraint."""
        if any(isinstance(arg, list) for arg in inputs):
            items = next(arg for arg in inputs if isinstance(arg, list))
            return min(self.bounds(item)[0] for item in items), max(self.bounds(item)[1] for item in items)
        ends = [self.bounds(arg) for arg in inputs]
        probes = [{low, high} | {v for v in (-1, 0, 1) if low <= v <= high} for low, high in ends]
        seen = [value for point in itertools.product(*probes) if (value := compute(*point)) is not None]
        return min(seen, default=0), max(seen, default=0)

    def define(self, name, *inputs, bounds=None):
        """The result of a function, or None if it has none here or the dialect lacks the function."""
        if name == "bool_clause_reif" and not self.reads(name):
            positive, negative = inputs
            return self.define("array_bool_or", [*positive, *(self.define("bool_not", f) for f in negative)])
        if not name or not self.reads(name):
            return None
        meaning = meaning_of(name, len(inputs) + 1)
        value = meaning.compute(*self._values(inputs))
        kind = {bool: "bool", int: "int", float: "float", frozenset: "set"}.get(type(value))
        if kind is None or (kind == "int" and abs(value) > LARGEST):
            return None
        if kind == "int":
            bounds = bounds or self._estimate(meaning.compute, inputs)
        result = self.result(kind, value, bounds or (0, 1))
        self.add(name, (result, *inputs) if meaning.result == 0 else (*inputs, result), result)
        return result

    def imply(self, name, *args):
        """A Boolean that implies the constraint."""
        if not self.reads(f"{name}_imp"):
            return self.define(f"{name}_reif", *args)
        if self.quirk(0.3):
            (flag,) = self.bools(1)
            self.require(f"{name}_imp", *args, flag)
            return flag
        marks = ("var_is_introduced", "is_defined_var") if not self.quirk(0.2) else ("output_var",)
        flag = self.declare("bool", self.true(name, args), annotations=marks, share=False)
        self.add(f"{name}_imp", (*args, flag), flag)
        self.one_way.append(flag)
        return flag

    def post(self, name, *args):
        """The constraint at the top level, reified or half-reified."""
        if self.chance(0.6) and self.require(name, *args):
            return
        if self.chance(0.3):
            self.imply(name, *args)
        else:
            self.define(f"{name}_reif", *args)

    def _sum(self, terms):
        weights, items = [weight for weight, _ in terms], [item for _, item in terms]
        return weights, items, sum(weight * self.value(item) for weight, item in terms)

    def define_sum(self, terms, constant=0):
        """A variable equal to the sum of (weight, term) pairs, or None if that would overflow."""
        weights, items, total = self._sum(terms)
        if abs(total + constant) > LARGEST:
            return None
        ends = [sorted(weight * end for end in self.bounds(item)) for weight, item in terms]
        bounds = constant + sum(low for low, _ in ends), constant + sum(high for _, high in ends)
        result = self.result("int", total + constant, bounds)
        sign = self.rng.choice((1, 1, -1))
        place = self.rng.randint(0, len(terms))
        weights.insert(place, -1)
        items.insert(place, result)
        self.add("int_lin_eq", ([sign * weight for weight in weights], items, -sign * constant), result)
        return result

    def compare_sum(self, terms, comparison=None, post=None):
        """A linear constraint that the planted solution meets, often tightly."""
        weights, items, total = self._sum(terms)
        comparison = comparison or self.rng.choice(("eq", "eq", "le", "le", "le", "ne"))
        slack = self.rng.choice({"eq": (0,), "le": (0, 0, 1, 2, 3), "ne": (-2, -1, 1, 2)}[comparison])
        if abs(total + slack) <= LARGEST:
            (post or self.post)(f"int_lin_{comparison}", weights, items, total + slack)

    def weight(self):
        if self.huge and self.chance(0.15):
            return self.rng.choice((2**30, -(2**29), 65536, 46341, 10**8))
        if self.dialect in ("any", "gecode") and self.quirk(0.02):
            return 0
        return self.rng.choice((1, 1, 1, 1, 1, -1, -1, 2, -2, 3, 5))

    def part_of(self, items, least=2):
        """Most of the items, in another order."""
        size = max(min(least, len(items)), len(items) - self.rng.choice((0, 0, 1, 1, 2)))
        return self.rng.sample(items, size)
