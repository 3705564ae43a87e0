"""Repeats with other seeds and orders, and the test of whether a difference is chance."""

import csv
from itertools import combinations
from pathlib import Path

import pytest

from fznopt.compare.chance import is_within_chance, reordered
from fznopt.compare.results import Settings, read_results

HEAD, TAIL = b"var 1..9: x :: output_var;\n", b"solve maximize x;\n"
TEXT = HEAD + b"".join(b"constraint int_ne(x,\n%d);\n" % value for value in range(2, 10)) + TAIL


def test_another_order_has_the_same_constraints():
    texts = {reordered(TEXT, seed) for seed in range(1, 20)}
    assert len(texts) > 3 and TEXT not in texts
    assert all(sorted(text.split(b";\n")) == sorted(TEXT.split(b";\n")) for text in texts)
    assert all(text.startswith(HEAD) and text.endswith(TAIL) for text in texts)


@pytest.mark.parametrize("text", [HEAD + TAIL, TEXT.replace(b"5);\n", b"5);\nvar 1..2: late;\n")])
def test_a_file_that_cannot_be_reordered_stays(text):
    assert all(reordered(text, seed) == text for seed in range(1, 9))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ([1, 2], [8, 9], None),
        ([1, 2, 3], [4, 5, 6], False),
        ([4, 5, 6], [1, 2, 3], False),
        ([1, 2, 4.5], [4, 5, 6], True),
        ([1, 1, 1], [1, 1, 1], True),
        ([1, 2, 3, 4, 6.5], [5, 6, 7, 8, 9], False),
    ],
)
def test_what_is_within_chance(first, second, expected):
    assert is_within_chance([(each,) for each in first], [(each,) for each in second]) is expected


@pytest.mark.parametrize("repeats", [3, 4, 5, 6])
def test_equal_sides_seldom_differ_beyond_chance(repeats):
    runs = {(each,) for each in range(2 * repeats)}
    verdicts = [is_within_chance(side, runs - set(side)) for side in combinations(runs, repeats)]
    assert 0.05 < verdicts.count(False) / len(verdicts) <= 0.1


@pytest.mark.parametrize("flags", [[], ["--vary"]])
def test_repeats_vary_only_on_request(compare, script, tmp_path, flags):
    (tmp_path / "model.fzn").write_bytes(TEXT)
    seen = tmp_path / "seen"
    solver = script(
        f'for file; do :; done; echo "$1 $2 $(cksum < "$file")" >> "{seen}"; exec fzn-gecode "$@"'
    )
    compare(tmp_path / "model.fzn", "-c", "again=gecode", "--executable", f"gecode={solver}", "-r", 3, *flags)
    calls = sorted(seen.read_text().splitlines())
    assert calls[::2] == calls[1::2] and len({call.split()[2] for call in calls}) == (3 if flags else 1)
    assert {run.objective for run in compare.runs()} == {1}
    with (compare.output / "per-instance.csv").open(newline="") as stream:
        assert [row["chance"] for row in csv.DictReader(stream)][1] in ("within", "beyond")
    assert read_results(compare.results).settings.varies == bool(flags)


def test_version_3_opens():
    results = read_results(Path(__file__).with_name("results-v3.jsonl"))
    assert results.settings == Settings(5.0, "free", "wall", 1, varies=True)
    assert {run.objective for run in results.runs.values()} == {17} and len(results.runs) == 6
