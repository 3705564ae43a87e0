"""Writes a random model as FlatZinc text, one declaration or constraint at a time."""

from fznopt.flatzinc.reader import parse
from tests.support.model_globals import declare_predicates

_HIDDEN = " :: var_is_introduced :: is_defined_var"


def spelled(arg):
    if isinstance(arg, list | tuple):
        return f"[{','.join(map(spelled, arg))}]"
    return str(arg).lower() if isinstance(arg, bool) else str(arg)


class ModelText:
    def __init__(self, rng, solver):
        self.rng, self.solver = rng, solver
        self.declarations, self.constraints = [], []
        self.decisions = {"int": [], "bool": []}
        self.planted = {}
        self.goal = None

    def chance(self, probability):
        return self.rng.random() < probability

    def declare(self, kind, annotations=_HIDDEN):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {kind}: {name}{annotations};")
        return name

    def post(self, name, *args, note=""):
        self.constraints.append(f"constraint {name}({','.join(map(spelled, args))}){note};")

    def define(self, name, *args, kind="bool"):
        result = self.declare(kind)
        self.post(name, *args, result, note=f" :: defines_var({result})")
        return result

    def cumulative(self, *args):
        self.post("gecode_cumulatives" if self.solver == "gecode" else "chuffed_cumulative_vars", *args)

    def decision(self, values, planted=None):
        """An output over exactly these values."""
        name = self.declare("{" + ",".join(map(str, sorted(values))) + "}", " :: output_var")
        self.decisions["int"].append(name)
        self.planted[name] = self.rng.choice(sorted(values)) if planted is None else planted
        return name

    def ints(self, count, values, planted=None, repeats=True):
        # Some models are nearly whole, since a pass may miss a pattern that holes have broken up.
        shares = self.rng.choice(((1,) * 9 + (0.5,), (1, 1, 1, 0.7, 0.7, 0.7, 0.4, 0)))
        repeats = repeats and self.chance(0.5)
        names = []
        for place in range(count):
            value = planted[place] if planted else self.rng.choice(values)
            share = self.rng.choice(shares)
            twins = [name for name in names if self.planted[name] == value]
            if repeats and twins and self.chance(0.08):
                names.append(twins[0])
                continue
            names.append(self.decision({value, *(v for v in values if self.chance(share))}, value))
            if repeats and twins and self.chance(0.08):
                self.post("int_eq", twins[0], names[-1])
        return names

    def bools(self, count):
        names = []
        for _ in range(count):
            if names and self.chance(0.06):
                names.append(self.rng.choice(names))
                continue
            names.append(self.declare("bool", " :: output_var"))
            self.decisions["bool"].append(names[-1])
            self.planted[names[-1]] = self.chance(0.5)
            if self.chance(0.08):
                self.post("bool_eq", names[-1], self.planted[names[-1]])
        return names

    def values(self, count):
        low = self.rng.choice((0, 1, 1, -2, 5))
        step = self.rng.choice((1, 1, 1, 2))
        return list(range(low, low + step * count, step))

    def slack(self):
        return self.rng.choice((0, 0, 0, 1, 1, 2, 5))

    def integers_of(self, flags):
        return [self.define("bool2int", flag, kind="0..1") for flag in flags]

    def optimise(self, terms, goal=None):
        """A sum of (weight, variable) pairs. Its declared bounds sometimes cut into its range."""
        low, high = self.rng.choice(((-999, 999),) * 5 + ((0, 999), (-999, 12), (3, 30)))
        total = self.declare(f"{low}..{high}", self.rng.choice((_HIDDEN, " :: output_var")))
        weights, items = zip(*terms, (-1, total))
        self.post("int_lin_eq", weights, items, 0, note=f" :: defines_var({total})" * self.chance(0.8))
        self.goal = f"{goal or self.rng.choice(('minimize', 'maximize'))} {total}"

    def model(self):
        searches = []
        for kind, names in self.decisions.items():
            order = self.rng.sample(names, len(names))
            choice = self.rng.choice(("input_order", "first_fail", "first_fail", "largest"))
            value = self.rng.choice(("indomain_min", "indomain_max", "indomain_max", "indomain_split"))
            searches += [f"{kind}_search({spelled(order)},{choice},{value},complete)"] if names else []
        goal, numbers = self.goal or "satisfy", self.decisions["int"]
        if numbers and not self.goal and self.chance(0.3):
            weights = [self.rng.choice((-3, -2, -1, 1, 2, 3)) for _ in numbers]
            total = self.declare("-999..999")
            self.post("int_lin_eq", [*weights, -1], [*numbers, total], 0)
            goal = f"{self.rng.choice(('minimize', 'maximize'))} {total}"
        solve = f"solve :: seq_search({spelled(self.rng.sample(searches, len(searches)))}) {goal};"
        model = parse("\n".join([*self.declarations, *self.constraints, solve]))
        declare_predicates(model)
        return model
