"""`--start-from`: adds the given values to a task, as one more file of its model."""

from __future__ import annotations

from collections.abc import Sequence

from fznopt.engine.driver import minizinc_for
from fznopt.engine.pool import Pool
from fznopt.engine.task import Task
from fznopt.start.matching import start_from
from fznopt.start.shapes import Model
from fznopt.start.solution_file import SolutionFile

# The flags of MiniZinc that say what the instance is.
_WITH_VALUE = (
    *("-D", "--cmdline-data", "--cmdline-json-data", "-I", "--search-dir", "-G", "--globals-dir"),
    *("--stdlib-dir", "-r", "--random-seed", "--seed"),
)


def _about_the_instance(words: Sequence[str]) -> list[str]:
    return [
        word
        for before, word in zip(["", *words], words)
        if before in _WITH_VALUE
        or word in (*_WITH_VALUE, "--allow-multiple-assignments")
        or word[:2] in _WITH_VALUE
    ]


def with_start(
    task: Task, words: Sequence[str], files: Sequence[str], pool: Pool, path: str, stays_close: bool
) -> Task:
    begun, file = pool.now(), SolutionFile(path)
    commands = (minizinc_for(each.installed, pool.new_name("")) for each in task.members if each.installed)
    model = Model(commands, [*_about_the_instance(words), *files])
    start = start_from(file, model, pool.new_name(".mzn"), stays_close)
    arguments = *task.arguments, pool.new_file([start.marks().encode()], ".mzn")
    return task._replace(start=start, arguments=arguments, delay=pool.now() - begun)
