"""What the optimiser promises about any model, checked against the evaluator and real solvers."""

import copy
import re
import traceback
from typing import NamedTuple

import fznopt
from fznopt.flatzinc.model import Array, Call, Variable, elements
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.verify.edits import Subject
from fznopt.verify.enumerate import solutions
from fznopt.verify.evaluator import CannotEvaluate
from fznopt.verify.meaning import COMPARISONS, Meaning, reified
from fznopt.verify.outputs import OBJECTIVE, interface_difference, show
from fznopt.verify.solver import Run, SolverFailed
from tests.support.model_builder import LARGEST, UNKNOWN_PREDICATES, readable
from tests.support.solvers import SOLVERS, TIMED_OUT, solve

ABORTED = "failed"
_NODES_BEFORE = 20_000
_NODES_AFTER = 1_500_000  # a global that replaces its decomposition is checked much later
_STANDARD = re.compile(
    r"int_(eq|ne|le|lt|lin_(eq|ne|le))(_reif)?|int_(abs|times|div|min|max)|bool_(eq|le|lt)(_reif)?|bool2int|"
    r"bool_(not|xor|and|or|clause)|array_bool_and|array_(var_)?(int|bool)_element|set_in(_reif)?"
)
_STANDARD_FLOATS = re.compile(r"float_(abs|le|ne|lin_eq|l[et]_reif)")  # for a repair


class Breach(NamedTuple):
    kind: str  # stays the same while a failure is shrunk
    detail: str


class TooLarge(Exception):
    """The input cannot be enumerated, so the check says nothing."""


def _skeleton(note, terms):
    """An annotation with each variable or constant moved to `terms`, and a hole in its place."""
    if isinstance(note, Call):
        return note.name, *(_skeleton(arg, terms) for arg in note.args)
    if isinstance(note, Array | tuple):
        return tuple(_skeleton(item, terms) for item in elements(note))
    if isinstance(note, Variable | int):
        terms.append(note)
        return "_"
    return note


def _with_decisions(model):
    """The model with what its search annotation names as one more output, and that annotation's form."""
    terms = []
    skeleton = _skeleton(model.solve.annotations, terms)
    shown = copy.copy(model)
    shown.arrays = [*model.arrays, Array("_search", "int", True, tuple(terms), shape=((1, len(terms)),))]
    return shown, skeleton


def _difference(expected, found):
    for kind, extra in ("lost", expected - found), ("gained", found - expected):
        if extra:
            example = show(min(extra, key=show))
            return Breach(f"solution {kind}", f"{len(expected)} before, {len(found)} after; {example}")
    return None


def _optimum(model, found):
    best = min if model.solve.goal == "minimize" else max
    return best((dict(solution).get(OBJECTIVE, "a solution") for solution in found), default="none")


def _lossy_difference(model, expected, found):
    """What `--keep optimum` promises."""
    before, after = _optimum(model, expected), _optimum(model, found)
    changed = Breach("optimum changed", f"{before} became {after}") if before != after else None
    return _difference(expected & found, found) or changed


def _numbers(model):
    for constraint in model.constraints:
        for arg in constraint.args:
            items = elements(arg) if isinstance(arg, Array | tuple) else (arg,)
            yield from (abs(item) for item in items if isinstance(item, int))


def _unreadable_part(before, after, target):
    old_variables = {variable.name for variable in before.variables}
    has_unbounded = any(v.type == "int" and v.domain is None and v.value is None for v in before.variables)
    for variable in after.variables:
        is_new = variable.name not in old_variables and variable.type == "int" and variable.value is None
        if is_new and variable.domain is None and has_unbounded:
            continue  # a repair's copy of an unbounded variable
        if is_new and (variable.domain is None or max(map(abs, variable.domain.bounds)) > LARGEST):
            return Breach("new variable out of range", f"{variable.name}: {variable.domain}")
    if max(_numbers(after), default=0) > max([LARGEST, *_numbers(before)]):
        return Breach("number out of range", str(max(_numbers(after))))
    old_names = {constraint.name for constraint in before.constraints}
    # Without a target, only a solver's prefix shows that its own names may be written.
    known = [solver for solver in SOLVERS if any(name.startswith(f"{solver}_") for name in old_names)]
    dialect = target or (known[0] if len(known) == 1 else "std")
    has_floats = any(name.startswith("float_") for name in old_names)
    all_readable = target and all(readable(name, target) for name in old_names)
    for name in sorted({constraint.name for constraint in after.constraints}):
        if name in old_names:
            unreadable = all_readable and not readable(name, target)
        else:
            is_standard = _STANDARD.fullmatch(name) or (has_floats and _STANDARD_FLOATS.fullmatch(name))
            unreadable = not (is_standard or (dialect != "std" and readable(name, dialect)))
        if unreadable:
            return Breach("unreadable predicate", f"{dialect} cannot read {name}")
    return None


