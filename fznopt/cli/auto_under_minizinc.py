"""The words that the user gave for `minizinc --solver fznopt-auto`, as `fznopt solve` takes them.

MiniZinc keeps some flags from a solver that reads models, so those are taken from its own command line.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence

from fznopt.system.text import whole_text
from fznopt.toolchain.caller import calling_driver, put_driver_on_path
from fznopt.toolchain.configurations import SOLVERS_FLAG

_SWITCHES = {
    **dict.fromkeys(("-a", "--all", "--all-solns", "--all-solutions"), "-a"),
    **dict.fromkeys(("-i", "--intermediate", "--intermediate-solutions"), "-i"),
    **{flag: flag for flag in ("--json-stream", "--output-time", "--non-unique", "--compiler-statistics")},
}
_RENAMED = {
    **dict.fromkeys(("-t", "--time-limit", "--solver-time-limit"), "-t"),
    **dict.fromkeys(("-r", "--seed", "--random-seed"), "-r"),
}
_WITH_TEXT = re.compile(r"--(solution|soln)-(sep|separator|comma)|--[\w-]+-msg")


def _expanded(words: Sequence[str]) -> Iterator[str]:
    """With the settings of each parameter file, which is how the IDE gives them."""
    for word in words:
        if not word.endswith(".mpc"):
            yield word
            continue
        for key, value in json.loads(whole_text(word)).items():
            if value is not False:
                yield from [key if key.startswith("-") else f"--{key}", str(value)][
                    : 1 if value is True else 2
                ]


def _withheld(words: Sequence[str]) -> Iterator[str]:
    rest = _expanded(words)
    for word in rest:
        if word in _SWITCHES:
            yield _SWITCHES[word]
        elif word in _RENAMED or _WITH_TEXT.fullmatch(word):
            yield from (_RENAMED.get(word, word), next(rest, ""))


def users_words(argv: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those for `fznopt solve`, and those for MiniZinc that it would take for its own."""
    ours, theirs, solvers = [], [], ""
    words = iter(argv)
    for word in words:
        if word == SOLVERS_FLAG:
            solvers = next(words, "")
        elif word == "-O":
            theirs.append(word + next(words, ""))
        else:
            ours.append(word)
    put_driver_on_path()
    caller = calling_driver()
    return [*ours, *_withheld(caller.arguments if caller else ()), f"--solver=auto:{solvers}"], theirs
