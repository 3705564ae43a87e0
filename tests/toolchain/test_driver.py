"""fznopt under the real MiniZinc driver and MiniZinc Python."""

import csv
import json
from pathlib import Path

import minizinc as minizinc_python
import pytest

from fznopt.toolchain.gecode_library import compiles_globals
from fznopt.toolchain.registered import find_solver
from tests.support.effort import some

pytestmark = pytest.mark.sampled

MODELS = Path(__file__).resolve().parents[2] / "mzn_models"
STRICT = ["--fzn-flags", "-O3 --strict"]
THROUGH_CONFIGURATION = ["--solver", "fznopt-gecode", *STRICT]
THROUGH_COMMAND = ["--solver", "gecode", "--fzn-cmd", "fzn-fznopt", *STRICT]

BUILTINS = """
include "all_different.mzn"; include "table.mzn"; include "cumulative.mzn";
var -4..4: x; var -2..2: y; var 0..2: e;
array[1..3] of var bool: b; var set of 1..2: s; array[1..3] of var 0..2: t;
var int: quotient = x div y; var int: remainder = x mod y; var int: power = pow(y, e);
constraint xorall(b) /\\ (b[1] <-> (x > 0 \\/ y > 0 \\/ not b[2])) /\\ (b[2] xor e > 0);
constraint all_different([x, y, e]) /\\ card(s) = b[1] + b[2] /\\ (1 in s -> b[3]);
constraint table([t[1], t[2]], [|0, 1|2, 0|1, 1|]) /\\ cumulative(t, [1, 2, 1], [1, 2, 2], 3);
constraint max(t) = abs(y) /\\ min(t) = 0;
output [show([x, y, e, quotient, remainder, power]), show(b), show(s), show(t)];
"""

GLOBALS = """
include "globals.mzn";
array[1..4] of var 1..4: f; array[1..4] of var 1..4: g; array[1..2, 1..2] of var 1..3: grid;
var 0..4: ones;
constraint inverse(f, g) /\\ nvalue(grid) = 2 /\\ grid[1, 1] = f[1];
constraint regular(f, 2, 1..4, [|1, 2, 0, 1|2, 2, 2, 2|], 1, {2});
constraint regular(g, 2, 4, [|2, 2, 2, 0|2, 2, 2, 2|], 1, {2});
constraint global_cardinality(grid, [1], [ones]) /\\ global_cardinality(grid, [2, 3], [1, 0], [3, 1]);
constraint global_cardinality_closed(g, [1, 2, 3, 4], [1, 1, 1, 1], [1, 1, 1, 1]);
constraint global_cardinality_closed(f, [1, 2, 3, 4], [1, 1, 1, 1]);
"""


def smallest_instances():
    with open(MODELS / "instances.csv", newline="") as stream:
        return list({row["problem"]: row for row in reversed(list(csv.DictReader(stream)))}.values())


def printed(output):
    """The printed solutions in any order, and the closing line."""
    *solutions, status = output.split("----------\n")
    return sorted(solutions), status


def write_model(tmp_path, text):
    path = tmp_path / "my model.mzn"
    path.write_text(text)
    return path


def answer(solutions):
    """The optimum, or else every solution."""
    if solutions and "objective" in solutions[-1]:
        return solutions[-1]["objective"]
    return sorted(json.dumps(solution, sort_keys=True, default=sorted) for solution in solutions)


def command_line_answer(minizinc, *arguments):
    output = minizinc("-a", "--output-mode", "json", "--output-objective", *arguments)
    *texts, status = output.split("----------\n")
    assert status in ("==========\n", "=====UNSATISFIABLE=====\n")
    return answer([json.loads(text.replace('"_objective"', '"objective"')) for text in texts])


def python_answer(solver, model, data, **flags):
    # `Solver.lookup` takes the first of several versions, which may be the system's.
    namesakes = minizinc_python.default_driver.available_solvers(refresh=True)[solver]
    newest = next(each for each in namesakes if each.version == find_solver(solver).config["version"])
    instance = minizinc_python.Instance(newest, minizinc_python.Model([model, data]))
    many = "all_solutions" if instance.method is minizinc_python.Method.SATISFY else "intermediate_solutions"
    result = instance.solve(**{many: True}, **flags)
    return result.status, answer([vars(solution) for solution in result.solution or []])


