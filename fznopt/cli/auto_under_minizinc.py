"""The words that the user gave for `minizinc --solver fznopt-auto`, as `fznopt solve` takes them.

MiniZinc keeps some flags from a solver that reads models, so those are taken from its own command line.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress

from fznopt.system.text import whole_text
from fznopt.toolchain.caller import calling_driver, put_driver_on_path
from fznopt.toolchain.flags import SOLVERS, STANDARD, TIME_LIMIT, WITHHELD, Flag, last, take


def _expanded(words: Sequence[str]) -> Iterator[str]:
    """With the settings of each parameter file, which is how the IDE gives them."""
    for word in words:
        if not word.endswith(".mpc"):
            yield word
            continue
        for key, value in json.loads(whole_text(word)).items():
            if value is not False:
                yield key if key.startswith("-") else f"--{key}"
                yield from [str(value)] * (value is not True)


def users_words(argv: Sequence[str]) -> list[str]:
    put_driver_on_path()
    caller = calling_driver()
    given, words = take(argv, (SOLVERS, Flag("-O", kind=str)))
    words += [f"-O{level}" for level in given.get("-O", ())]
    kept = [
        flag._replace(spellings=name) for flag in (*STANDARD, TIME_LIMIT, *WITHHELD) for name in flag.names
    ]
    for name, values in take(_expanded(caller.arguments if caller else ()), kept)[0].items():
        words += [name] if values[-1] is True else [name, str(values[-1])]
    if caller and not {"-", "--input-from-stdin"}.isdisjoint(words):
        # MiniZinc neither reads that nor passes it on. Without /proc, the model counts as empty.
        with suppress(OSError):
            os.dup2(os.open(f"/proc/{caller.pid}/fd/0", os.O_RDONLY | os.O_NONBLOCK), 0)
            os.set_blocking(0, True)
        words = ["--input-from-stdin" if word == "-" else word for word in words]
    return [*words, f"--solver=auto:{last(given, SOLVERS.name, '')}"]
