"""Shrinks a failing model and its options, and stores them as one FlatZinc file."""

import copy
import hashlib
import json
from pathlib import Path

from fznopt.flatzinc.model import Array, Call, Constraint, IntSet, Solve, Variable, elements
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.options import Options
from tests.support.contract import TooLarge, find_breach
from tests.support.solvers import library_of

FOLDER = Path(__file__).resolve().parent.parent / "regressions"
_HEADER = "% fuzz: "


def _mentioned(expr):
    if isinstance(expr, Call):
        yield from _mentioned(expr.args)
    elif isinstance(expr, Array | tuple):
        yield expr
        for item in elements(expr):
            yield from _mentioned(item)
    elif isinstance(expr, Variable):
        yield expr
        yield from _mentioned(expr.value)


def _changed(model, **fields):
    changed = copy.copy(model)
    for name, value in fields.items():
        setattr(changed, name, value)
    return changed


def _replaced(items, index, *replacement):
    return type(items)([*items[:index], *replacement, *items[index + 1 :]])


def _simpler_constraints(constraint):
    name, args = constraint.name, constraint.args
    yield ()
    if constraint.annotations or constraint.defines:
        yield (Constraint(name, args),)
    plain = tuple(arg.elements if isinstance(arg, Array) else arg for arg in args)
    shorter = [plain] if plain != args else []
    if "_lin_" in name and len(plain[0]) > 1:
        weights, terms, *rest = plain
        shorter += [(_replaced(weights, i), _replaced(terms, i), *rest) for i in range(len(terms))]
    elif name.startswith(("bool_clause", "array_bool_and", "array_bool_or", "array_bool_xor")):
        for place, arg in enumerate(plain):
            if isinstance(arg, tuple):
                shorter += [_replaced(plain, place, _replaced(arg, i)) for i in range(len(arg))]
    yield from ((Constraint(name, new, constraint.annotations, constraint.defines),) for new in shorter)


def _simpler_models(model):
    for index, constraint in enumerate(model.constraints):
        for replacement in _simpler_constraints(constraint):
            yield _changed(model, constraints=_replaced(model.constraints, index, *replacement))
    if model.solve.annotations:
        yield _changed(model, solve=model.solve._replace(annotations=()))
    if model.solve.goal != "satisfy":
        yield _changed(model, solve=Solve(annotations=model.solve.annotations))
    roots = [(constraint.args, constraint.defines) for constraint in model.constraints]
    roots += [model.solve.annotations, model.solve.objective]
    roots += [array.elements for array in model.arrays] + [v.value for v in model.variables]
    used = set(map(id, _mentioned(tuple(roots))))
    for field in "arrays", "variables":
        items = getattr(model, field)
        for index, item in enumerate(items):
            if id(item) not in used:
                yield _changed(model, **{field: _replaced(items, index)})
    names = {constraint.name for constraint in model.constraints}
    if model.predicates.keys() - names:
        yield _changed(model, predicates={k: v for k, v in model.predicates.items() if k in names})
    for index, variable in enumerate(model.variables):
        bounds = variable.domain.bounds if isinstance(variable.domain, IntSet) else ()
        if len(bounds) == 2 and 1 < bounds[1] - bounds[0] < 8 and "output_var" in variable.annotations:
            for narrower in (bounds[0] + 1, bounds[1]), (bounds[0], bounds[1] - 1):
                smaller = copy.deepcopy(model)
                smaller.variables[index].domain = IntSet(narrower)
                yield smaller


def _simpler_options(options):
    default = Options()
    for field in "enable", "disable", "ac_cse", "heuristic", "extract", "library":
        if getattr(options, field) != getattr(default, field):
            yield options._replace(**{field: getattr(default, field)})
    for field in "enable", "disable":
        names = getattr(options, field)
        yield from (options._replace(**{field: _replaced(names, i)}) for i in range(len(names)))
    if options.level > 1:
        yield options._replace(level=options.level - 1)


def shrink(model, options, fails):
    """A smaller pair for which `fails(model, options)` still holds."""
    skip = 0  # steps that were just refused are tried again only after all the others
    while True:
        steps = [(model, simpler) for simpler in _simpler_options(options)]
        steps += [(simpler, options) for simpler in _simpler_models(model)]
        order = [*range(min(skip, len(steps)), len(steps)), *range(min(skip, len(steps)))]
        skip = next((index for index in order if fails(*steps[index])), None)
        if skip is None:
            return model, options
        model, options = steps[skip]


def smallest_failure(model, options, solver, breach):
    """The text of a regression file that shows the same kind of breach."""

    def fails(model, options):
        try:
            found = find_breach(model, options, solver)
        except TooLarge:
            return False
        return bool(found) and found.kind == breach.kind

    model, options = shrink(model, options, fails)
    return regression_text(model, options, solver, breach.kind)


def regression_text(model, options, solver, kind):
    chosen = {name: value for name, value in options._asdict().items() if value != getattr(Options(), name)}
    if options.library:
        chosen["library"] = options.target  # its folder is this machine's
    header = {"options": chosen, "solver": solver, "was": kind}
    return f"{_HEADER}{json.dumps(header)}\n{to_text(model)}"


def save(text, folder=FOLDER):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{hashlib.sha256(text.encode()).hexdigest()[:10]}.fzn"
    path.write_text(text)
    return path


def load(path):
    """The model, the options and the solver (or None) of a regression file."""
    text = path.read_text()
    header = json.loads(text.splitlines()[0].removeprefix(_HEADER))
    chosen = {name: tuple(v) if isinstance(v, list) else v for name, v in header["options"].items()}
    if "library" in chosen:
        chosen["library"] = library_of(chosen["library"])
    return parse(text, str(path)), Options(**chosen), header["solver"]
