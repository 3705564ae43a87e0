"""Node rates decide between two runners that find nothing."""

import subprocess
import time

import pytest

from fznopt.options import Options
from fznopt.race.entry import Entry
from fznopt.race.request import parse_request
from fznopt.race.sprints import Sprints
from fznopt.search.outline import Outline
from tests.support.races import NEVER, SOLVE, run_race
from tests.support.solvers import SOLVERS


def report(nodes, seconds=0.2):
    return f"%%%mzn-stat: nodes={nodes}\n%%%mzn-stat: solveTime={seconds}\n"


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (report(200), report(100), True),
        (report(150), report(100), False),
        (report(200), report(1, 0.001), False),
        (report(200), "", False),
    ],
)
def test_only_a_clear_lead_counts(first, second, expected):
    sprints = Sprints()
    for chunk in first, "", second, "":
        sprints.read(chunk.encode())
    assert sprints.are_over and sprints.favour_optimised == expected


@pytest.mark.parametrize("name", SOLVERS)
def test_each_solver_tells_its_rate(endless, name):
    request, outline = parse_request([]), Outline(endless.read_bytes())
    entry = Entry((f"fzn-{name}",), name, request, Options(), str(endless), outline, time.monotonic())
    sprints = Sprints()
    sprints.read(subprocess.run(sprints.command(entry, entry.source), capture_output=True, timeout=60).stdout)
    sprints.read(b"")
    assert not sprints.is_first and not sprints.are_over


def test_a_faster_file_gets_the_time(gecode, packings):
    # It needs 30 turns of the clock, which its small share would give it only after the limit.
    slowly = f"for i in $(seq 30); do sleep 0.1; done; {SOLVE}"
    nodes = '$([ "$(grep -o int_lin_le "$FILE" | wc -l)" = 1 ] && echo 900 || echo 100)'
    sprint = f'printf %s "{report(nodes)}"'
    script = gecode(original=NEVER, others=f'case " $* " in *" -s "*) {sprint};; *) {slowly};; esac')
    assert run_race(script, "-t", 30_000, packings).status == "satisfied"
