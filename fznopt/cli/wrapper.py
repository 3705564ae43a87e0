"""The `fzn-fznopt` command: a FlatZinc solver that races a real one on the file and on fznopt's rewrites."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress

from fznopt.cli.main import guarded
from fznopt.cli.wrapper_arguments import BACKEND_VARIABLE, Arguments, usual_arguments
from fznopt.errors import FznoptError
from fznopt.options import Options
from fznopt.race.entry import Entry, outline_for_race
from fznopt.race.main import CannotStart, race
from fznopt.race.request import parse_request
from fznopt.race.track import say
from fznopt.solvers.known import OTHER, TARGETS, UNKNOWN, solver_behind
from fznopt.system.spawn import exit_now
from fznopt.toolchain.backend import (
    Backend,
    NoSolver,
    drivers_backend,
    inferred_backend,
    named_backend,
    target_option,
)
from fznopt.toolchain.defaults import solver_defaults

_PATHS_FLAG = "--paths"


def _backend(name: str | None, path: str) -> Backend:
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


def _options(given: Options, backend: Backend) -> Options:
    library = given.library or backend.library
    return given._replace(target=given.target or target_option(backend.target, library), library=library)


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


def _files(words: list[str]) -> tuple[list[str], str, str | None]:
    """The solver's flags, the model, and the paths file that the driver may put after it."""
    paths = words[-1] if len(words) > 2 and words[-2] == _PATHS_FLAG else None
    words = words[:-2] if paths else words
    if not words or (words[-1].startswith("-") and not os.path.exists(words[-1])):
        from fznopt.cli.wrapper_flags import usage_error

        usage_error("the last argument must be a FlatZinc file")
    os.stat(words[-1])
    return words[:-1], words[-1], paths


def main(argv: list[str]) -> int:
    # Up to here the interpreter has only been computing, so its processor time is about its age.
    started = time.monotonic() - time.process_time()
    args = _arguments(argv)
    flags, path, paths = _files(args.solver_words)
    flags = _default_flags(args, flags) + flags
    request = parse_request(flags)
    backend = _backend(args.backend or os.environ.get(BACKEND_VARIABLE), path)
    command, options = (*backend.command, *args.backend_arguments), _options(args.options, backend)
    solver = solver_behind(backend.name or backend.command[0])
    if solver is UNKNOWN:
        solver = TARGETS[args.options.target or OTHER]
    is_plain = args.may_race and args.options._replace(target=None, library=None) == Options()
    if is_plain and not solver.manners.gains_by_racing:
        from fznopt.system.foreground import become

        become([*command, *flags, path, *([_PATHS_FLAG, paths] if paths else [])])

    if args.may_race and not paths and (outline := outline_for_race(path, solver, request)):
        with suppress(CannotStart):  # the single run meets the same fault, and tells of it
            return race(Entry(command, solver, request, options, path, outline, started, args.shows_progress))

    from fznopt.toolchain.handover import Files, Handover

    handover = Handover(options, request, started, args.is_strict, args.needs_json)
    handover.run(command, solver, flags, Files(path, paths))


def run() -> None:
    exit_now(guarded(main, sys.argv[1:]))
