"""Which of the data files belong together."""

from __future__ import annotations

import json
from collections import Counter

from fznopt.errors import FznoptError
from fznopt.mzn.parser import parse
from fznopt.system.text import whole_text
from fznopt.toolchain.models import Sources


def _assigned(path: str) -> set[str]:
    try:
        text = whole_text(path)
        return set(json.loads(text)) if path.endswith(".json") else {each.word for each in parse(text)}
    except (FznoptError, TypeError, ValueError):  # MiniZinc will say what is wrong with it
        return set()


def instances_in(given: Sources) -> list[Sources]:
    """Files that give one parameter a value are each an instance. The other files belong to all."""
    data = [path for path in dict.fromkeys(given.files) if path.endswith((".dzn", ".json"))]
    names = {path: _assigned(path) for path in data if data[1:]}
    counts = Counter(name for own in names.values() for name in own)
    rivals = [path for path, own in names.items() if any(counts[name] > 1 for name in own)]
    common = [path for path in given.files if path not in rivals]
    return [given._replace(files=(*common, path)) for path in rivals] or [given]
