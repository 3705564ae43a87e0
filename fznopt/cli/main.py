"""The `fznopt` command: picks the subcommand and turns faults into messages."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable

from fznopt.errors import FznoptError
from fznopt.system.leftovers import expect_exit
from fznopt.system.spawn import exit_now

# Each is the module fznopt.cli.NAME, imported only when it is asked for.
SUBCOMMANDS = {
    "verify": "check with a real solver that two files have the same solutions",
    "explain": "say what to write differently in a model, and where",
    "cnf": "write DIMACS CNF for a SAT solver",
    "decode": "turn a SAT solver's answer into a FlatZinc solution",
    "solve": "solve a model with every solver at hand, or with --solver",
    "install-solvers": "register fznopt's solver configurations with MiniZinc",
    "compare": "run instances under several configurations and score them",
}


def guarded(command: Callable[[list[str]], int], argv: list[str]) -> int:
    """Run a command and return its exit code, with a message in place of any expected traceback."""
    # A pipe on Windows, or the C locale, has an encoding that cannot spell every name.
    if isinstance(sys.stdout, io.TextIOWrapper) and (
        sys.stdout.errors == "strict" or sys.stdout.encoding != "utf-8"
    ):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = command(argv)
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        # The interpreter flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except FznoptError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename or 'fznopt'}: {error.strerror or error}"
    except MemoryError:
        message = "fznopt: out of memory"
    except KeyboardInterrupt:
        return 130
    print(message, file=sys.stderr)
    return 1


def main(argv: list[str]) -> int:
    name = "optimise"
    if argv and argv[0] in SUBCOMMANDS:
        name, *argv = argv
    return guarded(__import__(f"fznopt.cli.{name.replace('-', '_')}", fromlist=["main"]).main, argv)


def run() -> None:
    argv = sys.argv[1:]
    if not argv or (argv[0] in SUBCOMMANDS and argv[0] != "solve"):
        sys.exit(main(argv))
    if argv[0] != "solve":
        expect_exit()
    exit_now(main(argv))  # these two have closed their files
