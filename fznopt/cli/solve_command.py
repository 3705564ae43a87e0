"""Divides the words of `fznopt solve` between the engine and MiniZinc, and runs the engine."""

from __future__ import annotations

import os
import re
import sys
from threading import Thread

from fznopt.cli.answers import Answers
from fznopt.cli.protection import protect
from fznopt.engine.engine import Engine
from fznopt.engine.lineup import AUTO, for_flatzinc, for_model, is_auto
from fznopt.engine.pool import Pool
from fznopt.engine.request import parse_request
from fznopt.engine.signals import run_with_signals
from fznopt.engine.sink import Sink
from fznopt.engine.task import Task, task_for
from fznopt.errors import FznoptError
from fznopt.toolchain import flags
from fznopt.toolchain.flags import Flag, Given, last, take
from fznopt.toolchain.model_files import readable_file
from fznopt.toolchain.question import Question
from fznopt.toolchain.registered import solvers_in

_SOLVER = Flag(
    "--solver", "auto for all (default), auto:NAME,NAME for some, or one such as gecode or sat", str, "NAME"
)
_OWN = (_SOLVER, flags.TIME_LIMIT, *flags.START, *flags.ENGINE, flags.LEVEL, *flags.OPTIMISER, flags.CLAUSES)
# We follow each MiniZinc by the comments that it passes on.
_TAKEN = (
    Flag("--help -h"),
    Flag("--no-output-comments --no-flush-output"),
    flags.STANDARD[-1],
    flags.OUTPUT_FILE,
    flags.EVENTS,
)
_THEIRS = (
    *flags.STANDARD,
    *flags.COMPILER,
    *flags.WITHHELD,
    flags.FILES,
    flags.WRITTEN,
    flags.SOLVER_WORD,
    flags.SOLVER_WORDS,
)
_NAMED_FILE = re.compile(r".*\.(mzn|dzn|mzc|json|fzn)(\.gz|\.xz)?|-", re.IGNORECASE | re.DOTALL)


def _help() -> str:
    from fznopt.cli.shared_flags import add_flags, new_parser

    purpose = "Solve a model or a FlatZinc file. Every flag of minizinc means what it means there."
    parser = new_parser("fznopt solve", purpose, usage="%(prog)s [FLAGS] MODEL.mzn [DATA ...] | FILE.fzn")
    add_flags(parser, "some of MiniZinc's flags", flags.STANDARD)
    add_flags(parser, "fznopt's flags", _OWN)
    return parser.format_help()


def _without_wrapper_flags(words: list[str], given: Given) -> list[str]:
    """Those within --fzn-flags, which a registered solver takes for fznopt's own."""
    found, rest = take(words, (flags.SOLVER_WORD, flags.SOLVER_WORDS), _THEIRS)
    if not found:
        return words
    import shlex

    inner = [word for text in found.get(flags.SOLVER_WORDS.name, ()) for word in shlex.split(text)]
    ours, theirs = take(
        inner + found.get(flags.SOLVER_WORD.name, []), (*flags.ENGINE, flags.SHORT_LEVEL, *flags.OPTIMISER)
    )
    given.update(ours)
    return rest + [word for each in theirs for word in (flags.SOLVER_WORD.name, each)]


def _files_among(words: list[str]) -> tuple[list[str], list[str]]:
    """The files, and the flags with their values."""
    named, words = take(words, (flags.FILES, flags.STANDARD_INPUT), _THEIRS)
    files, rest = named.get(flags.FILES.name, []) + ["-"] * ("-" in named), [""]
    with_value = {name for flag in _THEIRS for name in flag.names if flag.kind}
    switches = {name for flag in _THEIRS for name in flag.names} - with_value
    for before, word in zip(["", *words], words):
        may_be_value = before.startswith("-") and before not in switches and not _NAMED_FILE.fullmatch(word)
        is_flag = word.startswith("-") or may_be_value or (before in with_value and before == rest[-1])
        (rest if is_flag else files).append(word)
    return files, rest[1:]


def _stop_on_input(engine: Engine) -> None:
    os.read(0, 1)
    engine.stop("interrupt")


