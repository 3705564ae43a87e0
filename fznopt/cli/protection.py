"""The one check that no output replaces a model or a data file."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from fznopt.errors import FznoptError

# An earlier run's answer has a line that no data file could have.
_ANSWER = r'(?m)^(-{10}|={5}\w*={5}|\{"type": ".*)$'
_OWN_JSON = r'\s*\{\s*"(version": \d+,\s*"target|variables": \{)'  # --stats-json, and FlatZinc


def _is_users_work(path: str) -> bool:
    name = os.path.realpath(path).lower()
    if name.endswith(".fzn.json") or not name.endswith((".dzn", ".json")):
        return name.endswith((".mzn", ".mzc", ".mpc", ".msc"))
    with open(path, encoding="latin-1") as stream:
        text = stream.read()
    return bool(text) and not (re.match(_OWN_JSON, text) or re.search(_ANSWER, text))


def protect(inputs: Sequence[str], *outputs: str | None, replaceable: bool = False) -> None:
    """Refuse to write over what the user wrote. A `replaceable` model is one that we wrote."""
    for output in outputs:
        if output and output != "-" and os.path.isfile(output):
            is_input = any(os.path.exists(path) and os.path.samefile(path, output) for path in inputs)
            if is_input or (not replaceable and _is_users_work(output)):
                raise FznoptError(
                    f"{output}: this is an input, a model or data; choose another file to write"
                )
