"""The AC-CSE algorithms and heuristics, against what the papers say of them."""

import tracemalloc

import pytest

import fznopt
from fznopt.explain.changes import Chronicle
from fznopt.flatzinc.reader import parse
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import named_target
from fznopt.options import HEURISTICS, Options
from tests.support.contract import find_breach

ALL = Options(level=0, target="gecode", enable=("ac-cse",), extract="all")


def sums(*rows, relation="le", rhs=2):
    names = sorted({name for row in rows for name in row})
    lines = [f"var 0..1: {name} :: output_var;" for name in names]
    lines += [f"constraint int_lin_{relation}({[1] * len(row)},[{','.join(row)}],{rhs});" for row in rows]
    return parse("\n".join([*lines, "solve satisfy;"]))


def parts(model, options):
    """Each extracted part in order, as its input variables, with its number of users."""
    chronicle = Chronicle()
    problem, _ = optimise_problem(model, options, named_target("gecode"), listen=chronicle.follow)
    letters = {ref: variable.name for variable, ref in problem.sources.items()}
    found = []
    for part in chronicle.shared:
        *terms, name = part.term.args
        letters[name] = "".join(sorted("".join(letters[ref] for ref in terms)))
        found.append((letters[name], part.users))
    return found


@pytest.mark.parametrize(
    ("algorithm", "extracted", "constraints"),
    [
        ("x-cse", {"vw", "vwx"}, 5),
        ("i-cse", {"vwx", "vwy", "vwz"}, 9),
        ("i-cse-nc", {"vwx"}, 4),
        ("i-cse-iter", {"vw", "vwx", "vwy", "vwz"}, 10),
    ],
)
def test_the_three_sums_of_the_paper(algorithm, extracted, constraints):
    model, options = sums("vwxy", "vwxz", "vwyz", relation="eq"), ALL._replace(ac_cse=algorithm)
    assert {part for part, _ in parts(model, options)} == extracted
    assert len(fznopt.optimise(model, options).model.constraints) == constraints


# "ab" is in four sums and "cdef" in two; "gh" is in three and "ijk" in two. Only "gh" and "ijk" block
# nothing, since "a" also stands with "c" in two sums.
RIVALS = ("abl", "abm", "abn", "abcdef", "cdefo", "acp", "ghq", "ghr", "ghs", "ijkt", "ijku")


@pytest.mark.parametrize(
    ("heuristic", "first"),
    [
        ("most-occurrences", {"ab"}),
        ("fewest-occurrences", {"ac", "cdef", "ijk"}),
        ("largest", {"cdef"}),
        ("smallest", {"ab", "ac", "gh"}),
        ("non-blocking-most-occurrences", {"gh"}),
        ("non-blocking-fewest-occurrences", {"ijk"}),
        ("non-blocking-largest", {"ijk"}),
        ("non-blocking-smallest", {"gh"}),
    ],
)
def test_each_heuristic_starts_where_it_should(heuristic, first):
    assert parts(sums(*RIVALS), ALL._replace(heuristic=heuristic))[0][0] in first


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_each_heuristic_keeps_the_solutions(heuristic):
    assert find_breach(sums("abcd", "abce", "bcdf", "adef"), ALL._replace(heuristic=heuristic)) is None


def test_a_long_sum_costs_no_table_of_its_pairs():
    names = [f"x{i}" for i in range(10_000)]
    model = sums(names, *(names[i : i + 3] for i in range(0, 9_000, 30)))
    tracemalloc.start()
    try:
        found = fznopt.optimise(model, ALL).report.as_json()["passes"]["ac-cse"]["rules"]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert found["shared sums extracted"] == 300
    assert peak < 50_000_000  # a byte for each pair


def test_by_default_a_part_is_extracted_only_if_it_pays():
    paying = ALL._replace(extract="paying")
    assert parts(sums("abcde", "abcfg"), paying) == []
    assert parts(sums("abcde", "abcfg", relation="eq"), paying) == [("abc", 2)]
    assert parts(sums(*("abcdefgh" + extra for extra in "ijklm"), rhs=7), paying) == [("abcdefgh", 5)]