def _gecode_order(compare):
    """The set that has the least value in which they differ is the greater."""
    return Meaning(lambda a, b: compare(0, 0 if a == b else 1 if min(a ^ b) in b else -1))


# The evaluator follows the specification, but each run of fznopt for Gecode must keep to Gecode.
GECODES_MEANINGS = {
    f"set_{name}{suffix}": wrap(_gecode_order(COMPARISONS[name]))
    for name in ("lt", "le")
    for suffix, wrap in (("", lambda plain: plain), ("_reif", reified))
}
MEANINGS = UNKNOWN_PREDICATES | GECODES_MEANINGS


def expected_solutions(model):
    try:
        return solutions(model, MEANINGS, _NODES_BEFORE)
    except CannotEvaluate as error:
        raise TooLarge from error


def _evaluator_breach(model, options):
    shown, skeleton = _with_decisions(model)
    expected = expected_solutions(shown)
    before = parse(to_text(model))
    text = to_text(before)
    optimised, report = fznopt.optimise(before, options)
    result = to_text(optimised)
    if expected and report.least_cost is not None:
        least = _optimum(model, expected) * (-1 if model.solve.goal == "maximize" else 1)
        if report.least_cost > least:
            return Breach("false bound", f"{report.least_cost} is above {least}")
    if to_text(before) != text:
        return Breach("input changed", to_text(before))
    if to_text(fznopt.optimise(parse(to_text(model)), options).model) != result:
        return Breach("two runs differ", result)
    after = parse(result)
    if mismatch := interface_difference(model, after):
        return Breach("outputs changed", mismatch)
    shown, new_skeleton = _with_decisions(after)
    found = solutions(shown, MEANINGS, _NODES_AFTER)
    if new_skeleton != skeleton and (expected or found):
        return Breach("search changed", f"{skeleton} became {new_skeleton}")
    is_lossy = options.keep == "optimum"
    breach = _lossy_difference(model, expected, found) if is_lossy else _difference(expected, found)
    return breach or _unreadable_part(before, after, options.target)


def solver_difference(model, expected, solver, flags=()):
    """Lists the outputs with the is_defined_var marks in place, and then optimises the file as it is."""
    subject = Subject("", model)
    text = subject.as_satisfaction(keep_marks=True).decode()
    outcome = solve(text, solver, ("-a", *flags), timeout=20, check=False)
    try:
        found = Run.of(outcome.stdout).solutions()
    except SolverFailed:
        found = {(("unreadable", True),)}
    if outcome.status not in ("complete", "unsatisfiable") and found <= expected:
        return Breach(f"{solver} {ABORTED}", outcome.stderr[-300:])
    if breach := _difference(expected, found):
        return Breach(f"{breach.kind} under {solver}", breach.detail)
    if subject.optimises and expected:
        best = _optimum(model, expected)
        outcome = solve(subject.as_written().decode(), solver, timeout=20, check=False)
        run = Run.of(outcome.stdout)
        if not (run.finished and run.printed and dict(run.solution(-1))[OBJECTIVE] == best):
            return Breach(f"wrong optimum under {solver}", f"not {best}: {outcome.stderr[-300:]}")
    return None


def _is_beyond_chuffed(model):
    bounds = [each.domain.bounds for each in model.variables if each.type == "int" and each.domain]
    return max([0, *_numbers(model), *(abs(bound) for pair in bounds for bound in pair)]) > 500_000_000


def is_excused(breach, model, solver, target):
    """A solver that also fails alone may abort: on a file for another target, on numbers beyond its range,
    or for want of a solution. It may also be too slow, if it is so alone.

    A wrong answer has no excuse.
    """
    has_cause = target != solver or (solver == "chuffed" and _is_beyond_chuffed(model))
    if breach.detail.startswith(TIMED_OUT):
        alone = solver_difference(parse(to_text(model)), expected_solutions(model), solver)
        return bool(alone and alone.detail.startswith(TIMED_OUT))
    if not breach.kind.endswith(ABORTED) or (expected_solutions(model) and not has_cause):
        return False
    return bool(solver_difference(parse(to_text(model)), expected_solutions(model), solver))


def _solver_breach(model, options, solver):
    after = fznopt.optimise(parse(to_text(model)), options).model
    # The evaluator has found the solutions that are left to be the input's.
    is_lossy = options.keep == "optimum"
    expected = solutions(after, MEANINGS, _NODES_AFTER) if is_lossy else expected_solutions(model)
    breach = solver_difference(after, expected, solver)
    return breach if breach and not is_excused(breach, model, solver, options.target) else None


def find_breach(model, options, solver=None):
    """The first promise that the optimiser breaks on this model, or None. A crash is a breach too."""
    try:
        return _evaluator_breach(model, options) or (solver and _solver_breach(model, options, solver))
    except TooLarge:
        raise
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1].name
        return Breach(f"{type(error).__name__} in {place}", traceback.format_exc(-3))
