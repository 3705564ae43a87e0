"""Reports from a results file. The sample is a real run of version 1."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from fznopt.compare.analysis import Analysis
from fznopt.compare.configurations import Configuration
from fznopt.compare.instances import Selection
from fznopt.compare.results import Results, Run, Settings, read_results
from fznopt.compare.verdict import verdict
from fznopt.errors import FznoptError

pytestmark = pytest.mark.sampled

SAMPLE = Path(__file__).with_name("results-v1.jsonl")
HOSTILE = '=1+1;=2</td></title><img src=x onerror="document.title=1">\x1b[2J$\\bad{$日本'


def rows_of(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def edited_sample(tmp_path, edit):
    records = [json.loads(line) for line in SAMPLE.read_text().splitlines()]
    edit(records)
    path = tmp_path / "edited.jsonl"
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def make_hostile(records):
    """Put awkward text wherever a user's text can stand, and add a contradiction."""
    for record in records[1:]:
        for key in ("label", "configuration"):
            if record.get(key) == "again":
                record[key] = HOSTILE
        if record["type"] == "run":
            record["instance"] = HOSTILE + record["instance"]
    records[-1].update(status="crashed", message=HOSTILE)
    next(record for record in records if record.get("status") == "optimal")["status"] = "unsatisfiable"


def test_version_1_opens():
    results = read_results(SAMPLE)
    assert results.settings == Settings(5.0, "fixed")
    assert [tuple(each) for each in results.configurations.values()] == [
        ("gecode", "gecode", None, None, False),
        ("gecode+fznopt", "gecode", None, (), False),
        ("again", "gecode", None, None, False),
    ]
    run = results.runs["golomb/golomb.mzn+7.dzn", "gecode+fznopt", 0]
    assert (run.status, run.objective, len(results.runs)) == ("optimal", 25, 12)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda records: records[0].update(version=5), "version 5 is newer"),
        (lambda records: records[0].update(version=4, clock="wall", cores=1, varies=False), "'digest' is"),
        (lambda records: records.append({"type": "stale", "runs": [["a"]]}), ":18: damaged record"),
        (lambda records: records.pop(0), ":1: not a results file"),
        (lambda records: records.clear(), ":1: not a results file"),
        (lambda records: records[6].pop("status"), ":7: damaged record: 'status' is missing"),
        (lambda records: records[6].update(solve_time="1"), ":7: damaged record: bad value for 'solve_time'"),
        (lambda records: records[6].update(solutions=[3]), ":7: damaged record"),
        (lambda records: records.insert(6, []), ":7: damaged record"),
        (lambda records: records.pop(2), "'gecode' is not declared"),
    ],
)
def test_bad_results_files(tmp_path, edit, message):
    with pytest.raises(FznoptError, match=message):
        read_results(edited_sample(tmp_path, edit))


def test_halves_are_reported_beside_the_whole(compare):
    problems = {}
    for suffix, flags in {"": [], "-even": ["--half", "even"], "-odd": ["--half", "odd"]}.items():
        compare("--report", SAMPLE, *flags)
        problems[suffix] = sorted({row["problem"] for row in rows_of(compare.output / f"runs{suffix}.csv")})
    assert len(problems[""]) == 4
    assert (problems["-even"], problems["-odd"]) == (problems[""][::2], problems[""][1::2])
    assert "no run to report on" in compare("--report", SAMPLE, "--only", "nothing", code=1).stderr


def test_the_terminal_and_the_csv_agree(compare):
    printed = compare("--report", SAMPLE).stdout.splitlines()
    rows = rows_of(compare.output / "speedups.csv")
    assert len(rows) == 4
    for row in rows:
        start = f"{row['configuration']} {row['clock']} {float(row['speed-up']):.3f}"
        assert any(" ".join(line.split()).startswith(start) for line in printed)
    duels = rows_of(compare.output / "head-to-head.csv")
    shares = {(row["configuration"], row["rival"]): float(row["exact times"]) for row in duels}
    assert len(shares) == 6
    assert all(share + shares[rival, own] == pytest.approx(1) for (own, rival), share in shares.items())


def test_text_stays_text_in_csv_and_on_the_terminal(compare, tmp_path):
    done = compare("--report", edited_sample(tmp_path, make_hostile), "--per-instance", code=3)
    assert "onerror" in done.stdout and "\x1b" not in done.stdout and done.stderr == ""
    paths = list(compare.output.glob("*.csv"))
    assert len(paths) == 6
    for path in paths:
        cells = [cell for row in rows_of(path) for cell in row.values() if "onerror" in cell]
        assert cells and all(cell.startswith("'=1+1") for cell in cells)


