"""The runs behind papers.py: compile a bundled instance, optimise it in several ways, and solve."""

from __future__ import annotations

import copy
import hashlib
import json
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import fznopt
from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Array, Constraint, Expr, Model, Variable, elements
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.solvers.output_values import statistics_in
from fznopt.system.files import atomic_output
from fznopt.verify.edits import Subject
from fznopt.verify.outputs import OBJECTIVE
from fznopt.verify.solver import Solver

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "mzn_models"
CACHE = ROOT / "build" / "papers"
_CURRENT, _DEBIAN_12 = (ROOT / ".solvers" / name / "bin" for name in ("current", "debian-12"))


class Stack(NamedTuple):
    title: str
    programs: Path  # the folder with its MiniZinc and solver
    target: str  # gecode, chuffed or sat


GECODE_OLD = Stack("Debian 12's MiniZinc and Gecode", _DEBIAN_12, "gecode")
GECODE_NEW = Stack("Current MiniZinc and Gecode", _CURRENT, "gecode")
CHUFFED = Stack("Current MiniZinc and Chuffed", _CURRENT, "chuffed")
SAT = Stack("CaDiCaL through fznopt solve", _CURRENT, "sat")


class Instance(NamedTuple):
    problem: str
    data: str

    def files(self) -> tuple[Path, Path]:
        (model,) = MODELS.glob(f"*/{self.problem}.mzn")
        return model, model.with_name(f"{self.data}.dzn")


class Column(NamedTuple):
    title: str
    options: fznopt.Options
    unshared: bool = False  # start from the file with the compiler's CSE undone


class Measurement(NamedTuple):
    finished: bool
    answer: object  # the optimum, or whether there is a solution
    nodes: float  # conflicts for SAT
    solve_seconds: float
    total_seconds: float  # with fznopt's own time
    predicates: dict[str, int]


def _solver_choice(stack: Stack) -> tuple[str, list[Path]]:
    """The argument of --solver, and the library files of ours that it stands for."""
    if stack.target != "sat":
        return stack.target, []
    library = Path(fznopt.__file__).parent / "sat" / "mznlib"
    configuration = CACHE / "sat.msc"
    with atomic_output(configuration) as stream:
        names = {"id": "papers.sat", "name": "sat", "version": "1"}
        json.dump({**names, "executable": sys.executable, "mznlib": str(library)}, stream)
    return str(configuration), sorted(library.glob("*.mzn"))


def compiled(instance: Instance, stack: Stack) -> Model:
    CACHE.mkdir(parents=True, exist_ok=True)
    solver, library = _solver_choice(stack)
    model, data = instance.files()
    sources = [*sorted(model.parent.glob("*.mzn")), data, *library]
    digest = hashlib.sha256(stack.title.encode() + b"".join(path.read_bytes() for path in sources))
    path = CACHE / f"{instance.problem}-{instance.data}-{digest.hexdigest()[:12]}.fzn"
    if not path.exists():
        flags = ["-c", "--solver", solver, "--no-output-ozn", "--output-fzn-to-stdout"]
        done = subprocess.run(
            [stack.programs / "minizinc", *flags, model, data], capture_output=True, text=True
        )
        if done.returncode:
            raise FznoptError(f"{data}: cannot compile for {stack.title}: {done.stderr[-500:]}")
        with atomic_output(path) as stream:
            stream.write(done.stdout)
    return fznopt.read(path)


def without_sharing(model: Model) -> Model:
    """The model as a flattener without CSE would write it: each use has its own copy of a definition."""
    definitions = {
        c.defines: c for c in model.constraints if c.defines and "var_is_introduced" in c.defines.annotations
    }
    result = copy.copy(model)
    result.variables, result.constraints = list(model.variables), []
    used: set[Variable] = set()

    def own_copy(expr: Expr, renamed: dict[Variable, Variable]) -> Expr:
        if isinstance(expr, tuple) or (isinstance(expr, Array) and expr.is_var):
            return tuple(own_copy(item, renamed) for item in elements(expr))
        if not isinstance(expr, Variable) or expr not in definitions:
            return expr
        if expr in renamed:
            return renamed[expr]
        twin = expr
        if expr in used:
            twin = Variable(f"{expr.name}{len(result.variables)}", expr.type, expr.domain, expr.annotations)
            result.variables.append(twin)
        used.add(expr)
        definition = definitions[expr]
        args = own_copy(definition.args, {**renamed, expr: twin})
        result.constraints.append(Constraint(definition.name, args, definition.annotations, twin))
        return twin

    for constraint in model.constraints:
        if constraint.defines not in definitions:
            args = own_copy(constraint.args, {})
            result.constraints.append(
                Constraint(constraint.name, args, constraint.annotations, constraint.defines)
            )
    for variable in definitions:
        if variable not in used:
            own_copy(variable, {})
    return parse(to_text(result))


def _sat_solver(options: fznopt.Options) -> Solver:
    flags = ["--solver=sat", f"--fznopt-level={options.level}", "--extract", options.extract]
    flags += [f"--enable={name}" for name in options.enable] + [
        f"--disable={name}" for name in options.disable
    ]
    return Solver((sys.executable, "-m", "fznopt", "solve", *flags))


def _solved(model: Model, solver: Solver, seconds: float, is_sat: bool = False) -> Measurement:
    subject = Subject("", model)
    run = solver.run(subject.as_written(), ("-s",), seconds)
    figures = statistics_in(run.output.encode())
    finished = run.finished or (bool(run.printed) and not subject.optimises)
    answer = dict(run.solution(-1)).get(OBJECTIVE, "satisfiable") if run.printed else "unsatisfiable"
    solve_seconds = figures["solveTime"] if finished else figures.get("solveTime", seconds)
    # `fznopt solve` optimises and encodes by itself.
    set_up_seconds = figures.get("initTime", 0) if is_sat else 0
    nodes = figures.get("failures" if is_sat else "nodes", 0)
    predicates = dict(Counter(constraint.name for constraint in model.constraints))
    return Measurement(finished, answer, nodes, solve_seconds, solve_seconds + set_up_seconds, predicates)


def measure(
    instance: Instance, stack: Stack, columns: tuple[Column, ...], seconds: float
) -> dict[Column, Measurement]:
    """Columns that give the same file are solved once. Raises FznoptError if two disagree on the answer."""
    sources = {False: compiled(instance, stack)}
    if any(column.unshared for column in columns):
        sources[True] = without_sharing(sources[False])
    solver = Solver((str(stack.programs / f"fzn-{stack.target}"),))
    by_text: dict[str, Measurement] = {}
    found = {}
    for column in columns:
        if stack.target == "sat":
            found[column] = _solved(
                sources[column.unshared], _sat_solver(column.options), seconds, is_sat=True
            )
            continue
        started = time.perf_counter()
        model = fznopt.optimise(sources[column.unshared], column.options._replace(target=stack.target)).model
        optimising = time.perf_counter() - started
        text = to_text(model)
        if text not in by_text:
            by_text[text] = _solved(model, solver, seconds)
        found[column] = by_text[text]._replace(total_seconds=by_text[text].total_seconds + optimising)
    answers = {column.title: result.answer for column, result in found.items() if result.finished}
    if len(set(answers.values())) > 1:
        raise FznoptError(f"the answers differ: {answers}")
    return found
