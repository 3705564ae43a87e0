"""Before and after, for each pass.

fixtures/PASS/NAME.fzn is optimised at -O0 with that pass and the flags on its second line. The result must
be NAME.after.fzn; for a name that starts with "keeps-", the pass must do nothing. UPDATE_FIXTURES=1
writes the results instead, for review.
"""

import argparse
import os
from pathlib import Path

import pytest

import fznopt
from fznopt.cli.shared_flags import add_optimiser_options, options_from
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES
from tests.support.contract import find_breach
from tests.support.solvers import SOLVERS, solve

FOLDER = Path(__file__).with_name("fixtures")
FIXTURES = sorted(path for path in FOLDER.glob("*/*.fzn") if not path.name.endswith(".after.fzn"))
each_fixture = pytest.mark.parametrize("path", FIXTURES, ids=lambda path: f"{path.parent.name}/{path.stem}")


def load(path):
    parser = argparse.ArgumentParser()
    add_optimiser_options(parser)
    flags = path.read_text().splitlines()[1].removeprefix("% flags:").split()
    return fznopt.read(path), options_from(parser.parse_args(["-O0", "--enable", path.parent.name, *flags]))


def test_every_pass_has_a_fixture_that_it_changes():
    assert {path.parent.name for path in FOLDER.glob("*/*.after.fzn")} == {entry.name for entry in PASSES}


@each_fixture
def test_the_result_is_as_recorded(path):
    model, options = load(path)
    result = to_text(fznopt.optimise(model, options).model)
    if path.name.startswith("keeps-"):
        assert result == to_text(model)
        return
    after = path.with_suffix(".after.fzn")
    if os.environ.get("UPDATE_FIXTURES"):
        after.write_text(result)
    assert result == after.read_text()
    # -O1 with all its passes off still normalises, so the difference is this pass's own.
    without = (path.parent.name, *(entry.name for entry in PASSES if entry.name not in options.enable))
    assert result != to_text(fznopt.optimise(model, options._replace(level=1, disable=without)).model)


@each_fixture
def test_no_solution_is_gained_or_lost(path):
    model, options = load(path)
    for solver in SOLVERS if options.target == "std" else (options.target,):
        assert find_breach(model, options) is None
        assert find_breach(model, options, solver) is None


def test_the_papers_first_example_needs_no_search_by_default():
    model = fznopt.optimise(fznopt.read(FOLDER / "combine" / "paper.fzn")).model
    (x,) = [variable for variable in model.variables if variable.name == "x"]
    assert x.domain.bounds == (1, 1)
    assert len(solve(to_text(model)).solutions) == 12