def results_of(problems, **times):
    """A plain solver that proves each problem in 4 s, and configurations that take the given times."""
    results = Results(Settings(10), version=3)
    for label, seconds in {"s": [4], **times}.items():
        results.configurations[label] = Configuration(label, "s")
        for n in range(problems):
            time = seconds[n % len(seconds)]
            run = Run(f"p{n}", f"p{n}", label, 0, "optimal", "minimize", ((time - 1, 7),), 1, 1, 0, time - 1)
            results.problems.add(run.problem)
            results.runs[run.instance, label, 0] = run
    return results


@pytest.mark.parametrize(
    ("results", "words"),
    [
        (
            results_of(5, a=[2]),
            "a runs at 2.00 times the speed of s (95% interval 2.00 to 2.00, beyond chance)",
        ),
        (results_of(6, a=[2, 8]), "1.00 times the speed of s (95% interval 0.63 to 1.59, within chance)"),
        (results_of(4, a=[8]), "0.50 to 0.50, too few problems to rule out chance)"),
        (results_of(1, a=[2]), "of s (on one instance, too few to rule out chance)"),
        (results_of(5, a=[2], b=[8]), "beyond chance), while b runs at 0.50 times"),
        (
            results_of(5, a=[8], b=[4], c=[2]),
            "2.00, beyond chance) in the best of 3 comparisons, and a runs at",
        ),
        (results_of(5), "there is no speed-up to give, as no configuration has a baseline"),
    ],
)
def test_the_opening_sentence(results, words):
    sentence = verdict(Analysis(results, Selection()))
    assert words in sentence and sentence.endswith("; no answers contradict each other.")


@pytest.mark.parametrize(
    ("change", "start", "end"),
    [
        ({"solutions": ((1, 6),)}, "An answer is wrong on 1 instance,", "beyond chance)."),
        ({"status": "crashed", "message": "WARNING: CONTRADICTION"}, "An answer is wrong", "runs failed."),
        ({"status": "crashed"}, "With all time charged", "; 1 of 10 runs failed."),
    ],
)
def test_wrong_answers_come_before_speed_and_failures_after(change, start, end):
    results = results_of(5, a=[2])
    results.runs["p0", "a", 0] = results.runs["p0", "a", 0]._replace(**change)
    sentence = verdict(Analysis(results, Selection()))
    assert sentence.startswith(start) and sentence.endswith(end)


def test_gaps_and_halved_speeds_reach_the_csv_files(compare):
    compare("--report", SAMPLE)
    scores, instances, speedups = (
        rows_of(compare.output / f"{name}.csv") for name in ("scores", "per-instance", "speedups")
    )
    for score in scores:
        gaps = [row["mean gap"] for row in instances if row["configuration"] == score["configuration"]]
        known = [float(gap) for gap in gaps if gap]
        assert len(known) == 2 and float(score["mean gap"]) == pytest.approx(sum(known) / 2)
    assert [row["under half speed"] for row in speedups] == ["0", "0", "4", "0"]


def test_no_command_loads_the_drawing_libraries_before_a_report():
    code = "import sys, fznopt.cli.main, fznopt.cli.solve, fznopt.cli.compare; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "fznopt.compare.report_files" in loaded and not loaded & {"matplotlib", "jinja2", "tabulate"}


@pytest.fixture
def open_page(browser, compare):
    """Opens the report, and afterwards insists that it fetched nothing and raised nothing."""
    page = browser.new_page()
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.on("console", lambda message: events.append(message.text))
    address = (compare.output / "report.html").as_uri()

    def open_report():
        page.goto(address)
        return page

    yield open_report
    page.close()
    assert events == [address]


