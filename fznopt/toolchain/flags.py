"""The one table of flags, which the commands and the solver configurations are made from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.options import AC_ALGORITHMS, EXTRACTION_POLICIES, HEURISTICS, KEPT, LEVELS, Options
from fznopt.solvers.known import TARGETS
from fznopt.solvers.sat import MAX_CLAUSES

BACKEND_VARIABLE = "FZNOPT_BACKEND_SOLVER"
UNDER_MINIZINC = "--as-fznopt-auto"
Given = dict[str, list[Any]]  # each value, by its flag's first name


class Flag(NamedTuple):
    spellings: str  # with spaces between them
    purpose: str = "As for minizinc"
    kind: Callable[[str], Any] | None = None  # of its value, which a switch lacks
    value: str = "TEXT"  # stands for that in the help
    choices: Sequence[object] | None = None

    @property
    def names(self) -> list[str]:
        return self.spellings.split()

    @property
    def name(self) -> str:
        return self.names[0]

    def read(self, word: str | None) -> Any:
        try:
            if self.kind and word is not None and (not self.choices or self.kind(word) in self.choices):
                return self.kind(word)
        except ValueError:
            pass
        wanted = (
            f"one of {', '.join(map(str, self.choices))}"
            if self.choices
            else _NEEDS.get(self.kind, "a value")
        )
        raise FznoptError(f"fznopt: {self.name} needs {wanted}" + f", not {word!r}" * (word is not None))


def natural(text: str) -> int:
    if not (text.isascii() and text.isdecimal()):
        raise ValueError
    return int(text)


def seconds(text: str) -> float:
    if not float(text) >= 0:
        raise ValueError
    return float(text)


def amount(text: str) -> float:
    return seconds(text)


def number(text: str) -> float:
    """A large whole number stays exact."""
    amount(text.removeprefix("-"))
    return int(text) if text.removeprefix("-").isdecimal() else float(text)


_NEEDS: dict[object, str] = {natural: "a whole number", int: "a whole number", seconds: "a number of seconds"}
_NEEDS |= {amount: "a number that is not negative", number: "a number"}

# The first name of each is the one that a FlatZinc solver gets.
STANDARD = (
    Flag("-a --all-solutions --all-solns --all", "all solutions, or all improving ones"),
    Flag("-i --intermediate-solutions --intermediate", "print each improving solution"),
    Flag("-f --free-search", "the solver may ignore the model's search"),
    Flag("-s --statistics --solver-statistics", "print statistics"),
    Flag("-v --verbose --verbose-solving", "say what is going on"),
    Flag("-n --num-solutions", "stop after N solutions", int, "N"),
    Flag("-p --parallel", "use N cores", int, "N"),
    Flag("-r --random-seed --seed", "seed the solvers", int, "SEED"),
    Flag("-t --solver-time-limit --fzn-time-limit", "stop this long after the compilation", natural, "MS"),
)
TIME_LIMIT = Flag("--time-limit", "stop after this long in all", natural, "MS")
LEVEL = Flag(
    "--fznopt-level",
    "0: read and write; 1: quick clean-up and CSE; 2: all that pays (default); 3: larger budgets",
    int,
    "N",
    LEVELS,
)
SHORT_LEVEL = LEVEL._replace(spellings="--fznopt-level -O")  # where -O is not MiniZinc's
OPTIMISER = (
    Flag(
        "--keep", "all solutions (default), or only the optimum and whether there is one", str, "WHAT", KEPT
    ),
    Flag("--enable", "also run these passes (comma-separated)", str, "PASS"),
    Flag("--disable", "skip these passes (comma-separated)", str, "PASS"),
    Flag("--extract", "shared parts to extract: paying (default), or all", str, "WHICH", EXTRACTION_POLICIES),
    Flag("--ac-cse", "the AC-CSE algorithm (default: x-cse)", str, "NAME", AC_ALGORITHMS),
    Flag("--heuristic", "the order in which X-CSE extracts", str, "NAME", HEURISTICS),
    Flag("--optimiser-seconds", "end the optimiser's optional work after this long", seconds, "SECONDS"),
)
TARGET = (
    Flag(
        "--target", "the solver to write for (default: inferred from the file)", str, "SOLVER", tuple(TARGETS)
    ),
    Flag(
        "--solver-library",
        "that solver's MiniZinc library (default: the one in the file's header)",
        str,
        "DIR",
    ),
)
CLAUSES = Flag("--max-clauses", f"refuse a larger SAT encoding (default: {MAX_CLAUSES:,})", natural, "N")
NO_RACE = Flag("--no-race", "optimise first, then run the solver once, for repeatable runs")
STRICT = Flag("--fznopt-strict --strict", "--no-race, and stop with an error if optimising fails")
STOPS = RELATIVE_GAP, ABSOLUTE_GAP, STOP_AT, STALL = (
    Flag("--relGap", "stop once the gap to the bound is at most this share, such as 0.01", amount, "X"),
    Flag("--absGap", "stop once the objective is within X of the bound", amount, "X"),
    Flag("--stop-at", "stop once the objective is this good", number, "VALUE"),
    Flag("--stall", "stop once the best solution has stood for this long", natural, "MS"),
)
START = START_FROM, STAY_CLOSE = (
    Flag("--start-from", "start from the last solution in this dzn or JSON output", str, "FILE"),
    Flag("--stay-close", "first change as few of its values as possible, and then optimise"),
)
ENGINE = (NO_RACE, STRICT, Flag("--progress", "say how a long run is going"), *STOPS)
# The Python API runs the command with this. It then reports in JSON, and stops when its input ends.
EVENTS = Flag("--fznopt-events")
SOLVERS = Flag("--fznopt-solvers", "the solvers that may take part, such as chuffed,highs", str, "NAMES")
# What `install-solvers` writes into a configuration.
BACKEND = (
    Flag(
        "--backend-solver",
        f"a solver's name or executable (default: ${BACKEND_VARIABLE}, else MiniZinc's choice)",
        str,
        "SOLVER",
    ),
    Flag("--backend-arg", "a word that goes before the solver's flags", str, "WORD"),
    Flag("--backend-owns", "pass FLAG on, though it is also one of ours", str, "FLAG"),
    Flag("--backend-json", "the solver reads only JSON FlatZinc"),
    Flag("--backend-defaults", "also apply MiniZinc's solverDefaults for this solver", str, "ID"),
    Flag(
        "--backend-preferences", "a file that may hold those, beside your own Preferences.json", str, "FILE"
    ),
    Flag(
        "--backend-stdlib",
        "if --stdlib-dir names another, MiniZinc has moved, and the solver with it",
        str,
        "DIR",
    ),
)
WRAPPER = (*BACKEND, *ENGINE, SHORT_LEVEL, *TARGET, *OPTIMISER)

# MiniZinc's own, as far as we must know them: to tell their values from our flags, and to declare them.
OUTPUT_FILE = Flag("-o --output-to-file", kind=str)
STANDARD_INPUT = Flag("- --input-from-stdin")
SOLVER_WORD = Flag("--fzn-flag --flatzinc-flag --backend-flag", kind=str)
SOLVER_WORDS = Flag("--fzn-flags --flatzinc-flags --backend-flags", kind=str)
FILES = Flag("-d --data -m --model", kind=str)
WRITTEN = Flag(
    "--fzn --ozn --output-fzn-to-file --output-ozn-to-file --output-paths-to-file --output-raw "
    "--output-non-canonical",
    kind=str,
)
# MiniZinc hands these to a solver that reads models, if that declares them.
COMPILER = (
    Flag(
        "-D --cmdline-data --cmdline-json-data -I --search-dir -G --globals-dir -O --checker "
        "--solution-checker --output-mode --only-sections --not-sections",
        kind=str,
    ),
    Flag(
        "--output-objective --output-output-item --allow-multiple-assignments --two-pass --disable-warnings "
        "-Werror --model-interface-only --model-types-only -e --model-check-only --instance-check-only"
    ),
)
# And these it keeps from such a solver.
WITHHELD = (
    Flag(
        "--soln-sep --soln-separator --solution-separator --soln-comma --solution-comma --unsat-msg "
        "--unsatisfiable-msg --unbounded-msg --unsatorunbnd-msg --unknown-msg --error-msg "
        "--search-complete-msg",
        kind=str,
    ),
    Flag(
        "--all-satisfaction -n-i --no-intermediate --no-intermediate-solutions --json-stream "
        "--output-time --non-unique --compiler-statistics"
    ),
)


def take(argv: Iterable[str], ours: Iterable[Flag], theirs: Iterable[Flag] = ()) -> tuple[Given, list[str]]:
    """Our flags' values, and the other words. argparse cannot do this: it takes Gecode's -node for -n ode."""
    own = {name: flag for flag in ours for name in flag.names}
    with_value = {name for flag in theirs if flag.kind for name in flag.names}
    given: Given = {}
    rest, words = [], iter(argv)
    for word in words:
        name, joined, value = word.partition("=") if word.startswith("--") else (word, "", "")
        if word[2:].isdecimal() and word[:2] in own and own[word[:2]].kind:  # as in -O3
            name, joined, value = word[:2], "=", word[2:]
        if flag := own.get(name):
            given.setdefault(flag.name, []).append(
                flag.read(value if joined else next(words, None)) if flag.kind else True
            )
        else:
            rest += [word, next(words, "")] if word in with_value else [word]
    return given, rest


def last(given: Given, name: str, default: Any = None) -> Any:
    return given.get(name, [default])[-1]


def options_in(given: Given) -> Options:
    names = {"level": LEVEL.name, "time_limit": "--optimiser-seconds", "library": "--solver-library"}
    flags = {field: names.get(field, "--" + field.replace("_", "-")) for field in Options._fields}
    options = Options(**{field: last(given, flag) for field, flag in flags.items() if flag in given})
    enable, disable = (
        tuple(name.strip() for value in given.get(flag, ()) for name in value.split(",") if name.strip())
        for flag in ("--enable", "--disable")
    )
    return options._replace(enable=enable, disable=disable)
