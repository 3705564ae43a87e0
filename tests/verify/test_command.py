"""`fznopt verify` and the corpus script, with real solvers."""

import lzma
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from fznopt.cli.main import main

TESTS = Path(__file__).resolve().parent.parent
SAME, FAULT, DIFFERENT, INCONCLUSIVE = 0, 1, 3, 4

PAIR = "var 1..4: x :: output_var;\nvar 1..4: y :: output_var;\n"
LESS = f"{PAIR}constraint int_lt(x,y);\nsolve satisfy;\n"
LESS_AS_SUM = f"{PAIR}constraint int_lin_le([1,-1],[x,y],-1);\nsolve satisfy;\n"
AT_MOST = LESS.replace("int_lt", "int_le")


@pytest.fixture
def verify(tmp_path, monkeypatch, capsys):
    def run(first, second, *flags):
        Path("in.fzn").write_text(first)
        Path("out.fzn").write_text(second)
        code = main(["verify", "in.fzn", "out.fzn", *flags])
        return code, "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    return run


def pigeons(count, holes, guard=""):
    """Pairwise different hidden variables: slow to refute if there are too few holes."""
    declarations = "".join(f"var 1..{holes}: p{n};\n" for n in range(count))
    name, flag = ("int_ne_imp", f",{guard}") if guard else ("int_ne", "")
    return declarations + "".join(
        f"constraint {name}(p{m},p{n}{flag});\n" for n in range(count) for m in range(n)
    )


@pytest.mark.parametrize("solver", ["gecode", "chuffed"])
def test_equal_solution_sets(verify, solver):
    code, text = verify(LESS, LESS_AS_SUM, "--solver", solver)
    assert code == SAME
    assert (
        "same (check: solution sets)" in text and "the same 6 solutions" in text and f"fzn-{solver}" in text
    )


@pytest.mark.parametrize(("first", "second", "owner"), [(LESS, AT_MOST, "out"), (AT_MOST, LESS, "in")])
def test_a_gained_or_lost_solution_is_shown(verify, first, second, owner):
    code, text = verify(first, second)
    assert code == DIFFERENT
    assert f"only {owner}.fzn has x = 1; y = 1;" in text


def test_repeated_solutions_count_once(verify):
    search = "solve :: int_search([h],input_order,indomain_min,complete) satisfy"
    assert verify(LESS, "var 1..3: h;\n" + LESS.replace("solve satisfy", search))[0] == SAME


def test_a_wrong_defined_mark_is_a_difference(verify):
    sound = (TESTS / "cases/defined-var-trap.fzn").read_text()
    marked = sound.replace("var_is_introduced", "is_defined_var")
    code, text = verify(sound, marked)
    assert code == DIFFERENT
    assert "is_defined_var" in text
    assert verify(marked, sound)[0] == SAME


def test_a_wrong_defined_mark_does_not_make_a_pinned_solution_pass(verify):
    marked = (TESTS / "cases/defined-var-trap.fzn").read_text().replace("var_is_introduced", "is_defined_var")
    code, text = verify("var 1..2: x :: output_var;\nsolve satisfy;\n", marked, "--max-solutions", "1")
    assert code == DIFFERENT
    assert "out.fzn rejects" in text


def test_too_many_solutions_are_sampled_and_called_a_sample(verify):
    code, text = verify(LESS, LESS_AS_SUM, "--max-solutions", "3")
    assert code == SAME
    assert "pinned solutions; a sample" in text and "out.fzn accepts 3 solutions of in.fzn" in text
    code, text = verify(LESS, AT_MOST, "--max-solutions", "3")
    assert code == DIFFERENT
    assert re.search(r"in.fzn rejects a solution of out.fzn: x = (\d); y = \1;", text)


def test_optima_and_hidden_objectives_are_compared(verify):
    def maximising(constraint):
        return f"{PAIR}var 0..9: z;\nconstraint {constraint};\nsolve maximize z;\n"

    code, text = verify(maximising("int_plus(x,y,z)"), maximising("int_plus(y,x,z)"))
    assert code == SAME
    assert "proved optimum 8" in text and "the same 16 solutions" in text
    code, text = verify(maximising("int_plus(x,y,z)"), maximising("int_max(x,y,z)"))
    assert code == DIFFERENT
    assert "out.fzn has the optimum 4, but in.fzn reaches 8" in text
    assert verify(maximising("int_min(x,y,z)"), maximising("int_max(x,y,z)"))[0] == DIFFERENT


def test_no_solution_in_time_is_inconclusive(verify):
    hard = f"{PAIR}{pigeons(16, 15)}solve satisfy;\n"
    code, text = verify(hard, hard, "--time-limit", "0.1")
    assert code == INCONCLUSIVE
    assert "no solution within the time limit" in text


