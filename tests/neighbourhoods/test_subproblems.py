"""The embedded CP-SAT improves another job's solution, one neighbourhood at a time."""

import subprocess
from itertools import combinations, pairwise

import pytest

from fznopt.engine.jobs import worker_command
from fznopt.engine.workers.order import Order
from fznopt.flatzinc.outline import Outline
from fznopt.neighbourhoods.draws import Draws
from fznopt.neighbourhoods.kinds import Kinds
from fznopt.neighbourhoods.structure import Links, Structure
from fznopt.options import Options
from tests.support.solvers import parse_output

LENGTHS = [2 + 5 * each % 7 for each in range(12)]
NAMES = [f"s{each}" for each in range(12)]
SCHEDULE = (
    "".join(f"var 0..999: {name};\n" for name in NAMES)
    + "var 0..999: span :: output_var;\n"
    + f"array [1..12] of var int: s :: output_array([1..12]) = [{','.join(NAMES)}];\n"
    + f"constraint fzn_disjunctive_strict(s,{LENGTHS});\n"
    + "".join(f"constraint int_lin_le([1,-1],[{name},span],{-d});\n" for name, d in zip(NAMES, LENGTHS))
    + "solve :: int_search(s,input_order,indomain_max,complete) minimize span;\n"
)


@pytest.mark.parametrize("seed", range(3))
def test_a_loose_schedule_shrinks_to_the_shortest_by_true_solutions(tmp_path, seed):
    (source := tmp_path / "schedule.fzn").write_text(SCHEDULE)
    (news := tmp_path / "news").write_text(f"900\nspan = 900;\ns = {list(range(0, 840, 70))};\n")
    order = Order(str(source), "", str(news), tuple(Options()), seed, True, False, False)
    command, printed = worker_command("cp_sat_neighbourhoods", tuple(order)), ""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as worker:
        while not (f"span = {sum(LENGTHS)};" in printed and printed.endswith("-\n")):
            printed += worker.stdout.readline() or pytest.fail(printed)
        worker.kill()
    found = parse_output(printed).solutions
    assert all(a > b for a, b in pairwise([900, *(each["span"] for each in found)]))
    for each in found:
        tasks = sorted(zip(each["s"], LENGTHS))
        assert all(start + d <= other for (start, d), (other, _) in combinations(tasks, 2))
        assert sum(tasks[-1]) <= each["span"]


@pytest.mark.parametrize("hardest", [4, 9])
def test_the_size_settles_where_the_solver_can_just_finish(hardest):
    draws = Draws(Kinds(Structure(Outline(SCHEDULE.encode()), NAMES), Links()), ["any"], set(), 0)
    draws.move_to(range(1, 13))
    for _ in range(60):
        draw = draws.next()
        draws.record(draw, len(draw.freed) <= hardest, False, 0.01)
    assert abs(len(draw.freed) - hardest) <= 1 and draw.effort > 0.1
