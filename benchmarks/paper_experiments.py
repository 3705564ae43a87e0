"""What papers.py runs, and the published figures that it prints beside the results."""

from __future__ import annotations

from typing import NamedTuple

from benchmarks.paper_runs import CHUFFED, GECODE_NEW, GECODE_OLD, SAT, Column, Instance, Stack
from fznopt.options import AC_ALGORITHMS, Options

# Each step adds its passes to the steps before it.
_STEPS = {
    "no CSE": ("unify", "dead", "inline"),
    "identical CSE": ("identical-cse",),
    "active CSE": ("active-cse",),
    "filtering": ("booleans", "filter", "shave"),
    "aggregation": ("differences", "aggregate"),
    "X-CSE": ("implied-sums", "ac-cse"),
    "active AC-CSE": ("active-ac-cse",),
    "combining": ("combine",),
}


def _up_to(step: str) -> Options:
    steps = list(_STEPS)[: list(_STEPS).index(step) + 1]
    return Options(level=0, enable=tuple(name for each in steps for name in _STEPS[each]), extract="all")


def _sat_column(title: str, *disabled: str) -> Column:
    everything = _up_to("active AC-CSE")
    enabled = tuple(name for name in everything.enable if name not in disabled)
    return Column(title, everything._replace(enable=enabled), unshared=True)


def _instances(**data: str) -> tuple[Instance, ...]:
    return tuple(Instance(problem, name) for problem, names in data.items() for name in names.split())


def _sudokus(size: str, count: int) -> str:
    return " ".join(f"{size}-{number:02}" for number in range(1, count + 1))


INPUT = Column("input", Options(level=0))
DEFAULT = Column("default", Options())
NO_CSE = Column("no CSE", Options(level=0), unshared=True)
COMPILER_CSE = INPUT._replace(title="MiniZinc's CSE")
OUR_CSE = Column("identical CSE", _up_to("identical CSE"), unshared=True)
_AC_PASSES = ("implied-sums", "ac-cse", "active-ac-cse")


class Experiment(NamedTuple):
    title: str
    about: str
    instances: tuple[Instance, ...]
    stacks: tuple[Stack, ...]
    columns: tuple[Column, ...]  # the first is the baseline
    published: dict[str, tuple[str, str]]  # problem, or "all": the figures for nodes and for time
    patience: int = 1  # a multiple of the time limit


# Nightingale et al., "Automatically Improving Constraint Models in Savile Row through
# Associative-Commutative Common Subexpression Elimination". Minion, 600 s, total time.
_X_CSE = {
    "bibd": ("58× on 10-3-6; up to 78×", "24.5× on 10-3-6"),
    "bibd_implied": ("slightly fewer than with X-CSE alone", "faster on the 4 hardest"),
    "sonet": ("", "up to 4.84×"),
    "killer_sudoku": ("16x16: 54 time-outs down to 28", "16x16: up to 345×"),
    "molnar": ("", "up to 5.5×"),
}
# The experiments on CSE in Tailor: Minion, solving time.
_TAILOR = {
    "peaceable_armies": ("214× (n=5), 2401× (n=6)", "237× (n=5), 4640× (n=6)"),
    "golomb": ("1.26× (n=7), 1.29× (n=8)", "24× (n=7), 77× (n=8)"),
    "peg_solitaire": ("1× (English board)", "9.6 to 9.9× (English board)"),
}
_SMALL_DESIGNS = "7-3-5 8-4-6 9-3-3"