def test_a_pin_that_runs_out_of_time_is_inconclusive(verify):
    flag = "var bool: b :: output_var;\n"
    search = "solve :: bool_search([b],input_order,indomain_min,complete) satisfy;\n"
    code, text = verify(flag + search, flag + pigeons(16, 15, "b") + search, "--time-limit", "0.3")
    assert code == INCONCLUSIVE
    assert "1 more ran out of time" in text


def test_unsatisfiable_against_satisfiable(verify):
    never = LESS.replace("int_lt(x,y)", "bool_eq(false,true)")
    assert verify(never, LESS.replace("(x,y)", "(x,1)"))[0] == SAME
    assert verify(never, LESS, "--max-solutions", "2")[0] == DIFFERENT


def test_sets_arrays_and_floats_are_pinned(verify):
    model = """var set of 1..3: s :: output_var;
var bool: b;
var 1..3: n;
var 0.0..9.0: f :: output_var;
array [1..2] of var bool: a :: output_array([0..1]) = [b,true];
constraint set_card(s,n);
constraint int2float(n,f);
solve satisfy;
"""
    assert verify(model, model)[0] == SAME
    assert verify(model, model.replace("set_card(s,n)", "set_in(n,s)"), "--pins", "99")[0] == DIFFERENT


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (LESS.replace("y :: output_var", "y"), "y is int in the first file and not an output in the second"),
        (LESS.replace("satisfy", "minimize x"), "the goal is satisfy in the first file and minimize"),
        (LESS.replace("int_lt", "strange"), "out.fzn: the solver failed on it"),
    ],
)
def test_other_outputs_or_an_unreadable_result_differ(verify, second, message):
    code, text = verify(LESS, second)
    assert code == DIFFERENT
    assert message in text


@pytest.mark.parametrize(
    ("first", "flags", "message"),
    [
        (LESS.replace("int_lt", "strange"), (), "in.fzn: the solver failed on it"),
        (LESS, ("--solver", "absent"), "no FlatZinc solver 'absent' found"),
        ("var 1..: x;", (), "in.fzn:1:"),
    ],
)
def test_a_check_that_cannot_start_is_a_fault(verify, first, flags, message):
    code, text = verify(first, LESS, *flags)
    assert code == FAULT
    assert message in text


def test_the_solver_is_inferred_from_either_file(verify):
    declaration = "predicate chuffed_table_int(array [int] of var int: x,array [int] of int: t);\n"
    table = declaration + LESS.replace("int_lt(x,y)", "chuffed_table_int([x,y],[1,2,1,3,1,4,2,3,2,4,3,4])")
    code, text = verify(LESS, table)
    assert code == SAME
    assert "fzn-chuffed" in text


def test_packed_and_json_files(verify):
    verify(LESS, LESS_AS_SUM)
    fznopt.write(fznopt.read("in.fzn"), "in.fzn.xz")
    fznopt.write(fznopt.read("out.fzn"), "out.fzn.json")
    assert main(["verify", "in.fzn.xz", "out.fzn.json"]) == SAME


def test_the_corpus_script_counts_each_outcome(tmp_path, debian_12):
    files = {
        "gecode-6.2/easy": LESS,
        "gecode-6.2/hard": PAIR + pigeons(16, 15) + "solve satisfy;\n",
        "gecode-6.2/cut-off": LESS[:-9],
        "gecode-6.4/easy": LESS,
    }
    for name, text in files.items():
        path = tmp_path / "fzn" / f"{name}.fzn.xz"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(lzma.compress(text.encode()))
    command = [
        sys.executable,
        TESTS.parent / "scripts/corpus.py",
        tmp_path,
        "--jobs",
        "1",
        "--solver-time",
        "0.3",
    ]
    done = subprocess.run([*command, "-O1"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "4 checks: 1 failed, 1 same (solution sets), 1 inconclusive, 1 read back" in done.stdout
    assert subprocess.run([*command, "--only", "6.2/easy"], capture_output=True).returncode == 0


def test_a_float_model_is_never_said_to_have_no_solution(verify):
    """It has x = 3, but 0.1 * 3 is not 0.3 in floats."""
    model = """var 1..5: x :: output_var; var 0.0..9.0: f;
constraint int2float(x,f); constraint float_lin_eq([0.1],[f],0.3); constraint float_lt(f,0.5);
solve satisfy;"""
    code, text = verify(model, model)
    assert code == INCONCLUSIVE and "cannot check" in text and "has no solution" not in text


def test_an_unbounded_float_is_checked(verify):
    model = "var float: f :: output_var; var 1..2: x :: output_var;\nsolve maximize x;"
    assert verify(model, model)[0] == SAME
