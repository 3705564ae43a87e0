"""The advice of `fznopt explain`: the modeller's names, the lines, and the page."""

import argparse
import re
import subprocess
from pathlib import Path

import pytest

import fznopt
from fznopt.cli.shared_flags import add_optimiser_options, options_from
from fznopt.explain import explain
from fznopt.explain.places import SourceMap
from fznopt.explain.study import Study
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES
from tests.support.advice import findings_of, run
from tests.support.random_models import random_case

pytestmark = pytest.mark.sampled

FIXTURES = sorted((Path(__file__).parents[1] / "optimiser" / "passes" / "fixtures").glob("*/*.after.fzn"))
SHIFTS = """\
% <script>document.title = "taken"</script> & <img src="picture.png"> </pre></table>
array[0..2, 1..3] of var 0..9: hours;
array[-1..4] of var 1..9: 'the <b>order';
constraint forall(d in 0..2)(sum(hours[d, ..]) = 6);
predicate apart(var int: a, var int: b) =
    a != b;
constraint forall(i, j in -1..4 where i < j)(apart('the <b>order'[i], 'the <b>order'[j]));
constraint let { var 0..3: spare } in hours[2, 1] + 2 * spare = 'the <b>order'[-1];
solve satisfy;
"""


@pytest.fixture(autouse=True)
def shifts(in_its_own_folder):
    Path("shifts.mzn").write_text(SHIFTS)


def compile_it(*flags):
    subprocess.run(["minizinc", "--solver", "gecode", "-c", "shifts.mzn", *flags], check=True)


def test_the_findings_lead_with_the_line_and_what_to_write(each_minizinc):
    lines = run("shifts.mzn", "--solver", "gecode").splitlines()
    assert lines[0].startswith("% Findings: ")
    assert lines[2].startswith("line 2: these 9 variables of `hours` are declared with")
    head = lines.index("line 6: these 15 disequalities are one `alldifferent`    % aggregate")
    assert lines[head + 2] == "    now:   'the <b>order'[-1] != 'the <b>order'[0]"
    assert lines[head + 3].startswith("    write: constraint alldifferent(['the <b>order'[i] | i in -1..4]);")


@pytest.mark.parametrize("output", ["", 'output ["nothing"];'])
def test_printed_and_unprinted_arrays_keep_their_index_sets(output):
    Path("shifts.mzn").write_text(SHIFTS + output)
    listing = run("shifts.mzn", "--show", "model")
    assert "hours[0,1] + hours[0,2] + hours[0,3] = 6" in listing and "spare@1" in listing
    assert "$" not in listing and "X_INTRODUCED" not in listing


def test_nothing_is_left_beside_the_model(each_minizinc):
    Path("shifts.mzn").write_text(SHIFTS + 'output ["nothing"];')
    run("shifts.mzn", "--solver", "gecode")
    assert [path.name for path in Path().iterdir()] == ["shifts.mzn"]


def test_a_sum_that_a_pass_empties():
    items = """var 0..9: x; var 0..9: y; var 0..9: z;
    constraint int_lin_eq([1,1,1],[x,y,z],9); constraint int_lin_le([1,1,1],[x,y,z],12); solve satisfy;"""
    lines = list(explain(parse(items), fznopt.Options(level=0, enable=("combine",)), "findings"))
    assert "    now:   x + y + z <= 12" in lines and not any("write:" in line for line in lines)


def test_a_finding_that_only_the_run_with_all_names_makes():
    items = "".join(f"var 0..1: v{n} :: output_var;" for n in range(9))
    items += """var -999..999: v9 :: output_var; constraint int_lin_le([-1,-1,-1],[v0,v1,v2],-1);
    constraint int_lin_eq([-1,-1,-1],[v3,v4,v5],-2); constraint int_lin_eq([1,1,-1],[v6,v7,v8],1);
    constraint int_lin_eq([4,5,4,9,7,9,9,3,4,-1],[v0,v1,v2,v3,v4,v5,v6,v7,v8,v9],0) :: defines_var(v9);
    solve satisfy;"""
    options = fznopt.Options(3, "gecode", enable=("partial-sums",), extract="all")
    assert any(line.startswith("    write: ") for line in explain(parse(items), options, "findings"))


