"""Break the optimiser on purpose, one fault at a time, and check that the tests notice each."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Only tests of meaning: comparing with the recorded fixtures would catch any change, right or wrong.
TESTS = [
    "tests/optimiser/passes/test_fixtures.py::test_no_solution_is_gained_or_lost",
    "tests/optimiser/lowering/test_lowering.py",
    "tests/optimiser/passes/test_reformulations.py",
    "tests/optimiser/test_equivalence.py",
    "tests/optimiser/targets/test_introduced_globals.py",
]
# For the faults in these modules, in place of those.
OWN_TESTS = {
    "optimiser/lowering/overlaps": ["tests/optimiser/lowering/test_overlaps.py"],
    "solvers/solver": ["tests/engine/test_one_solver.py::test_random_orders_on_sets"],
    "solvers/chuffed/faults": ["tests/solvers/test_faults.py::test_random_models_with_a_fault_are_right"],
}
# A module under fznopt/, a piece of it, and what to put there.
MUTANTS = [
    ("optimiser/passes/unify", "y ^ (node.relation == EQ)", "y"),
    ("optimiser/passes/booleans", "high - smallest <= node.rhs", "high - smallest <= node.rhs + 1"),
    ("optimiser/passes/identical_cse", "coefficients, node.rhs), 0", "coefficients), 0"),
    ("optimiser/passes/active_cse", "-rhs - 1 if relation == LE else -rhs", "-rhs"),
    ("optimiser/passes/active_cse", "first_scale * node.rhs - scale", "first_scale * node.rhs + scale"),
    ("optimiser/passes/dead", "sides == (False, False)", "sides is not None"),
    ("optimiser/passes/lex", "right, strict)", "right, False)"),
    ("optimiser/passes/lex", "TRUE if len(bodies) == 2 else FALSE", "FALSE"),
    ("optimiser/passes/disjunctive", "(x, -node.rhs, y)", "(x, 1 - node.rhs, y)"),
    ("optimiser/passes/inline", "rhs -= scale * inner.rhs", "rhs += scale * inner.rhs"),
    ("optimiser/passes/differences", "max(low, 1)", "max(low, 2)"),
    ("optimiser/passes/aggregate", "(count.low, count.high)", "(0, len(count.items))"),
    ("optimiser/passes/affine", "user.rhs - user.coefficient(y)", "user.rhs + user.coefficient(y)"),
    ("optimiser/passes/shave", "keep(domains[ref], edge + sign)", "keep(domains[ref], edge + 2 * sign)"),
    ("optimiser/passes/implied_sums", "total += available[0]", "total += available[0] + 1"),
    ("optimiser/passes/combine", "row.rhs - scale * defining.rhs", "row.rhs - defining.rhs"),
    ("optimiser/passes/tabulate/groups", "a != b for a, b", "a < b for a, b"),
    ("optimiser/passes/tabulate/lister", "a != b for a, b", "a < b for a, b"),
    ("optimiser/passes/orderings", "separating[first] & separating[second]", "separating[first]"),
    ("optimiser/passes/orderings", "-1 <= node.rhs <= 0", "-2 <= node.rhs <= 0"),
    ("optimiser/passes/orderings", " and not node.half", ""),
    (
        "optimiser/passes/equivalences",
        "problem.merge(leader, literal)",
        "problem.merge(leader, negation(literal))",
    ),
    ("optimiser/passes/extrema", "test.relation != EQ and (lesser == result) != is_maximum", "False"),
    ("optimiser/passes/cases/finding", " and (not implied[0].half or views.may_complete(implied[0]))", ""),
    ("optimiser/passes/cases/writing", "if takes_lesser else", "if not takes_lesser else"),
    ("optimiser/passes/totals", "load.constant - spare", "load.constant - spare + 1"),
    ("optimiser/passes/totals", "tuple(weights.values()), first)", "tuple(weights.values()), last)"),
    ("optimiser/passes/factor", "terms.get(result, 0) + 1", "terms.get(result, 0) - 1"),
    ("optimiser/passes/choices", " + (not group.needs_one)", ""),
    ("optimiser/passes/group_terms", "rhs -= offset", "rhs += offset"),
    (
        "optimiser/passes/surrogate/certificate",
        "for _, a in terms]), -constant)",
        "for _, a in terms]), -constant - 1)",
    ),
    ("optimiser/passes/surrogate/rows", "len(occurrences) == len(items)", "True"),
    ("optimiser/passes/surrogate/conflicts", "Form(1 - len(wishes))", "Form(-len(wishes))"),
    ("optimiser/passes/tours", "self.is_equation and node.relation == EQ", "self.is_equation"),
    ("optimiser/passes/tours", "scale == -1 and node.relation == EQ", "scale == -1"),
    ("optimiser/lowering/overlaps", "if counted != shared:", "if False:"),
    ("optimiser/lowering/overlaps", "-sign * product.constant", "sign * product.constant"),
    ("optimiser/passes/switches", "domains[amount][0] == 0", "domains[amount][0] <= 0"),
    ("optimiser/passes/partial_sums", "low + slack)", "low + slack // 4)"),
    ("optimiser/passes/resources/tasks", "use + its_use > load", "use + its_use >= load"),
    ("optimiser/passes/resources/tasks", "waits.get(start, -1) == duration", "waits.get(start, -1) >= 0"),
    ("optimiser/passes/resources/inference", "if all(tasks.overload(", "if not pairs or any(tasks.overload("),
    ("optimiser/passes/resources/demands", "capacity - uses[place])", "max(0, capacity - uses[place] - 1))"),
    ("optimiser/sharing/calls", '"float_lt": ("le", True, 1)', '"float_lt": ("le", False, 1)'),
    ("optimiser/passes/floats_and_sets/unifying", " and _lies_within(kept, gone)", ""),
    ("optimiser/passes/floats_and_sets/unused", " and only_defines(problem, call, result)", ""),
    ("optimiser/passes/floats_and_sets/regrouping", "tree.operands[1:-1]", "tree.operands[2:-1]"),
    ("optimiser/passes/dual_fixing", "if not move.objections", "if len(move.objections) < 2"),
    ("optimiser/passes/dominance", "is_cheaper or self._is_preferred(one, other)", "True"),
    ("optimiser/passes/shifts", "node.rhs if sign < 0 else node.rhs + 1", "node.rhs + 1"),
    ("optimiser/passes/symmetry/breaking", "if direction < 0 else", "if direction > 0 else"),
    ("optimiser/passes/symmetry/swaps", "swap if self._is_automorphism(swap) else None", "swap"),
    ("optimiser/structure/locks", "FALL if values[0] < domain[0] else 0", "0"),
    ("kinds/timetable", "level + task.use > capacity", "level + task.use >= capacity"),
    ("kinds/permutations", "if length < count:", "if length <= count:"),
    ("optimiser/passes/boolean_sums", "(name, 1)", "(name, -1)"),
    ("kinds/sums", "domain[0] + slack // abs(a)", "domain[0] + slack // abs(a) - 1"),
    ("kinds/lex", "must_differ = node.is_strict", "must_differ = True"),
    (
        "optimiser/sharing/interning",
        "not (kept.number in completable and other.number in completable)",
        "False",
    ),
    ("optimiser/sharing/expressions", "terms[name] = scale", "terms[name] = abs(scale)"),
    ("optimiser/sharing/driver", "expression.is_new or expression.changed", "not expression.is_new"),
    ("optimiser/sharing/connectives", "node.result ^ flip, is_new", "node.result, is_new"),
    ("optimiser/sharing/products", " and only_defines(node, problem.domains)", ""),
    ("optimiser/normalise/linear", "-node.rhs - 1", "-node.rhs"),
    ("optimiser/normalise/boolean", "flip ^= ref\n", "pass\n"),
    ("terms/polarity", "pulled += (2 * variable, 2 * variable + 1)", "pulled.append(2 * variable)"),
    ("optimiser/lowering/marks", "and not completable:", "and False:"),
    ("optimiser/lowering/conditions", "rhs -= coefficients[place]", "rhs += coefficients[place]"),
    ("terms/elements", "args[1 - low + value]", "args[value]"),
    ("terms/elements", "place * (high - low + 1)", "place * (high - low)"),
    ("optimiser/lowering/conditions", "node.rhs == -1 else None", "node.rhs < 0 else None"),
    ("optimiser/lowering/conditions", "(result, negation(ref))", "(result, ref)"),
    ("kinds/permutations", "(0, 3, 1, 2)", "(0, 2, 1, 3)"),
    ("optimiser/lowering/links", "(other, 0, face)", "(other, 1, face)"),
    ("solvers/solver", "name.encode() in flatzinc", "False"),
    ("solvers/chuffed/faults", "arithmetic.may_divide_negatives)", "lambda *_: False)"),
    ("solvers/chuffed/faults", "3, arithmetic.remainder,", "4, arithmetic.remainder,"),
    ("solvers/chuffed/faults", "3, arithmetic.power)", "4, arithmetic.power)"),
    ("solvers/chuffed/faults", "_instants_apart, _has_instants)", "_instants_apart, lambda *_: False)"),
]


def source_of(module: str, root: Path = ROOT) -> Path:
    return root / "fznopt" / f"{module}.py"


def _failed_test(copy: Path, tests: Iterable[str]) -> str | None:
    command = [sys.executable, "-m", "pytest", "-x", "-q", "-rf", *tests]
    # The path is for the commands that the tests start.
    environment = {**os.environ, "PYTHONPATH": str(copy), "THOROUGH": "1"}
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
    failed = re.search(r"^FAILED (.*?)( - .*)?$", done.stdout, re.MULTILINE)
    if done.returncode and not failed:
        sys.exit(f"the tests cannot run:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return failed[1] if failed else None


def is_caught(mutant: tuple[str, str, str]) -> bool:
    """Whether some test fails with the fault, and passes without it."""
    module, old, new = mutant
    with tempfile.TemporaryDirectory() as folder:
        copy, source = Path(folder), source_of(module).read_text()
        for name in ("fznopt", "tests", "grammars"):
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        for name in ("scripts", ".solvers"):
            (copy / name).symlink_to(ROOT / name)
        source_of(module, copy).write_text(source.replace(old, new, 1))
        failed = _failed_test(copy, OWN_TESTS.get(module, TESTS))
        if failed and _failed_test(ROOT, [failed]):
            sys.exit(f"{failed} fails without any fault")
        return failed is not None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help="only the faults in these, such as optimiser/passes/shave")
    parser.add_argument("--sample", type=int, metavar="N", help="only N of the faults, evenly spaced")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    chosen = [mutant for mutant in MUTANTS if not args.modules or mutant[0] in args.modules]
    if not chosen:
        sys.exit("no fault is listed for these modules")
    for module, old, _ in chosen:
        if old not in source_of(module).read_text():
            sys.exit(f"fznopt/{module}.py no longer holds {old!r}; update scripts/mutants.py")
    if args.sample:
        chosen = chosen[:: -(-len(chosen) // args.sample)]
    missed = 0
    with ThreadPoolExecutor(args.jobs) as pool:
        for (module, old, new), caught in zip(chosen, pool.map(is_caught, chosen)):
            print(f"{'caught' if caught else 'MISSED'}  {module}: {old.strip()} -> {new.strip()}", flush=True)
            missed += not caught
    print(f"{len(chosen) - missed} of {len(chosen)} faults caught")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