EXPERIMENTS = {
    "techniques": Experiment(
        "Each technique",
        "Each column adds a technique to those on its left, and extracts every shared part. "
        "`default` is the default options. The input already has MiniZinc's own CSE.",
        _instances(
            bibd="7-3-5 8-4-6",
            bibd_implied="8-4-6",
            sonet="5-3 6-5",
            killer_sudoku=_sudokus("9x9", 2),
            molnar="3-2 3-3",
            car_sequencing="20",
            queens="20",
            peaceable_armies="5",
            golomb="8",
            peg_solitaire="4x4",
            brent="1x2x2-3",
        ),
        (GECODE_OLD, GECODE_NEW, CHUFFED),
        (INPUT, *(Column(f"+ {step}", _up_to(step)) for step in list(_STEPS)[1:]), DEFAULT),
        _X_CSE | {"golomb": _TAILOR["golomb"]},
    ),
    "algorithms": Experiment(
        "Each AC-CSE algorithm",
        "The baseline has every technique but AC-CSE. Every shared part is extracted.",
        _instances(bibd="7-3-5 8-4-6", sonet="5-3 5-5", killer_sudoku=_sudokus("9x9", 2), molnar="3-3"),
        (GECODE_OLD, GECODE_NEW, CHUFFED),
        (
            Column("no AC-CSE", _up_to("aggregation")),
            *(Column(name, _up_to("X-CSE")._replace(ac_cse=name)) for name in AC_ALGORITHMS),
        ),
        {
            "bibd": ("x-cse fewer than i-cse on 16 of 21", "mean 16.7 s (x-cse), 52.1 s (i-cse)"),
            "sonet": ("x-cse never fewer than i-cse", "mean 20.3 s (x-cse), 65.1 s (i-cse)"),
            "killer_sudoku": ("i-cse fewer than x-cse on 16 of 70", "mean 35.2 s (x-cse), 28.6 s (i-cse)"),
            "molnar": ("", "x-cse slightly ahead of i-cse"),
            "all": ("", "over i-cse: i-cse-nc 0.845×, i-cse-iter 1.010×"),
        },
    ),
    "identical": Experiment(
        "Identical CSE",
        "MiniZinc always does identical CSE, so the baseline is its FlatZinc with a copy of each definition "
        "for each use. fznopt's columns start from that file.",
        _instances(peaceable_armies="5 6", golomb="7 8", peg_solitaire="4x4", car_sequencing="20"),
        (GECODE_NEW,),
        (NO_CSE, COMPILER_CSE, OUR_CSE, DEFAULT._replace(unshared=True)),
        _TAILOR,
    ),
    "sat": Experiment(
        "SAT",
        "Conflicts stand in for nodes. As in the paper, the baseline unifies, filters and aggregates. "
        "MiniZinc's own CSE is undone first, so on its usual FlatZinc the `identical` gain is MiniZinc's.",
        _instances(
            bibd="8-4-6",
            sonet="8-3 8-4",
            killer_sudoku=_sudokus("16x16", 2),
            molnar="3-3",
            car_sequencing="60 100",
            peaceable_armies="6",
            golomb="8",
        ),
        (SAT,),
        (
            _sat_column("no CSE", "identical-cse", "active-cse", *_AC_PASSES),
            _sat_column("+ identical", "active-cse", *_AC_PASSES),
            _sat_column("+ active", *_AC_PASSES),
            _sat_column("+ AC", "active-ac-cse"),
            _sat_column("+ active AC"),
            DEFAULT._replace(unshared=True),
        ),
        {
            "car_sequencing": ("", "AC: up to over 100×"),
            "killer_sudoku": ("", "16x16: 99 of 100 solved"),
            "all": ("", "each over the column before: 1.24×, 0.98×, 1.24×, 0.893×"),
        },
    ),
    "defaults": Experiment(
        "Default options on the papers' case studies",
        "The same search, with and without fznopt.",
        _instances(
            bibd=_SMALL_DESIGNS,
            killer_sudoku=_sudokus("9x9", 10),
            golomb="8 9",
            molnar="3-3 3-4",
            sonet="5-3 6-4 6-5",
        ),
        (GECODE_OLD, GECODE_NEW),
        (INPUT, DEFAULT),
        _X_CSE | {"golomb": _TAILOR["golomb"]},
        patience=2,
    ),
    "molnar": Experiment(
        "What MiniZinc leaves of Molnar's problem",
        "The baseline has MiniZinc's CSE undone. The default options start from MiniZinc's own file.",
        _instances(molnar="3-3 3-4 3-5"),
        (GECODE_NEW,),
        (NO_CSE, COMPILER_CSE, OUR_CSE, DEFAULT),
        _X_CSE,
        patience=10,
    ),
    "large-bibd": Experiment(
        "The paper's best BIBD instance",
        "Default options.",
        _instances(bibd="10-3-6"),
        (GECODE_OLD, GECODE_NEW),
        (INPUT, DEFAULT),
        _X_CSE,
        patience=10,
    ),
    "large-sudoku": Experiment(
        "Killer Sudoku, 16x16",
        "Default options.",
        _instances(killer_sudoku=_sudokus("16x16", 10)),
        (GECODE_OLD, GECODE_NEW),
        (INPUT, DEFAULT),
        _X_CSE,
    ),
}
