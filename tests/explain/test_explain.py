"""What `fznopt explain` prints."""

import subprocess
from pathlib import Path

import pytest

from fznopt import Options
from fznopt.explain import explain
from fznopt.flatzinc.reader import parse

MODELS = Path(__file__).resolve().parents[2] / "mzn_models"
SUMS = Options(level=0, enable=("ac-cse",), extract="all")
MATRIX = "".join(f"var 0..9: X_INTRODUCED_{n}_;\n" for n in range(12)) + (
    "array [1..12] of var int: m :: output_array([0..2,1..4]) = ["
    + ",".join(f"X_INTRODUCED_{n}_" for n in range(12))
    + "];\n"
)


def lines(items, options=SUMS, show="model", examples=3):
    text = items.replace("@", "X_INTRODUCED_") + ("" if "solve" in items else "solve satisfy;")
    return list(explain(parse(text), options, show, examples))


def compiled(folder, data, tmp_path):
    path = tmp_path / "model.fzn"
    files = [MODELS / folder / f"{folder}.mzn", MODELS / folder / f"{data}.dzn"]
    flags = ["-c", "--solver", "gecode", "--no-output-ozn", "--fzn", path]
    subprocess.run(["minizinc", *flags, *files], check=True)
    return path


def run(*args, **keywords):
    return subprocess.run(["fznopt", "explain", *args], capture_output=True, text=True, **keywords)


def test_definitions_nest_under_the_modellers_names():
    assert lines(
        MATRIX
        + """var 0..81: @20_ :: var_is_introduced; var bool: @21_ :: var_is_introduced;
        var bool: @22_ :: var_is_introduced;
        constraint int_times(@0_,@6_,@20_);
        constraint int_lin_le_reif([1,2],[@20_,@11_],30,@21_);
        constraint int_eq_reif(@4_,3,@22_);
        constraint bool_clause([@21_],[@22_]);
        constraint all_different_int([@8_,@9_,@10_,@11_]);"""
    ) == [
        "% Variables",
        "array [0..2, 1..4] of var 0..9: m",
        "",
        "% Constraints",
        "m[0,1] * m[1,3] + 2 * m[2,4] <= 30 \\/ m[1,1] != 3",
        "alldifferent(m[2,..])",
        "",
        "solve satisfy",
    ]


def test_a_domain_that_restricts_a_nested_term_is_stated():
    items = """var 0..9: x; var 0..9: y; var 0..{}: @1_ :: var_is_introduced;
    constraint int_lin_eq([1,1,-1],[x,y,@1_],0) :: defines_var(@1_); solve maximize @1_;"""
    assert lines(items.format(12))[-3:] == ["x + y in 0..12", "", "solve maximize x + y"]
    assert "% Constraints" not in lines(items.format(18))


def test_floats_sets_and_unknown_predicates_use_the_names_too():
    text = lines(
        """predicate mine(var float: f, var set of int: s); var 0.0..1.0: @1_; var set of 1..3: @2_;
        array [1..1] of var float: f :: output_array([5..5]) = [@1_]; constraint mine(@1_,@2_);"""
    )
    assert {"mine(f[5], $x2)", "var set of 1..3: $x2", "array [5..5] of var 0.0..1.0: f"} <= set(text)


def test_definitions_on_a_cycle_stay_constraints():
    text = lines(
        """var 0..9: x; var 0..9: @1_; var 0..9: @2_;
        constraint int_times(x,@1_,@2_); constraint int_max(x,@2_,@1_);"""
    )
    assert {"$x2 = $x1 * x", "$x1 = max(x, $x2)"} <= set(text)


def test_a_deep_chain_that_doubles_at_each_step_stays_small():
    depth = 3000
    items = "var 0..5: y; var 0..5: @0_;" + "".join(f"var 0..5: @{n + 1}_;" for n in range(depth))
    items += "".join(f"constraint array_var_int_element(y,[@{n}_,@{n}_,y],@{n + 1}_);" for n in range(depth))
    text = "\n".join(lines(items + f"solve minimize @{depth}_;"))
    assert len(text) < len(items)
    assert text.count("][y]") >= depth


def test_a_long_array_is_spelt_once():
    items = f"array [1..100] of int: @9_ = {list(range(1000, 1100))};"
    items += "".join(f"var 1..100: i{n}; var int: v{n};" for n in range(5))
    items += "".join(f"constraint array_int_element(i{n},@9_,v{n});" for n in range(5))
    text = lines(items)
    assert "v3 = $t1[i3]" in text
    assert sum("1050" in line for line in text) == 1