def test_flatzinc_takes_its_names_from_the_ozn_beside_it():
    compile_it()
    text = run("shifts.fzn", "--show", "all")
    assert "hours[2,1]" in text and "these 15 disequalities" in text and "--keep-paths" in text
    compile_it("--keep-paths")
    Path("shifts.ozn").rename("names")
    assert "line 6: these 15" in run("shifts.fzn", "--ozn", "names")


def test_another_files_ozn_is_not_believed():
    compile_it()
    Path("shifts.ozn").write_text(re.sub(r"(X_INTRODUCED_\d+)", r"\g<1>7", Path("shifts.ozn").read_text()))
    assert "hours" not in run("shifts.fzn")
    assert "was not compiled together" in run("shifts.fzn", "--ozn", "shifts.ozn", code=1)


def test_a_librarys_decomposition_is_not_blamed_on_the_modeller():
    Path("both.mzn").write_text(
        'include "globals.mzn";\narray[1..5] of var 1..9: x;\nconstraint alldifferent(x);\nsolve satisfy;\n'
    )
    subprocess.run(
        ["minizinc", "--solver", "gecode", "-G", "std", "-c", "--keep-paths", "both.mzn"], check=True
    )
    text = run("both.fzn", "--target", "gecode")
    assert "disequalities" not in text


@pytest.mark.parametrize("name", [each.name for each in PASSES if each.advice])
def test_every_pass_gives_a_finding(name):
    parser = argparse.ArgumentParser()
    add_optimiser_options(parser)
    found = []
    for after in (path for path in FIXTURES if path.parent.name == name):
        path = after.with_name(after.name.replace(".after", ""))
        flags = path.read_text().splitlines()[1].removeprefix("% flags:").split()
        model = fznopt.read(path)
        study = Study(
            model, SourceMap(model), options_from(parser.parse_args(["-O0", "--enable", name, *flags]))
        )
        found += [finding.pass_name for finding in study.findings]
    assert name in found


def test_the_findings_of_random_models_can_be_written():
    findings = 0
    for seed in range(300):
        model, options = random_case(seed)
        lines = explain(parse(to_text(model)), options, "findings")
        findings += sum(line.startswith(("this ", "these ")) for line in lines)
    assert findings > 100


def test_only_a_model_is_read_for_the_page(tmp_path):
    (tmp_path / "secret.txt").write_text("hidden words\n")
    Path("in.fzn").write_text(
        f'var 1..3: x :: mzn_path("{tmp_path}/secret.txt|1|1|1|5|id|x;");\nsolve satisfy;\n'
    )
    assert "hidden words" not in run("in.fzn", "--html", "-")


def test_the_page_in_a_browser(browser):
    run("shifts.mzn", "--html", "page.html")
    page, address, events = browser.new_page(), Path("page.html").resolve().as_uri(), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.goto(address)
    assert page.locator("td pre").all_text_contents() == SHIFTS.splitlines()
    assert page.locator("script, img, code b").count() == 0 and page.title().startswith("shifts.mzn")
    row = page.locator("tr").nth(5)
    line, finding = row.locator("pre"), row.locator(".finding").first
    assert "these 15 disequalities are one alldifferent" in finding.inner_text()
    assert "'the <b>order'[-1]" in finding.inner_text()
    beside, left = finding.bounding_box(), line.bounding_box()
    assert beside["x"] >= left["x"] + left["width"] and abs(beside["y"] - left["y"]) < 10
    page.locator("ol a").first.click()
    assert page.locator(":target").get_attribute("id") == "finding-1"
    page.close()
    assert events == [address]


