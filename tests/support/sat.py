"""Enumerates the models of an encoding, in the form that the evaluator gives solutions."""

from pysat.solvers import Cadical195

from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import SAT
from fznopt.options import Options
from fznopt.sat.clauses import Style
from fznopt.sat.translation.encoder import STYLES, encode, lay_out
from fznopt.terms.outputs import solution_text, value_of
from fznopt.verify.outputs import OBJECTIVE
from tests.support.solvers import parse_output

UNOPTIMISED = Options(level=0)
# Small limits make small models take the paths that large ones do.
TEST_STYLES = {"unary": STYLES[0], "mixed": Style(4, 12), "adders": Style(64, 0), "binary": Style(2, 0)}


def layout_of(model, options=UNOPTIMISED, style=STYLES[0]):
    return lay_out(optimise_problem(model, options, SAT)[0], styles=(style,))


def encoded_solutions(model, options=UNOPTIMISED, style=STYLES[0]):
    """Blocks on every literal of the outputs, so a value with two encodings would show as a repeat."""
    found = []
    with Cadical195() as solver:
        encoding = encode(layout_of(model, options, style), solver.append_formula)
        solver.add_clause([1, encoding.cnf.variables])
        cells = [cell for output in encoding.outputs for cell in output.cells]
        cells += [encoding.objective.reading()] if encoding.objective else []
        literals = {literal for _, pairs in cells for _, literal in pairs}
        while solver.solve():
            true = set(solver.get_model())
            true |= {-v for v in map(abs, literals) if v not in true}
            (solution,) = parse_output(solution_text(encoding.outputs, true.__contains__)).solutions
            if encoding.objective:
                solution[OBJECTIVE] = value_of(encoding.objective.reading(), true.__contains__)
            found.append(tuple(sorted(solution.items())))
            solver.add_clause([-1, *(-literal if literal in true else literal for literal in literals)])
    assert len(found) == len(set(found))
    return set(found)
