"""The files that make up a model, found as MiniZinc finds them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fznopt.mzn.parser import parse
from fznopt.mzn.tree import Expr
from fznopt.system.text import whole_text


class ModelFile(NamedTuple):
    path: str
    text: str
    items: list[Expr]
    includes: list[Expr]  # the items that bring in another of these files


def included_name(item: Expr) -> str:
    return re.sub(r"\\(.)", r"\1", item.args[0].word[1:-1])


def own_files(
    models: Sequence[str], folders: Sequence[str] = (), libraries: Sequence[str] = ()
) -> Iterator[ModelFile]:
    """These, and all that they include but for the `libraries`, which are the solver's and the standard one.

    MiniZinc looks in the solver's library, the `-I` folders, the standard library, and last beside the file.
    """
    waiting, seen = list(models), set()
    for path in waiting:
        if (real := os.path.realpath(path)) in seen:
            continue
        seen.add(real)
        text = whole_text(path)
        file = ModelFile(path, text, list(parse(text, path)), [])
        for item in (each for each in file.items if each.op == "include"):
            name, order = (
                included_name(item),
                (*libraries[:1], *folders, *libraries[1:], os.path.dirname(real)),
            )
            folder = next((each for each in order if os.path.isfile(os.path.join(each, name))), None)
            if folder is not None and (folder not in libraries or os.path.isabs(name)):
                file.includes.append(item)
                waiting.append(os.path.join(folder, name))
        yield file