def test_a_repeat_is_counted_once_and_its_users_are_not_blamed():
    model = """array[1..3] of var 0..9: x; array[1..3] of var bool: p; array[1..3] of var bool: q;
    constraint forall(i in 1..3)(p[i] xor (x[i] = 2));
    constraint forall(i in 1..3)(q[i] xor (x[i] != 2));
    constraint forall(i in 1..3)(x[i] != 2 \\/ x[i] > 7 \\/ p[i mod 3 + 1]);"""
    ((head, _, now),) = findings_of(model, "-O0", "--enable", "active-cse")["active-cse"]
    assert "these 3 conditions repeat another" in head and re.search(r"x\[\d\] !?= 2\)?$", now)


def test_a_term_that_the_compiler_named_is_shown_as_that_term():
    model = "var 1..9: x; var 1..9: y; array[1..12] of int: a = [7,3,9,1,4,8,2,6,5,0,3,8];\n"
    found = findings_of(model + "constraint y = a[x + 3];", "-O0", "--enable", "affine")
    assert [lines[2] for lines in found["affine"]] == [
        "now:   y = [7, 3, 9, 1, 4, 8, 2, 6, 5, 0, 3, 8][x + 3]"
    ]


def test_the_work_of_normalising_is_not_blamed_on_the_next_pass():
    model = """var bool: a; var bool: b; var bool: c; var 0..9: x; var 0..1: u; var 0..1: v; var 0..1: w;
    constraint (a \\/ not b) /\\ (b \\/ not a);
    constraint x = 2 * a + 3 * c;
    constraint w = u * v;"""
    found = findings_of(model, "-O0", "--enable", "equivalences,booleans")
    assert [lines[0].partition(":")[0] for lines in found["booleans"]] == ["line 4"]


def test_a_variable_that_equals_a_term_is_placed_at_its_declaration():
    model = """var 1..3: x; var 1..3: y;
    var int: total;
    constraint total = max(x, y) /\\ x + 2 * y <= 4;"""
    found = findings_of(model, "-O0", "--enable", "filter")
    assert ["line 2", "write: constraint total in 1..2;"] in [
        [each[0][:6], each[2]] for each in found["filter"]
    ]


def test_one_pass_does_not_fill_the_summary():
    rows = [
        f"array[1..5] of var 1..9: x{n}; constraint forall(i, j in 1..5 where i < j)(x{n}[i] != x{n}[j]);"
        for n in range(12)
    ]
    model = "\n".join([*rows, "var 0..1: u; var 0..1: v; var 0..1: w; constraint w = u * v;"])
    summary, whole = findings_of(model), findings_of(model, "--show", "findings")
    assert (len(summary["aggregate"]), len(whole["aggregate"])) == (3, 12) and "booleans" in summary


def test_a_surrogate_is_shown_whole_and_without_made_up_names():
    fixture = FIXTURES[0].parents[1] / "surrogate" / "cover.fzn"
    text = run(str(fixture), "--target", "gecode", "-O0", "--enable", "surrogate", "--show", "findings")
    assert re.search(r"write: constraint .*;\n", text) and "$n" not in text


def test_an_if_then_else_is_the_modellers_own():
    model = """array[1..2] of var 0..20: day; var 0..40: late;
    constraint late = sum(i in 1..2)(if day[i] <= 7 then 0 else day[i] - 7 endif);"""
    ((head, remedy, *_),) = findings_of(model, "-O0", "--enable", "cases")["cases"]
    assert "2 `max` constraints" in head and not remedy.startswith("Nothing")


def test_a_count_is_written_as_one():
    model = "array[1..8] of var 1..9: x; constraint sum(i in 1..8)(x[i] = 3) <= 2;"
    found = findings_of(model, "-O0", "--enable", "aggregate,dead")
    assert found["aggregate"][0][-2].startswith("write: constraint count(x, 3) in 0..2;") and len(found) == 1


def test_what_a_modeller_cannot_write_is_no_finding():
    model = """array[1..9] of var 1..3: x; var 0..9: n;
    constraint n = 2 * x[1] + sum(i in 1..8)(x[i] < x[i + 1]);"""
    assert not findings_of(model, "-O0", "--enable", "boolean-sums")
