"""The two kinds of job. Each takes and returns plain values, so that any worker can do it."""

from __future__ import annotations

import math
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from fznopt.compare.chance import reordered
from fznopt.compare.configurations import Configuration
from fznopt.compare.instances import Instance
from fznopt.compare.objective import Objective, expose_objective
from fznopt.compare.process import Exit, run_command
from fznopt.compare.results import Run, Settings
from fznopt.compare.tools import Command, Tools
from fznopt.compare.trace import Trace
from fznopt.errors import FznoptError
from fznopt.solvers.output_values import statistics_in
from fznopt.system.files import open_input
from fznopt.system.spawn import python_command
from fznopt.toolchain.model_files import readable_file

_GOALS = {b"sat": "satisfy", b"min": "minimize", b"max": "maximize"}


class Patience(NamedTuple):
    """Seconds until a process counts as hanging."""

    prepare: float = 120.0  # the compiler, or fznopt
    grace: float = 10.0  # the solver, beyond the time limit


class Prepared(NamedTuple):
    """The FlatZinc of one instance under one configuration, or why there is none."""

    packed: bytes = b""
    objective: Objective | None = None
    compile_time: float = 0.0
    fznopt_time: float = 0.0
    failure: str | None = None
    message: str = ""
    files: tuple[str, ...] = ()  # the model and its data, for a solver that compiles them itself
    unused: tuple[str, ...] = ()  # the compilers that it does not rest on, as a digest names them


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fznopt-compare-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def prepare(
    instance: Instance, configurations: Sequence[Configuration], tools: Tools, patience: Patience
) -> dict[str, Prepared]:
    """Compile once and optimise once for each set of flags. The configurations share a MiniZinc level."""
    with _scratch_folder() as scratch:
        if tools.reads_models:
            return dict.fromkeys(
                (each.label for each in configurations), _as_model(instance, patience, scratch)
            )
        flat = scratch / "plain.fzn"
        plain = _flat_input(instance, configurations[0].level, tools, patience, flat)
        variants = {
            flags: plain if flags is None or plain.failure else _optimise(plain, flat, flags, tools, patience)
            for flags in dict.fromkeys(each.fznopt for each in configurations if not each.races)
        }
    return {each.label: plain if each.races else variants[each.fznopt] for each in configurations}


def _as_model(instance: Instance, patience: Patience, scratch: Path) -> Prepared:
    files, output = tuple(str(path.absolute()) for path in (instance.model, *instance.data)), bytearray()
    command = [
        "minizinc",
        "--solver",
        "org.minizinc.mzn-fzn",
        "--model-interface-only",
        *(readable_file(f, scratch) for f in files),
    ]
    done = run_command(command, lambda: patience.prepare, scratch, lambda _, lines: output.extend(lines))
    method = re.search(rb'"method" *: *"(\w+)"', output)
    if not method:
        return Prepared(failure="compile-failed", message=done.complaint())
    goal = _GOALS[method[1]]
    return Prepared(objective=Objective(goal, None if goal == "satisfy" else "_objective"), files=files)


def _flat_input(
    instance: Instance, level: int | None, tools: Tools, patience: Patience, flat: Path
) -> Prepared:
    try:
        if instance.is_flat:
            with open_input(str(instance.model)) as source, flat.open("wb") as copy:
                shutil.copyfileobj(source, copy)
            prepared = Prepared(unused=("minizinc", "compiler"))
        else:
            prepared = _compile(instance, level, tools, patience, flat)
        objective = expose_objective(flat)
    except FznoptError as error:
        return Prepared(failure="compile-failed", message=str(error).replace(str(flat), instance.model.name))
    return prepared._replace(packed=_pack(flat), objective=objective)


def _pack(path: Path) -> bytes:
    return zlib.compress(path.read_bytes(), 1)


def _compile_commands(instance: Instance, level: int | None, tools: Tools, flat: Path) -> Iterator[Command]:
    files = [readable_file(str(path), flat.parent) for path in (instance.model, *instance.data)]
    if tools.minizinc_id:
        library = flat.with_name("library")
        library.mkdir()
        for name, text in (tools.library or {}).items():
            (library / name).write_text(text, encoding="utf-8")
        settings = str(library) if tools.library else "", "" if level is None else str(level)
        yield (*python_command("fznopt.compare.flatten"), tools.minizinc_id, *settings, str(flat), *files)
    if tools.compiler:
        flags = ["--solver", tools.name, "--compile", "--statistics", "--no-output-ozn", "--fzn", str(flat)]
        yield (*tools.compiler, *flags, *([] if level is None else [f"-O{level}"]), *files)


