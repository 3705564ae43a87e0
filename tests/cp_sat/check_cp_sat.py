"""The real CP-SAT by every route. `make cp-sat` runs these, since `make tools` cannot provide it."""

import subprocess
from pathlib import Path

import pytest

from tests.support.portfolios import random_portfolio

MODELS = Path(__file__).parents[2] / "mzn_models" / "golomb"
FILES = MODELS / "golomb.mzn", MODELS / "6.dzn"


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(("flags", "is_optimised"), [((), False), (("--no-race",), True)])
def test_it_is_left_alone_unless_the_user_says_otherwise(flags, is_optimised):
    printed = run("fznopt", "solve", *FILES, "--solver", "cp-sat", "-s", *flags)
    assert "objective=17\n" in printed and "==========" in printed
    assert ("fznoptApplied=1" in printed) == is_optimised


def test_it_verifies():
    flags = "--solver", "cp-sat", "--max-solutions", 20, "--pins", 1
    assert "proved optimum 17" in run("fznopt", "verify", *FILES, *flags)


def test_it_is_registered(tmp_path):
    run("fznopt", "install-solvers", "--dir", tmp_path)
    printed = run("minizinc", "--solver", tmp_path / "fznopt-cp-sat.msc", "-s", *FILES)
    assert "objective=17\n" in printed and "fznoptRunners" not in printed


@pytest.mark.parametrize("seed", range(2))
def test_it_wins_a_portfolio(seed):
    breach, winner = random_portfolio(seed, ["cp-sat"])
    assert not breach and winner == "cp-sat", breach
