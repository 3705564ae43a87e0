"""The `fzn-fznopt` command: a FlatZinc solver that races a real one on the file and on fznopt's rewrites."""

from __future__ import annotations

import os
import sys
import time

from fznopt.cli.main import guarded
from fznopt.cli.wrapper_arguments import BACKEND_VARIABLE, Arguments, usual_arguments
from fznopt.engine.engine import Engine
from fznopt.engine.pool import Pool
from fznopt.engine.request import parse_request
from fznopt.engine.signals import run_with_signals
from fznopt.engine.sink import Sink, say
from fznopt.engine.task import Member, Task
from fznopt.errors import FznoptError
from fznopt.solvers.known import OTHER, TARGETS, UNKNOWN, solver_behind, target_option
from fznopt.system.spawn import exit_now
from fznopt.toolchain.backend import Backend, NoSolver, drivers_backend, inferred_backend, named_backend
from fznopt.toolchain.defaults import solver_defaults

_PATHS_FLAG = "--paths"


def backend_for(name: str | None, path: str) -> Backend:
    try:
        if name:
            return named_backend(name)
        from fznopt.flatzinc.source import read_text
        from fznopt.optimiser.targets.identify import Signs

        backend = drivers_backend() or inferred_backend(Signs.in_text(read_text(path)))
    except NoSolver as error:
        raise FznoptError(f"fzn-fznopt: {error}; name one with --backend-solver") from None
    if backend.doubt:
        say(f"running {backend.command[0]} on a guess ({backend.doubt}); choose with --backend-solver")
    return backend


def with_backend(task: Task, backend: Backend, needs_json: bool = False) -> Task:
    given, installed = task.options, backend.installed
    library = given.library or backend.library
    options = given._replace(target=given.target or target_option(backend.target, library), library=library)
    solver = solver_behind(backend.name or backend.command[0])
    solver = TARGETS[given.target or OTHER] if solver is UNKNOWN else solver
    member = Member(solver._replace(name=backend.name or solver.name), backend.command, needs_json=needs_json)
    if installed:
        member = member._replace(flags=installed.own_flags, version=installed.version)
    return task._replace(members=(member,), options=options)


def solve(task: Task) -> int:
    with Pool() as pool:
        engine = Engine(task, pool, Sink())
        engine.load()
        return run_with_signals(engine)


def _default_flags(args: Arguments, given: list[str]) -> list[str]:
    if not args.defaults_id:
        return []
    flags, unreached = solver_defaults(args.defaults_id, args.preferences, given)
    if unreached:
        say(
            f"warning: MiniZinc applies {' '.join(unreached)} from solverDefaults only to "
            f"{args.defaults_id}; repeat that entry for the identifier of the fznopt solver"
        )
    return flags


def _arguments(argv: list[str]) -> Arguments:
    if usual := usual_arguments(argv):
        return usual
    from fznopt.cli.wrapper_flags import parse_arguments

    return parse_arguments(argv)


def _files(words: list[str]) -> tuple[list[str], str]:
    """The solver's flags, which end with any paths file, and the model."""
    paths = words[-2:] if len(words) > 2 and words[-2] == _PATHS_FLAG else []
    words = words[:-2] if paths else words
    if not words or (words[-1].startswith("-") and not os.path.exists(words[-1])):
        from fznopt.cli.wrapper_flags import usage_error

        usage_error("the last argument must be a FlatZinc file")
    os.stat(words[-1])
    return words[:-1] + paths, words[-1]


def main(argv: list[str]) -> int:
    # Up to here the interpreter has only been computing, so its processor time is about its age.
    started = time.monotonic() - time.process_time()
    args = _arguments(argv)
    flags, path = _files(args.solver_words)
    request = parse_request(_default_flags(args, flags) + flags)
    backend = backend_for(args.backend or os.environ.get(BACKEND_VARIABLE), path)
    backend = backend._replace(command=(*backend.command, *args.backend_arguments))
    task = Task((), request, args.options, started, path, may_race=args.may_race, is_strict=args.is_strict)
    return solve(with_backend(task._replace(shows_progress=args.shows_progress), backend, args.needs_json))


def run() -> None:
    exit_now(guarded(main, sys.argv[1:]))