def _compile(instance: Instance, level: int | None, tools: Tools, patience: Patience, flat: Path) -> Prepared:
    complaints: list[str] = []
    output: list[bytes] = []
    for command in _compile_commands(instance, level, tools, flat):
        output.clear()
        flat.unlink(missing_ok=True)
        done = run_command(
            command, lambda: patience.prepare, flat.parent, lambda _, lines: output.append(lines)
        )
        if _made(flat, done):
            seconds = statistics_in(b"".join(output)).get("flatTime", done.seconds)
            note = f"compiled by the second compiler, after {complaints[0]}" if complaints else ""
            by_first = tools.minizinc_id and not complaints
            return Prepared(compile_time=seconds, message=note, unused=("compiler",) if by_first else ())
        complaints.append(done.complaint())
    raise FznoptError("; then ".join(complaints))


def _made(path: Path, done: Exit) -> bool:
    return not done.code and not done.overran and path.exists() and path.stat().st_size > 0


def _optimise(plain: Prepared, flat: Path, flags: Command, tools: Tools, patience: Patience) -> Prepared:
    output = flat.with_name("optimised.fzn")
    output.unlink(missing_ok=True)
    fznopt = python_command("fznopt.cli.start", "fznopt")
    command = [*fznopt, str(flat), "-o", str(output), *tools.target_flags, *flags]
    done = run_command(command, lambda: patience.prepare, flat.parent)
    timed = plain._replace(fznopt_time=done.seconds)
    if _made(output, done):
        return timed._replace(packed=_pack(output))
    return timed._replace(failure="fznopt-failed", message=done.complaint())


def _solver_flags(tools: Tools, objective: Objective, settings: Settings, seed: int) -> list[str]:
    flags = ["-r", str(seed)] if seed and "-r" in tools.flags else []
    if objective.goal != "satisfy":
        flags += [flag for flag in ("-i", "-a") if flag in tools.flags][:1]
    if settings.search == "free" and "-f" in tools.flags:
        flags.append("-f")
    if (settings.cores > 1 or tools.reads_models) and "-p" in tools.flags:
        flags += ["-p", str(settings.cores)]
    if "-s" in tools.flags:
        flags.append("-s")
    if "-t" in tools.flags:
        flags += ["--time-limit" if tools.reads_models else "-t", str(math.ceil(settings.time_limit * 1000))]
    return flags


def solve(run: Run, prepared: Prepared, tools: Tools, settings: Settings, patience: Patience) -> Run:
    """Fill in the run. The solver gets the whole limit, and reports take the other times off it later."""
    objective = prepared.objective
    run = run._replace(
        goal=objective.goal if objective else None,
        compile_time=round(prepared.compile_time, 6),
        fznopt_time=round(prepared.fznopt_time, 6),
        message=prepared.message,
        digest={part: value for part, value in run.digest.items() if part not in prepared.unused},
    )
    if prepared.failure:
        return run._replace(status=prepared.failure)
    assert objective is not None

    trace = Trace(objective, settings.clock == "wall")
    keeps_time = "-t" in tools.flags
    with _scratch_folder() as scratch:
        flat, seed = scratch / "instance.fzn", run.repeat * settings.varies
        if not prepared.files:
            text = zlib.decompress(prepared.packed)
            flat.write_bytes(reordered(text, seed) if seed else text)
        inputs = prepared.files or (str(flat),)
        command = [*tools.command, *_solver_flags(tools, objective, settings, seed), *inputs]
        allowed = settings.time_limit + patience.grace * keeps_time
        done = run_command(command, lambda: trace.start_up + allowed, scratch, trace.take)

    nodes = None if tools.is_race else trace.nodes  # a race reports only its winner's
    run = run._replace(nodes=nodes, solve_time=round(trace.solve_time(done.seconds), 6))
    if trace.lacks_objective:
        return run._replace(status="crashed", message=f"a solution lacks the objective {objective.variable}")
    run = run._replace(status=trace.status, solutions=trace.solutions())
    if done.overran and keeps_time:
        # Like MiniZinc, accept a solver that has solutions or ends cleanly when it is stopped.
        hung = run.status == "unknown" and done.code != 0
        return run._replace(status="hung" if hung else run.status, message=done.complaint())
    if "CONTRADICTION" in done.errors:
        return run._replace(status="crashed", message=done.complaint())
    if run.failed or done.code and not done.overran:
        return run._replace(status="crashed", message=done.complaint())
    return run
