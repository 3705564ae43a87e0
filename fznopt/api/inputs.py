"""Turns the arguments of `fznopt.solve` into the words and files of `fznopt solve`."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from datetime import timedelta
from enum import Enum, EnumMeta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fznopt.api.result import Result
from fznopt.errors import FznoptError
from fznopt.toolchain import flags

_SUFFIXES = (".mzn", ".dzn", ".json", ".mzc", ".fzn")
_TIMES = (flags.TIME_LIMIT, flags.STALL, flags.STANDARD[-1])


def _keyword(spelling: str) -> str:
    return spelling.replace("-", "").replace("_", "").lower()


_FLAGS = {_keyword(name): flag for flag in (*flags.STANDARD, *flags.STOPS, *_TIMES) for name in flag.names}
_FLAGS |= {"processes": _FLAGS["parallel"], "nrsolutions": _FLAGS["numsolutions"]}  # as in MiniZinc Python


def _plain(value: object) -> object:
    import minizinc.json

    if isinstance(value, EnumMeta):
        return list(value.__members__)
    return minizinc.json.MZNJSONEncoder().default(set(value) if isinstance(value, frozenset) else value)


class Inputs(ExitStack):
    """Its files last as long as it is open."""

    def __init__(self) -> None:
        super().__init__()
        self._folder = Path(self.enter_context(TemporaryDirectory(prefix="fznopt-")))
        self.members: dict[str, Enum] = {}  # of the enums that were given as data

    def _saved(self, name: str, text: str) -> str:
        path = self._folder / name
        while path.exists():
            path = path.with_stem(path.stem + "+")
        path.write_text(text, "utf-8")
        return str(path)

    def _as_json(self, name: str, values: Mapping[str, Any]) -> str:
        return self._saved(f"{name}.json", json.dumps(dict(values), default=_plain, ensure_ascii=False))

    def files(self, source: Any) -> list[str]:
        """A path, a model's text, data, or MiniZinc Python's model or instance."""
        if isinstance(source, os.PathLike) or (
            isinstance(source, str) and source.lower().endswith(_SUFFIXES) and "\n" not in source
        ):
            return [os.fspath(source)]
        if isinstance(source, str):
            return [self._saved("model.mzn", source)]
        if isinstance(source, Mapping):
            for enum in [each for each in source.values() if isinstance(each, EnumMeta)]:
                self.members.update(enum.__members__)
            return [self._as_json("data", source)]
        import minizinc

        if not isinstance(source, minizinc.Model):
            raise TypeError(f"a model must be a path, text or a minizinc.Model, not {type(source).__name__}")
        instance = source
        if not isinstance(
            source, minizinc.Instance
        ):  # only that gives its files; `model=` would run MiniZinc
            instance = minizinc.Instance(None)
            vars(instance).update(vars(source))
        self.members.update(source._enum_map)
        return [str(each) for each in self.enter_context(instance.files())]

    def _start(self, start: Any) -> str:
        if isinstance(start, Result) and start.solution is None:
            raise FznoptError(f"start_from: this result has no solution; its status is {start.status}")
        start = start.solution if isinstance(start, Result) else start
        return self._as_json("start_from", start) if isinstance(start, Mapping) else os.fspath(start)

    def words(self, keywords: Mapping[str, Any]) -> Iterator[str]:
        for keyword, value in keywords.items():
            flag = _FLAGS.get(_keyword(keyword))
            if value is None or value is False:
                continue
            if flag in _TIMES:  # 0 would be no limit
                seconds = value.total_seconds() if isinstance(value, timedelta) else value
                value = math.ceil(1000 * seconds) or 1
            yield flag.name if flag else "--" + keyword.replace("_", "-")
            if value is not True:
                yield self._start(value) if keyword == "start_from" else str(value)
