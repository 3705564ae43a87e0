"""The `fzn-fznopt` command: a FlatZinc solver that races a real one on the file and on fznopt's rewrites."""

from __future__ import annotations

import os
import sys
import time

from fznopt.cli.main import guarded
from fznopt.engine.engine import Engine
from fznopt.engine.lineup import with_backend
from fznopt.engine.pool import Pool
from fznopt.engine.request import parse_request
from fznopt.engine.signals import run_with_signals
from fznopt.engine.sink import Sink, say
from fznopt.engine.task import task_for
from fznopt.errors import FznoptError
from fznopt.system.spawn import exit_now
from fznopt.toolchain.backend import Backend, NoSolver, backend_for_file, drivers_backend, named_backend
from fznopt.toolchain.defaults import solver_defaults
from fznopt.toolchain.flags import BACKEND_VARIABLE, WRAPPER, Flag, Given, last, take
from fznopt.version import described

_STDLIB = Flag("--stdlib-dir", kind=str)


def _backend(given: Given, path: str) -> Backend:
    try:
        if name := last(given, "--backend-solver") or os.environ.get(BACKEND_VARIABLE):
            backend = named_backend(name)
            return backend._replace(command=(*backend.command, *given.get("--backend-arg", ())))
        backend = drivers_backend() or backend_for_file(path)
    except NoSolver as error:
        raise FznoptError(f"fznopt: {error}; name one with --backend-solver") from None
    if backend.doubt:
        say(f"running {backend.command[0]} on a guess ({backend.doubt}); choose with --backend-solver")
    return backend


def _after_a_move(given: Given, words: list[str]) -> list[str]:
    """An AppImage or a Snap has other paths at each start or revision, so its solver is looked up again."""
    found, rest = take(words, [_STDLIB])
    if last(found, _STDLIB.name) != last(given, "--backend-stdlib"):
        given["--backend-solver"] = given["--backend-defaults"]
        for stale in "--backend-arg", "--solver-library":
            given.pop(stale, None)
    return rest


def _default_flags(given: Given, words: list[str]) -> list[str]:
    if not (solver_id := last(given, "--backend-defaults")):
        return []
    flags, unreached = solver_defaults(solver_id, given.get("--backend-preferences", ()), words)
    if unreached:
        say(
            f"warning: MiniZinc applies {' '.join(unreached)} from solverDefaults only to "
            f"{solver_id}; repeat that entry for the identifier of the fznopt solver"
        )
    return flags


def _help() -> str:
    from fznopt.cli.shared_flags import add_flags, new_parser

    purpose = "Solve a FlatZinc file with fznopt's help. Every flag not listed here is the solver's."
    parser = new_parser("fzn-fznopt", purpose, usage="%(prog)s [OPTIONS] [SOLVER FLAGS] FILE")
    add_flags(parser, "fznopt's flags", WRAPPER)
    return parser.format_help()


def main(argv: list[str]) -> int:
    # Up to here the interpreter has only been computing, so its processor time is about its age.
    started = time.monotonic() - time.process_time()
    left = [word.partition("=")[2] for word in argv if word.startswith("--backend-owns=")]
    own = [
        flag._replace(spellings=" ".join(each for each in flag.names if each not in left)) for flag in WRAPPER
    ]
    given, words = take(argv, [*own, Flag("--help -h"), Flag("--version")])
    if "--help" in given or "--version" in given:
        print(_help() if "--help" in given else f"fzn-fznopt {described()}")
        return 0
    words = _after_a_move(given, words) if "--backend-stdlib" in given else words
    at = len(words) - (3 if len(words) > 2 and words[-2] == "--paths" else 1)
    if not words or (words[at].startswith("-") and not os.path.exists(words[at])):
        raise FznoptError("fznopt: the last argument must be a FlatZinc file")
    os.stat(path := words.pop(at))
    task = task_for(given, parse_request(_default_flags(given, words) + words), started)._replace(
        flatzinc=path
    )
    with Pool() as pool:
        engine = Engine(with_backend(task, _backend(given, path), "--backend-json" in given), pool, Sink())
        engine.load()
        return run_with_signals(engine)


def run() -> None:
    exit_now(guarded(main, sys.argv[1:]))
