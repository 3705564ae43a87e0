"""A worker takes its order on the command line, and prints its result, both as Python literals."""

from __future__ import annotations

import sys
from ast import literal_eval
from collections.abc import Callable

from fznopt.errors import FznoptError
from fznopt.system.leftovers import expect_exit
from fznopt.system.spawn import exit_now


def run_errand(work: Callable[..., tuple[object, ...] | None]) -> None:
    expect_exit()
    try:
        if result := work(*literal_eval(sys.argv[1])):
            print(ascii(result))
        sys.stdout.flush()
    except FznoptError as error:
        sys.exit(str(error))
    except MemoryError:
        sys.exit("fznopt: out of memory")
    except (KeyboardInterrupt, BrokenPipeError):
        exit_now(130)
    exit_now(0)  # freeing the model only takes time