def _run(task: Task, pool: Pool, output: str | None) -> int:
    answers = Answers(output, gives_hint=not task.flatzinc)
    engine = Engine(task, pool, Sink(answers.write))
    engine.load()
    if task.tells_events:
        Thread(target=_stop_on_input, args=(engine,), daemon=True).start()
    code = run_with_signals(engine)
    answers.close(code)
    return code


def solve(argv: list[str], started: float, listing: Question | None) -> int:
    if argv[:1] == [flags.UNDER_MINIZINC]:
        from fznopt.cli.auto_under_minizinc import users_words

        argv = users_words(argv[1:])
    argv, plain = (argv[: argv.index("--")], argv[argv.index("--") + 1 :]) if "--" in argv else (argv, [])
    given, words = take(argv, (*_OWN, *_TAKEN), _THEIRS)
    if "--help" in given:
        print(_help())
        return 0
    files, words = _files_among(_without_wrapper_flags(words, given))
    files += plain
    standard, others = take(words, flags.STANDARD, _THEIRS)
    if not files and not others:
        raise FznoptError("fznopt solve: name a model or a FlatZinc file")
    output, choice = (
        last(given, "-o"),
        last(given, "--solver", AUTO).removeprefix("org.fznopt.").removeprefix("fznopt-"),
    )
    protect(files, output, *take(others, [flags.WRITTEN], _THEIRS)[0].get(flags.WRITTEN.name, ()))
    is_flat = (
        len(files) == 1
        and not others
        and not files[0].lower().endswith(".mzn")
        and (files[0] != "-" or "--input-from-stdin" not in argv)
    )
    # For a model, MiniZinc works out which solutions are wanted.
    asked = {
        name: values[-1]
        for name, values in (standard | given).items()
        if name in ("-p", "-r", "-s", "-t", "-v") or (is_flat and name in standard)
    }
    request = [
        word for name, value in asked.items() for word in (name, str(value))[: 1 if value is True else 2]
    ]
    task = task_for(given, parse_request(["-f", "-p", "0"] * is_auto(choice) + request), started)
    task = task._replace(
        is_portfolio=is_auto(choice),
        shows_progress=task.shows_progress or sys.stderr.isatty(),
        wants_each="-i" in standard,
        tells_events=flags.EVENTS.name in given,
    )
    start, stays_close = last(given, flags.START_FROM.name), flags.STAY_CLOSE.name in given
    if stays_close and not start:
        raise FznoptError("fznopt solve: --stay-close needs --start-from")
    if start and any(".fzn" in each[-12:].lower() for each in files):
        raise FznoptError("fznopt solve: --start-from needs a MiniZinc model, whose names the file has")
    if task.is_portfolio and not task.may_race:
        raise FznoptError("fznopt solve: --solver auto is a race, so --no-race needs one solver's name")
    if task.options.enable or task.options.disable:  # a race would only warn of a wrong name
        from fznopt.optimiser.pipeline import enabled_passes

        enabled_passes(task.options)
    with Pool() as pool:
        if "-" in files:  # it can be read only once
            files[files.index("-")] = pool.new_file(
                [sys.stdin.buffer.read()], ".fzn" if is_flat or "--input-is-flatzinc" in words else ".mzn"
            )
        if is_flat and not start:
            return _run(for_flatzinc(task._replace(flatzinc=files[0]), choice), pool, output)
        if output and not {"-c", "--compile"}.isdisjoint(words):  # then it names the FlatZinc
            words, output = [*words, "-o", output], None
        if (
            task.is_portfolio and "-r" not in asked
        ):  # a model that draws random data must get the same each time
            words += "-r", str(int.from_bytes(os.urandom(3), "big"))
        files = [readable_file(path, pool.folder) if os.path.exists(path) else path for path in files]
        members = for_model(choice, solvers_in(listing or Question("--solvers-json")), words)
        task = task._replace(members=members, arguments=(*words, *files))
        if start:
            from fznopt.cli.starting import with_start

            task = with_start(task, words, files, pool, start, stays_close)
        return _run(task, pool, output)
