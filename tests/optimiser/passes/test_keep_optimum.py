"""Who may lose solutions, and when."""

import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from fznopt import FznoptError, Options
from fznopt.engine.arena import Arena
from fznopt.engine.jobs import options_for
from fznopt.engine.pool import Pool
from fznopt.engine.request import parse_request
from fznopt.engine.sink import Sink
from fznopt.engine.task import Member, Task
from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.solvers.gecode import GECODE
from fznopt.verify.enumerate import solutions

COLOURS = Path(__file__).with_name("fixtures") / "symmetry" / "colours.fzn"
KNAPSACK = COLOURS.parents[1] / "dominance" / "knapsack.fzn"


def run(*args):
    return subprocess.run([sys.executable, "-m", "fznopt", *map(str, args)], capture_output=True, text=True)


@pytest.mark.parametrize(("options", "count"), [(Options(level=3), 12), (Options(keep="optimum"), 2)])
def test_only_the_option_loses_solutions(options, count):
    assert len(solutions(fznopt.optimise(fznopt.read(COLOURS), options).model)) == count


@pytest.mark.parametrize(
    ("options", "message"),
    [(Options(enable=("symmetry",)), "needs --keep optimum"), (Options(keep="all"), "choose from solutions")],
)
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(FznoptError, match=message):
        fznopt.optimise(fznopt.read(COLOURS), options)


def test_assumptions_count_as_constraints():
    text = "var bool: a :: output_var;\nvar bool: b :: output_var;\nconstraint bool_clause([],[a,b]);\n"
    model = parse(text + "solve :: assume([a]) satisfy;")
    assert "var bool: a :: output_var;" in to_text(fznopt.optimise(model, Options(keep="optimum")).model)


@pytest.mark.parametrize(
    ("path", "flags", "asked", "kept"),
    [
        (COLOURS, "", "solutions", "solutions"),
        (COLOURS, "", "optimum", "optimum"),
        (COLOURS, "-f", "solutions", "optimum"),
        (COLOURS, "-f -a", "solutions", "solutions"),
        (COLOURS, "-f -n 2", "optimum", "solutions"),
        (KNAPSACK, "-f -a", "solutions", "optimum"),
        (KNAPSACK, "-a", "solutions", "solutions"),
    ],
)
def test_the_race_loses_solutions_only_where_nobody_can_miss_them(path, flags, asked, kept):
    task = Task((Member(GECODE, ("fzn-gecode",)),), parse_request(flags.split()), Options(keep=asked), 0.0)
    with Pool() as pool:
        arena = Arena(task, pool, Sink())
        arena.admit(arena.forms[0], Outline(path.read_bytes()), str(path))
    assert options_for(arena, arena.forms[0]).keep == kept


@pytest.mark.parametrize("limit", [(), ("--max-solutions", 1)], ids=["listed", "sampled"])
@pytest.mark.parametrize("path", [COLOURS, KNAPSACK], ids=lambda path: path.stem)
def test_verify_accepts_lost_solutions_only_when_told(tmp_path, path, limit):
    result = tmp_path / "out.fzn"
    assert run(path, "-o", result, "--keep", "optimum", "--target", "gecode").returncode == 0
    assert run("verify", path, result, "--solver", "gecode", "--keep", "optimum", *limit).returncode == 0
    assert run("verify", path, result, "--solver", "gecode").returncode == 3


@pytest.mark.parametrize("limit", [(), ("--max-solutions", 1)], ids=["listed", "sampled"])
@pytest.mark.parametrize(
    ("path", "old", "new", "finding"),
    [
        (KNAPSACK, "solve", "constraint int_eq(c,0);\nsolve", "optima"),
        (KNAPSACK, "solve", "constraint int_eq(worth,1);\nsolve", "different"),
        (COLOURS, "solve", "constraint int_eq(x,y);\nsolve", "different"),
        (COLOURS, "constraint int_ne(y,z);", "constraint int_eq(y,z);", "different"),
    ],
)
def test_verify_still_finds_a_lost_optimum_or_a_false_solution(tmp_path, path, old, new, finding, limit):
    broken = tmp_path / "out.fzn"
    broken.write_text(path.read_text().replace(old, new))
    done = run("verify", path, broken, "--solver", "gecode", "--keep", "optimum", *limit)
    assert done.returncode == 3 and finding in done.stdout
