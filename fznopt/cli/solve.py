"""`fznopt solve`: from a model or FlatZinc to its answer."""

from __future__ import annotations

import os
import sys
import time

from fznopt.toolchain.registered import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fznopt.cli.solve_flags import Wishes
    from fznopt.engine.task import Task


def _solve_flatzinc(wishes: Wishes, task: Task) -> int:
    from fznopt.cli import wrapper
    from fznopt.engine.lineup import EMBEDDED_SAT, is_auto

    path, task = wishes.files[0], task._replace(flatzinc=wishes.files[0], is_portfolio=False)
    if wishes.solver == EMBEDDED_SAT.solver.name:
        return wrapper.solve(task._replace(members=(EMBEDDED_SAT,)))
    # FlatZinc is for one solver, which the wrapper works out.
    backend = wrapper.backend_for(None if is_auto(wishes.solver) else wishes.solver, path)
    return wrapper.solve(wrapper.with_backend(task, backend))


def _solve_model(wishes: Wishes, task: Task, solvers: Question) -> int:
    from fznopt.cli.answers import Answers
    from fznopt.engine.engine import Engine
    from fznopt.engine.lineup import lineup
    from fznopt.engine.pool import Pool
    from fznopt.engine.signals import run_with_signals
    from fznopt.engine.sink import Sink
    from fznopt.toolchain.model_files import readable_file
    from fznopt.toolchain.registered import solvers_in

    task, answers = task._replace(members=lineup(wishes.solver, solvers_in(solvers))), Answers(wishes.output)
    with Pool() as pool:
        files = [readable_file(path, pool.folder) for path in wishes.files]
        if "-" in files:  # it can be read only once
            files[files.index("-")] = pool.new_file([sys.stdin.buffer.read()], ".mzn")
        # A model that draws random data must get the same in each compilation.
        seed = ["-r", str(int.from_bytes(os.urandom(3), "big"))] * task.is_portfolio
        task = task._replace(arguments=(*seed * ("-r" not in task.request.numbers), *wishes.flags, *files))
        code = run_with_signals(Engine(task, pool, Sink(answers.write)))
    answers.close(code)
    return code


def main(argv: list[str]) -> int:
    # Up to here the interpreter has only been computing, so its processor time is about its age.
    started = time.monotonic() - time.process_time()
    # MiniZinc lists its solvers while we start.
    solvers = Question("--solvers-json") if any(each.lower().endswith(".mzn") for each in argv) else None
    from fznopt.cli.solve_flags import parse_arguments

    wishes, task = parse_arguments(argv, started)
    if wishes.is_flat:
        return _solve_flatzinc(wishes, task)
    return _solve_model(wishes, task, solvers or Question("--solvers-json"))