def row_sums(row):
    a, b, c, d = (f"@{4 * row + n}_" for n in range(4))
    return (
        f"constraint int_lin_le([1,1,1],[{a},{b},{c}],14); constraint int_lin_le([1,1,-1],[{a},{b},{d}],6);"
    )


def test_parts_in_one_pattern_are_grouped():
    assert lines(MATRIX + "".join(map(row_sums, range(3))), show="parts", examples=2) == [
        "% Shared parts: 3 in 1 pattern",
        "",
        "sum(j in S)(m[i,j])",
        "    3 parts, each used by 2 constraints; found by ac-cse",
        "    m[0,1] + m[0,2]    % 2 constraints",
        "    m[1,1] + m[1,2]    % 2 constraints",
        "    ... and 1 more",
    ]


def test_a_part_keeps_its_names_when_the_passes_fix_its_variables():
    items = "".join(f"var 0..9: {name} :: output_var;" for name in "wxyz")
    items += "constraint int_lin_eq([1,1,1,1],[w,x,y,z],6); constraint int_lin_eq([1,1,1],[z,y,w],5);"
    options = Options(level=0, enable=("combine",))
    assert lines(items, options, "parts")[2:] == ["w + y + z", "    used by 2 constraints; found by combine"]
    assert "x = 1" in lines(items, options, "optimised")
    assert "w + x + y + z = 6" in lines(items, options, "model")


def test_copies_of_one_term_are_one_part():
    items = "var 0..9: x; var 0..9: y;" + "".join(f"var 0..81: p{n};" for n in range(3))
    items += "".join(f"constraint int_times(x,y,p{n});" for n in range(3))
    text = lines(items, Options(level=0, enable=("identical-cse",)), "parts")
    assert text[2:] == ["x * y", "    used by 3 constraints; found by identical-cse"]


def test_the_pass_that_made_a_part_possible_is_named():
    items = """var 1..4: a; var 1..4: b; var 1..4: c; var 1..4: d; var 1..9: e;
    constraint all_different_int([a,b,c,d]); constraint int_lin_le([1,1,1],[a,b,e],8);"""
    text = lines(items, SUMS._replace(enable=("ac-cse", "implied-sums")), "parts")
    assert text[2:] == ["a + b", "    used by 2 constraints; found by ac-cse; made possible by implied-sums"]


@pytest.mark.parametrize("show", ["all", "model", "parts", "optimised"])
def test_a_contradiction_is_reported(show):
    assert lines("var 0..3: x; constraint int_le(5,x);", show=show) == ["% The model has no solution."]


def test_golomb_shares_its_differences(tmp_path):
    done = run(compiled("golomb", "7", tmp_path), "-O0", "--enable", "differences", check=True)
    assert "X_INTRODUCED" not in done.stdout
    assert (
        "\nmark[i] - mark[j]\n    15 parts, each used by 20 constraints; found by differences\n"
        in done.stdout
    )
    assert done.stdout.index("% Findings") < done.stdout.index("% Shared parts")
    assert "solve minimize" not in done.stdout and "--show model prints" in done.stdout


def test_bibd_reads_as_it_was_written(tmp_path, debian_12):
    text = run(compiled("bibd", "6-3-2", tmp_path), "--show", "model", check=True).stdout.splitlines()
    assert " + ".join(f"m[1,{j}] * m[2,{j}]" for j in range(1, 11)) + " = 2" in text
    assert "lex_lesseq(m[..,1], m[..,2])" in text


@pytest.mark.parametrize(
    ("args", "cause"),
    [(["--enable", "nope"], "unknown pass 'nope'"), (["--examples", "-1"], "neither a count nor")],
)
def test_bad_options_get_a_message(args, cause):
    done = run("-", *args, input="solve satisfy;")
    assert done.returncode and cause in done.stderr and "Traceback" not in done.stderr
    assert not done.stdout


def test_an_output_array_that_lost_its_name_keeps_its_shape():
    items = MATRIX.replace(": m ::", ": @40_ ::") + "constraint int_lt(@0_,@5_);"
    assert "$a40[0,1] < $a40[1,2]" in lines(items)


def test_gecodes_elements_read_as_array_accesses():
    items = """
        var 0..1: i :: output_var; var 1..2: j :: output_var;
        var 0..9: x :: output_var; var 0..9: y :: output_var;
        constraint gecode_int_element(i,0,[j,7],x);
        constraint gecode_int_element2d(i,j,[4,5,6,x],0..1,1..2,y);
    """
    text = "\n".join(lines(items))
    assert "array1d(0..1, [j, 7])[i]" in text and "array2d(0..1, 1..2, [4, 5, 6, x])[i, j]" in text
