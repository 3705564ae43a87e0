"""The results file: JSON lines, appended as runs finish."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from fznopt.compare.configurations import Configuration
from fznopt.errors import FznoptError

FORMAT = "fznopt-compare"
VERSION = 4
FILE_NAME = "results.jsonl"
CLOCKS = ("solver", "wall")
GOALS = ("satisfy", "minimize", "maximize")
FAILURES = ("compile-failed", "fznopt-failed", "crashed", "hung")
STATUSES = ("optimal", "satisfied", "unsatisfiable", "unbounded", "unknown", *FAILURES)
# What a run can rest on, and what a message calls it.
PARTS = {
    "instance": "the instance",
    "solver": "the solver",
    "minizinc": "MiniZinc",
    "compiler": "the second compiler",
    "fznopt": "fznopt",
}

Digest = dict[str, str]  # by part
Key = tuple[str, str, int]  # a run's instance, configuration and repeat


class Settings(NamedTuple):
    """What all the runs of one file have in common."""

    time_limit: float
    search: str = "fixed"
    clock: str = "solver"
    cores: int = 1
    varies: bool = False  # each repeat has its own seed and order of the constraints

    def describe(self) -> str:
        parts = [f"limit {self.time_limit:g} s", f"{self.search} search"]
        parts += ["wall clock"] * (self.clock == "wall") + [f"{self.cores} cores"] * (self.cores > 1)
        return ", ".join(parts + ["varied repeats"] * self.varies)


class Run(NamedTuple):
    problem: str
    instance: str
    configuration: str
    repeat: int
    status: str
    goal: str | None = None
    solutions: tuple[tuple[float, float | None], ...] = ()  # (solver's seconds, objective)
    nodes: int | None = None
    compile_time: float = 0.0
    fznopt_time: float = 0.0
    solve_time: float = 0.0
    message: str = ""
    digest: Digest = {}  # empty before version 4

    @property
    def failed(self) -> bool:
        return self.status in FAILURES

    @property
    def finished(self) -> bool:
        if self.status == "satisfied":
            return self.goal == "satisfy"
        return self.status in ("optimal", "unsatisfiable", "unbounded")

    @property
    def objective(self) -> float | None:
        return self.solutions[-1][1] if self.solutions else None


class Results:
    def __init__(self, settings: Settings, version: int = VERSION) -> None:
        self.settings = settings
        self.version = version
        self.problems: set[str] = set()  # all that were offered, so that halves stay the same
        self.configurations: dict[str, Configuration] = {}
        self.runs: dict[Key, Run] = {}
        self.stale: dict[Key, Run] = {}  # never reported, but back in `runs` if the change is undone

    def apply(self, record: dict[str, Any]) -> None:
        kind = record["type"]
        if kind == "run":
            run = _run_from(record, self.version)
            if run.configuration not in self.configurations:
                raise ValueError(f"configuration {run.configuration!r} is not declared")
            self.problems.add(run.problem)
            key = run.instance, run.configuration, run.repeat
            self.runs[key] = run
            self.stale.pop(key, None)
        elif kind == "stale":
            keys = {(instance, label, repeat) for instance, label, repeat in record["runs"]}
            every = self.stale | self.runs
            self.stale = {key: run for key, run in every.items() if key in keys}
            self.runs = {key: run for key, run in every.items() if key not in keys}
        elif kind == "configuration":
            configuration = _configuration_from(record)
            self.configurations[configuration.label] = configuration
            # Declaring a label again starts it afresh.
            self.runs = {key: run for key, run in self.runs.items() if key[1] != configuration.label}
            self.stale = {key: run for key, run in self.stale.items() if key[1] != configuration.label}
        elif kind == "problems":
            self.problems.update(_field(record, "names", _is_texts))
        else:
            raise ValueError(f"unknown record type {kind!r}")


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(map(_is_text, value))


def _is_count(value: object) -> bool:
    return isinstance(value, int) and value >= 0


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _is_seconds(value: Any) -> bool:
    return _is_number(value) and value >= 0


def _is_trace(value: Any) -> bool:
    return all(
        _is_seconds(time) and (objective is None or _is_number(objective)) for time, objective in value
    )


def _is_digest(value: object) -> bool:
    return isinstance(value, dict) and {"instance", "solver"} <= value.keys() <= PARTS.keys()


def _field(record: dict[str, Any], key: str, is_valid: Callable[[Any], bool], optional: bool = False) -> Any:
    value = record[key]
    if not (optional and value is None or is_valid(value)):
        raise ValueError(f"bad value for {key!r}")
    return value


def _configuration_from(record: dict[str, Any]) -> Configuration:
    flags = _field(record, "fznopt", _is_texts, optional=True)
    return Configuration(
        _field(record, "label", _is_text),
        _field(record, "solver", _is_text),
        _field(record, "level", _is_count, optional=True),
        None if flags is None else tuple(flags),
        _field({"races": False, **record}, "races", lambda value: isinstance(value, bool)),
    )


def _run_from(record: dict[str, Any], version: int) -> Run:
    return Run(
        problem=_field(record, "problem", _is_text),
        instance=_field(record, "instance", _is_text),
        configuration=_field(record, "configuration", _is_text),
        repeat=_field(record, "repeat", _is_count),
        status=_field(record, "status", STATUSES.__contains__),
        goal=_field(record, "goal", GOALS.__contains__, optional=True),
        solutions=tuple((time, objective) for time, objective in _field(record, "solutions", _is_trace)),
        nodes=_field(record, "nodes", _is_count, optional=True),
        compile_time=_field(record, "compile_time", _is_seconds),
        fznopt_time=_field(record, "fznopt_time", _is_seconds),
        solve_time=_field(record, "solve_time", _is_seconds),
        message=_field(record, "message", _is_text),
        digest=_field(record, "digest", _is_digest) if version > 3 else {},
    )


def _empty_results(path: Path, line: bytes) -> Results:
    try:
        header = json.loads(line)
        _field(header, "format", lambda name: name == FORMAT)
        if _field(header, "version", _is_count) > VERSION:
            raise FznoptError(
                f"{path}: results format version {header['version']} is newer than this fznopt reads"
                f" (up to {VERSION})"
            )
        limit = _field(header, "time_limit", lambda seconds: _is_number(seconds) and seconds > 0)
        settings = Settings(limit, _field(header, "search", ("fixed", "free").__contains__))
        if header["version"] > 1:
            clock = _field(header, "clock", CLOCKS.__contains__)
            varies = header["version"] > 2 and _field(header, "varies", lambda value: isinstance(value, bool))
            settings = settings._replace(clock=clock, cores=_field(header, "cores", _is_count), varies=varies)
        return Results(settings, header["version"])
    except (ValueError, KeyError, TypeError):
        raise FznoptError(f"{path}:1: not a results file of fznopt compare") from None


def _parse(path: Path, content: bytes) -> Results:
    # What follows the last newline is a record that a kill cut short.
    header, *lines = content.split(b"\n")[:-1] or [b""]
    results = _empty_results(path, header)
    for number, line in enumerate(lines, 2):
        try:
            if line.strip():
                results.apply(json.loads(line))
        except KeyError as error:
            raise FznoptError(f"{path}:{number}: damaged record: {error} is missing") from None
        except (ValueError, TypeError, OverflowError) as error:
            raise FznoptError(f"{path}:{number}: damaged record: {error}") from None
    return results


def read_results(path: Path) -> Results:
    return _parse(path, path.read_bytes())


class ResultsLog:
    """A results file that is open for appending, and what it holds."""

    def __init__(self, path: Path, stream: BinaryIO, settings: Settings) -> None:
        self._path = path
        self._stream = stream
        stream.seek(0)
        content = stream.read()
        if not content:
            self.results = Results(settings)
            self._write({"format": FORMAT, "version": VERSION, **settings._asdict()})
            return
        self.results = _parse(path, content)
        if self.results.version < VERSION:
            raise FznoptError(
                f"{path}: cannot be resumed, as results of version {self.results.version} do not record"
                " what they were measured on; use another output folder, or read them with --report"
            )
        stored = self.results.settings
        if stored != settings:
            raise FznoptError(
                f"{path}: holds runs with {stored.describe()}, not {settings.describe()};"
                " use the same settings, or another output folder"
            )
        stream.truncate(content.rindex(b"\n") + 1)

    def _write(self, record: dict[str, Any]) -> str:
        line = json.dumps(record, separators=(",", ":"))
        self._stream.write(line.encode() + b"\n")
        self._stream.flush()
        os.fsync(self._stream.fileno())
        return line

    def _append(self, record: dict[str, Any]) -> None:
        self.results.apply(json.loads(self._write(record)))

    def declare_problems(self, names: Iterable[str]) -> None:
        if new := sorted(set(names) - self.results.problems):
            self._append({"type": "problems", "names": new})

    def declare(self, configuration: Configuration, afresh: bool = False) -> None:
        known = self.results.configurations.get(configuration.label)
        if known is None or afresh:
            self._append({"type": "configuration", **configuration._asdict()})
        elif known != configuration:
            raise FznoptError(
                f"{self._path}: {configuration.label!r} was another configuration;"
                " choose a new label, or --redo it"
            )

    def declare_stale(self, keys: set[Key]) -> None:
        if keys != self.results.stale.keys():
            self._append({"type": "stale", "runs": sorted(keys)})

    def add(self, run: Run) -> None:
        self._append({"type": "run", **run._asdict()})


def _lock(stream: BinaryIO) -> None:
    """Raises BlockingIOError if another process has the lock."""
    if sys.platform == "win32":
        import msvcrt

        stream.seek((1 << 31) - 2)  # a lock also keeps readers out, so it lies past the end
        try:
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
    else:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def open_log(path: Path, settings: Settings) -> Iterator[ResultsLog]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as stream:
        try:
            _lock(stream)
        except BlockingIOError:
            raise FznoptError(f"{path}: another comparison is writing to it") from None
        except (ImportError, OSError):
            pass  # some cluster file systems have no locks
        yield ResultsLog(path, stream, settings)
