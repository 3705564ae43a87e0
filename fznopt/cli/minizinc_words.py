"""Tells the words that `fznopt solve` reads from those that it hands on to `minizinc`."""

from __future__ import annotations

import argparse
import re
from typing import NamedTuple

# MiniZinc's flags whose value might pass for a flag of ours, or for an input.
_WITH_TEXT = re.compile(
    r"--(fzn|flatzinc|backend)-(flags?|cmd)|--(solution|soln)-(sep|separator|comma)|--[\w-]+-msg|-o|--fzn|--ozn|"
    r"--output-([\w-]*to-file|base|raw|non-canonical)|--(solution-)?checker|--compile-solution-checker|"
    r"--param-file|--cmdline-(json-)?data"
)
# argparse would take these for our -a, -n or -O with something after it.
_LOOK_ALIKE = re.compile(r"-a-o|-n-o|-n-i|-O[45-]")
_SAME_AS_OURS = {
    "--data": "-d",
    "--parallel": "-p",
    "--seed": "-r",
    "--solver-time-limit": "-t",
    "--fzn-time-limit": "-t",
    "--search-dir": "-I",
}
_INPUT = re.compile(r".*\.(mzn|dzn|mzc|json|fzn)(\.gz|\.xz)?|-", re.IGNORECASE | re.DOTALL)


class Words(NamedTuple):
    ours: list[str]
    theirs: list[str]


def _own_action(word: str, parser: argparse.ArgumentParser) -> tuple[argparse.Action | None, bool]:
    """As argparse would read the word, and whether it holds its value."""
    actions = parser._option_string_actions
    flag, equals, _ = word.partition("=")
    if _LOOK_ALIKE.fullmatch(word) or not word.startswith("-"):
        return None, False
    if word.startswith("--"):
        longer = [action for name, action in actions.items() if name.startswith(flag)]
        return actions.get(flag) or next(iter(longer), None), bool(equals)
    for place, letter in enumerate(word[1:], 2):  # switches may be run together
        action = actions.get(f"-{letter}")
        if action is None or action.nargs != 0 or place == len(word):
            return action, place < len(word)
    return None, False


def split(argv: list[str], parser: argparse.ArgumentParser) -> Words:
    found = Words([], [])
    follows_theirs = False
    words = iter(argv)
    for word in words:
        word = _SAME_AS_OURS.get(word, word)
        action, has_value = _own_action(word, parser)
        is_theirs = False
        if word == "--":
            found.ours.extend([word, *words])
        elif _WITH_TEXT.fullmatch(word):
            found.theirs.extend([word, next(words, "")])
        elif action:
            found.ours.append(word)
            if action.nargs != 0 and not has_value and (value := next(words, None)) is not None:
                found.ours.append(value)
        elif word in ("-m", "--model"):
            continue  # its suffix tells as much
        else:
            is_theirs = not _INPUT.fullmatch(word) and (word.startswith("-") or follows_theirs)
            (found.theirs if is_theirs else found.ours).append(word)
        follows_theirs = is_theirs and word.startswith("-")
    return found