def test_the_page_sorts_and_plots(compare, open_page):
    compare("--report", SAMPLE)
    page = open_page()
    table = page.locator("#per-instance")

    def click(title):
        table.get_by_role("button", name=title).click()
        position = table.locator("th").all_text_contents().index(title) + 1
        return table.locator(f"td:nth-child({position})").all_text_contents()

    nodes = [int(text) for text in click("nodes")]
    assert nodes == sorted(nodes) != sorted(nodes, key=str)
    assert [int(text) for text in click("nodes")] == nodes[::-1]
    assert click("configuration")[::4] == ["again", "gecode", "gecode+fznopt"]
    assert click("speed-up")[-1] == click("speed-up")[-1] == "-"

    counted = [int(row["counted"]) for row in rows_of(compare.output / "speedups.csv")]
    assert page.locator("body > figure use > title").count() == sum(counted)
    finished = sum(int(row["finished"]) for row in rows_of(compare.output / "scores.csv"))
    assert page.locator("#cacti figure").last.locator("use > title").count() == finished > 0
    for figure in page.locator("figure svg").all():
        frame = figure.bounding_box()
        for dot in (each.bounding_box() for each in figure.locator("use:has(title)").all()):
            assert 0 < dot["x"] - frame["x"] < frame["width"] and 0 < dot["y"] - frame["y"] < frame["height"]


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_phone_shows_the_sentence_and_one_plot_first(compare, open_page, version):
    printed = compare("--report", SAMPLE.with_name(f"results-v{version}.jsonl")).stdout
    page = open_page()
    page.set_viewport_size({"width": 360, "height": 640})
    assert page.locator("body > *").first.text_content() == printed.splitlines()[0]
    plot = page.locator("h1 + figure svg").bounding_box()
    assert plot["width"] > 300 and plot["y"] + plot["height"] < 640
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_plots_follow_the_colour_scheme_and_not_a_matplotlibrc(compare, open_page, tmp_path, monkeypatch):
    (tmp_path / "matplotlibrc").write_text("xtick.labelcolor: red\n")
    monkeypatch.setenv("MATPLOTLIBRC", str(tmp_path))
    compare("--report", SAMPLE)
    page, inks = open_page(), set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        inks.add(ink := page.evaluate("getComputedStyle(document.body).color"))
        fills = page.locator("svg text").evaluate_all("all => all.map(each => getComputedStyle(each).fill)")
        assert set(fills) == {ink}
    assert len(inks) == 2


def test_only_the_objectives_that_differ_most_are_plotted(compare, open_page, tmp_path):
    def widen(records):
        runs = [each for each in records if each.get("problem") == "golomb"]
        for n in range(20):
            for each in runs:
                late = [[0.1 * (n + 1) * (each["configuration"] == "again"), 25]]
                records.append(each | {"instance": f"n{n}", "solutions": late, "solve_time": 3})
        records[:] = [each for each in records if not each.get("instance", "").endswith(".dzn")]

    compare("--report", edited_sample(tmp_path, widen))
    captions = open_page().locator("#objectives figcaption").all_text_contents()
    assert captions == [f"n{n} (minimise)" for n in range(19, 7, -1)]


def test_text_stays_text_in_the_page(compare, open_page, tmp_path):
    compare("--report", edited_sample(tmp_path, make_hostile), code=3)
    page = open_page()
    assert page.locator("img").count() == 0 and page.title() == "fznopt comparison"
    assert page.locator("#per-instance td").first.text_content().startswith(HOSTILE)
    shown = HOSTILE.replace("\x1b", "?")
    assert f"{shown} against gecode" in page.locator("h1 + figure text").all_text_contents()
    assert page.locator("use > title").first.text_content().startswith(HOSTILE)
    assert page.locator("h1").text_content().startswith("An answer is wrong on 1 instance")
    assert "says unsatisfiable" in page.get_by_role("alert").text_content()


def test_objectives_are_listed_with_their_values_and_plotted(compare, open_page, tmp_path):
    def leave_unproved(records):
        runs = [each for each in records if each.get("instance") == "golomb/golomb.mzn+7.dzn"]
        ends = {"gecode": [[1, 190]], "gecode+fznopt": [[1.1, 190], [2, 12]], "again": [[1, 200]]}
        for each in runs:
            each.update(status="satisfied", solutions=ends[each["configuration"]])

    printed = compare("--report", edited_sample(tmp_path, leave_unproved)).stdout
    assert (
        "fznopt: ended on a better objective than the plain solver\n  golomb/golomb.mzn+7.dzn (190 to 12)"
        in printed
    )
    assert (
        "again: ended on a worse objective than the plain solver\n  golomb/golomb.mzn+7.dzn (190 to 200)"
        in printed
    )
    plot = open_page().locator("#objectives figure", has_text="7.dzn (minimise)")
    assert set(plot.locator("use > title").all_text_contents()) == {
        "gecode: 190",
        "gecode+fznopt: 12",
        "again: 200",
    }
