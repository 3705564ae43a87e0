"""The engine on a simulated clock. The solvers and workers are real, but a script says when they speak."""

import math
import subprocess
from ast import literal_eval
from fnmatch import fnmatch
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fznopt.engine.engine import Engine
from fznopt.engine.form import outline_of
from fznopt.engine.lineup import for_model, with_backend
from fznopt.engine.pool import Pool
from fznopt.engine.request import parse_request
from fznopt.engine.sink import Sink
from fznopt.engine.task import Task
from fznopt.options import Options
from fznopt.solvers.output import SEPARATOR
from fznopt.toolchain.backend import named_backend
from fznopt.toolchain.registered import installed_solvers
from tests.support.solvers import parse_output


def real(each=0.01, solutions=None, wait=0.0, end=0.0):
    """The command's own output, with `each` seconds for a solution. After `solutions`, it falls silent."""

    def play(command):
        words = [word for flag, word in zip(["", *command], command) if "-t" not in (flag, word)]
        done = subprocess.run(words, capture_output=True, timeout=60)
        *found, rest = done.stdout.split(SEPARATOR)
        yield wait, b""
        yield from ((each, text + SEPARATOR) for text in found[:solutions])
        yield (end if solutions is None else math.inf), rest
        return done.returncode, done.stderr

    return play


def says(*events, code=0, errors=b""):
    """Each event is the seconds since the last, and what it prints then."""

    def play(_):
        yield from events
        return code, errors

    return play


def costing(cost):
    return b"x = %d;\nFZNOPT_RACE_goal = [%d];\n" % (cost, cost) + SEPARATOR


def improving(each=0.04):
    """All that play this together find ever better solutions."""
    costs = count(10**8, -1)
    return lambda _: ((each, lambda: costing(next(costs))) for _ in count())


NEVER = says((math.inf, b""))
FIRST_ONLY = real(solutions=1)


class Process:
    pid = 0

    def __init__(self, name, command, play):
        self.name, self.command, self._events = name, command, play(command)
        self.text = Path(command[-1]).read_text() if command[-1].endswith(".fzn") else ""
        self.threads = int(command[command.index("-p") + 1]) if "-p" in command else 1
        self.threads = literal_eval(command[-1])[1] if name.endswith("cp-sat") else self.threads
        self.is_running, self.seconds, self.code, self.errors = True, 0.0, None, b""
        self.due, self._next = 0.0, b""

    def speak(self):
        """What is due, which is None at its end."""
        said = self._next
        if said is not None:
            try:
                delay, self._next = next(self._events)
                self.due += delay
            except StopIteration as end:
                (self._code, self.errors), self._next = end.value, None
        else:
            self.code = self._code
        return said() if callable(said) else said

    has_complained = property(lambda self: bool(self.errors))

    def complaint(self):
        return self.errors.decode() or f"exit code {self.code}"

    def pause(self):
        self.is_running = False

    def resume(self):
        self.is_running = True

    def stop(self, _):
        pass


class SimulatedPool(Pool):
    def __init__(self, script):
        super().__init__()
        self._script, self.clock, self.arena = script, 0.0, None
        self.processes = []
        self.busiest = 0

    def now(self):
        return self.clock

    def spawn(self, command, reader, on_errors=None):
        errand = next(
            (name for name in ("optimiser", "audit") if f"workers.{name} " in " ".join(command)), None
        )
        entrant = None if errand else self.arena.entrants[-1]
        name = errand or f"{entrant.solver}:" * self.arena.task.is_portfolio + entrant.name
        usual = real(wait=0.15) if errand else NEVER
        play = next((each for pattern, each in self._script.items() if fnmatch(name, pattern)), usual)
        self.processes.append(Process(name, list(command), play))
        self.readers[self.processes[-1]] = reader
        return self.processes[-1]

    def drop(self, child):
        self.readers.pop(child, None)

    def follow(self, until, is_done):
        while self.readers and not is_done() and self.clock < until:
            running = [each for each in self.readers if each.is_running]
            self.busiest = max(self.busiest, sum(each.threads for each in running))
            first = min(running, key=lambda each: each.due - each.seconds)
            step = min(max(0, first.due - first.seconds), until - self.clock)
            self.clock = until if step == until - self.clock else self.clock + step
            for each in running:
                each.seconds += step
            if first.seconds >= first.due - 1e-9 and (said := first.speak()) != b"":
                self.readers[first](said or b"")
                if said is None:
                    self.drop(first)


class Run(NamedTuple):
    outcome: object
    seconds: float
    processes: list
    busiest: int  # the most threads that ran at once

    def named(self, pattern):
        return [each for each in self.processes if fnmatch(each.name, pattern)]

    def share(self, pattern="*"):
        """In cores."""
        return sum(each.seconds * each.threads for each in self.named(pattern)) / self.seconds


def simulate(path, solver, flags, script, capsys, options=Options()):  # noqa: B008
    """The script's keys are patterns for the jobs' names. A search that it leaves out never answers."""
    printed = []
    task = Task((), parse_request([str(flag) for flag in ("-t", 100_000, *flags)]), options, 0.0)
    if solver.startswith("auto"):
        task = task._replace(members=for_model(solver, installed_solvers()), is_portfolio=True)
    else:
        task = with_backend(task._replace(flatzinc=str(path)), named_backend(solver))
    with SimulatedPool(script) as pool:
        engine = Engine(task, pool, Sink(lambda text, _: printed.append(text)))
        pool.arena = engine.arena
        for form in engine.arena.forms if task.is_portfolio else ():
            pool.clock = 0.2  # as if each had been compiled at once
            engine.arena.admit(form, outline_of(str(path))[0], str(path))
        engine.load()
        code = engine.run()
    outcome = parse_output(b"".join(printed).decode(), capsys.readouterr().err, code)
    return Run(outcome, pool.clock, pool.processes, pool.busiest)