@pytest.mark.filterwarnings("ignore::minizinc.error.MiniZincWarning")
@pytest.mark.parametrize("row", some(smallest_instances()), ids=lambda row: row["problem"])
def test_bundled_models_have_plain_gecodes_answers_by_every_route(minizinc, row):
    files = [MODELS / row["model"], MODELS / row["data_file"]]
    plain = command_line_answer(minizinc, "--solver", "gecode", *files)
    assert command_line_answer(minizinc, *THROUGH_CONFIGURATION, *files) == plain
    assert command_line_answer(minizinc, *THROUGH_COMMAND, *files) == plain
    flags = {"--fznopt-strict": True, "--fznopt-level": 3}
    assert python_answer("fznopt-gecode", *files, **flags) == python_answer("gecode", *files)


@pytest.mark.parametrize(("flags", "races"), [([], True), (["--no-race"], False)])
def test_a_registered_solver_races_unless_told_not_to(minizinc, each_minizinc, flags, races):
    files = MODELS / "golomb" / "golomb.mzn", MODELS / "golomb" / "6.dzn"
    assert ("fznoptWinner" in minizinc("--solver", "fznopt-gecode", "-s", *flags, *files)) == races


@pytest.mark.parametrize(
    "route",
    [
        THROUGH_CONFIGURATION,
        THROUGH_COMMAND,
        ["--solver", "chuffed"],
        ["--solver", "fznopt-chuffed", *STRICT],
        ["--solver", "chuffed", "--fzn-cmd", "fzn-fznopt", *STRICT],
        ["--solver", "fznopt-sat"],
    ],
    ids=" ".join,
)
def test_solutions_print_as_with_plain_gecode(minizinc, tmp_path, route):
    # Plain Chuffed aborts on a division or a power whose operands can have either sign.
    signed = BUILTINS.replace("-4..4", "0..9").replace("-2..2", "1..2").replace("0..2: e", "1..5: e")
    model = write_model(tmp_path, signed if route == ["--solver", "chuffed"] else BUILTINS)
    plain = printed(minizinc("--solver", "gecode", "-a", model))
    assert len(plain[0]) > 50
    assert printed(minizinc(*route, "-a", model)) == plain


@pytest.mark.parametrize(
    "route", [THROUGH_CONFIGURATION, THROUGH_COMMAND, ["--solver", "fznopt-sat"]], ids=" ".join
)
def test_solutions_print_as_with_debian_12s_gecode(minizinc, tmp_path, route, debian_12):
    test_solutions_print_as_with_plain_gecode(minizinc, tmp_path, route)


@pytest.mark.parametrize("row", some(smallest_instances()), ids=lambda row: row["problem"])
def test_bundled_models_have_the_answers_of_debian_12s_gecode(minizinc, row, debian_12):
    files = [MODELS / row["model"], MODELS / row["data_file"]]
    plain = command_line_answer(minizinc, "--solver", "gecode", *files)
    assert command_line_answer(minizinc, *THROUGH_CONFIGURATION, *files) == plain


def test_standard_and_own_solver_flags_arrive(minizinc, tmp_path, each_minizinc):
    model = write_model(tmp_path, BUILTINS)
    dash = "-" if each_minizinc == "debian-12" else "--"
    flags = ["-n", "3", "-f", "-p", "1", "-r", "5", "-s", "-v", "-t", "600000", f"{dash}c-d", "4"]
    output = minizinc(*THROUGH_CONFIGURATION, *flags, model)
    assert output.count("----------") == 3
    assert "%%%mzn-stat: fznoptApplied=1" in output and "%%%mzn-stat: nodes=" in output
    assert "=====UNKNOWN=====" in minizinc(*THROUGH_CONFIGURATION, f"{dash}node", "1", model)


def test_a_time_limit_ends_the_search_with_the_best_solution(minizinc, endless):
    # At -O2 the disequalities become an alldifferent, and the proof is instant.
    printed = minizinc("--solver", "fznopt-gecode", "--fzn-flags", "-O1", "-t", "2000", endless)
    assert printed == "holes = 30;\n----------\n"


def test_globals_compile_to_gecodes_own_predicates_and_mean_the_same(minizinc, tmp_path, each_minizinc):
    assert compiles_globals(find_solver("fznopt-gecode").library)
    model = write_model(tmp_path, GLOBALS)
    flatzinc = minizinc("--solver", "fznopt-gecode", "-c", "--output-fzn-to-stdout", model)
    for name in ("inverse_offsets", "gecode_regular", "gecode_global_cardinality", "nvalue", "low_up"):
        assert f"{name}(" in flatzinc
    decomposed = printed(minizinc("--solver", "gecode", "-G", "std", "-a", model))
    assert decomposed[0] and printed(minizinc(*THROUGH_CONFIGURATION, "-a", model)) == decomposed


def test_the_probe_sees_a_broken_library(tmp_path):
    assert compiles_globals(str(tmp_path))
    (tmp_path / "inverse.mzn").write_text("% hides the standard file and defines nothing\n")
    assert not compiles_globals(str(tmp_path))
