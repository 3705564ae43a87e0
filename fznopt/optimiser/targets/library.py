"""What a solver's MiniZinc library says about the FlatZinc that the solver reads."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from fznopt.kinds.catalogue import HOOKS
from fznopt.optimiser.targets.spellings import STANDARD, Spelling

_COMMENT = r'"(?:[^"\\\n]|\\.)*"|%[^\n]*|/\*[\s\S]*?\*/'
# A name, its parameters, and the body up to the first semicolon. A leading \b would slow the search.
_PREDICATE = r"predicate(?<!\wpredicate)\s+(\w+)\s*\(([^()]*)\)[^;=]*(?:=([^;]*))?;"


class Library(NamedTuple):
    folder: str
    declared: frozenset[str]  # the predicates without a body, which the solver itself implements
    redefined: frozenset[str]  # the standard builtins that it does not
    spellings: dict[str, Spelling]  # of the globals that it hands to the solver whole


def _parameters(text: str) -> list[tuple[str, str]]:
    """Each parameter's type and name."""
    return re.findall(r"((?:\[[^\]]*\]|[^,:\[])+):\s*(\w+)[^,]*", text)


def _spelling(hook: str, parameters: list[tuple[str, str]], body: str | None) -> Spelling | None:
    """None unless the definition only renames the global and rearranges its arguments."""
    wanted = HOOKS[hook].signature.rstrip("n")
    if len(parameters) != len(wanted) or any(
        letter != "N" and "var" not in own.split() for letter, (own, _) in zip(wanted, parameters)
    ):
        return None
    if body is None:
        return Spelling(hook, tuple(range(len(parameters))))
    slots: dict[str, int | bool] = {"true": True, "false": False}
    for place, (_, name) in enumerate(parameters):
        slots[name] = slots[f"array1d({name})"] = place
        # The first indices of the arrays, as far as they matter, follow the global's own arguments.
        if len(wanted) + place < len(HOOKS[hook].signature):
            slots[f"min(index_set({name}))"] = len(wanted) + place
    call = re.fullmatch(r"(\w+)\((.*?),?\)", "".join(body.split()))
    if call is None or not slots.keys() >= set(call[2].split(",")):
        return None
    spelling = Spelling(call[1], tuple([slots[word] for word in call[2].split(",")]))
    return spelling if all(map(spelling.passes_on, range(len(parameters)))) else None


def _is_source(entry: os.DirEntry[str]) -> bool:
    return entry.name.endswith(".mzn") and entry.is_file()


def _text_of(folder: str) -> str:
    contents = []
    for path in sorted(entry.path for entry in os.scandir(folder) if _is_source(entry)):
        with open(path, "rb", buffering=0) as stream:
            contents.append(stream.read())
    text = b"\n".join(contents).decode("utf-8", "replace").replace("\r", "\n")
    return re.sub(_COMMENT, " ", text)


def read_library(folder: str) -> Library | None:
    """None if the folder is not there, or is MiniZinc's standard library, which speaks for no solver."""
    try:
        text = "" if os.path.exists(os.path.join(folder, "stdlib.mzn")) else _text_of(folder)
    except (OSError, ValueError):
        return None
    if not text:
        return None
    declared, redefined, spellings = set(), set(), []
    for name, listed, body in (match.groups() for match in re.finditer(_PREDICATE, text)):
        if body is None:
            declared.add(name)
        elif name in STANDARD and len(_parameters(listed)) == STANDARD[name]:
            redefined.add(name)
        if name in HOOKS and (spelling := _spelling(name, _parameters(listed), body)):
            spellings.append((name, spelling))
    native = {hook: spelling for hook, spelling in spellings if spelling.name in declared}
    return Library(folder, frozenset(declared), frozenset(redefined - declared), native)
