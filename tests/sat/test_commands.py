"""`fznopt solve`, `cnf` and `decode` as a user runs them, with Debian's CaDiCaL as the outside solver."""

import re
import subprocess
from pathlib import Path

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from fznopt.cli.main import main
from fznopt.flatzinc.reader import read
from fznopt.verify.enumerate import solutions
from fznopt.verify.outputs import OBJECTIVE
from tests.support.solvers import parse_output

HERE = Path(__file__).parent
CASES = sorted((HERE.parent / "cases").glob("*.fzn"))
PAIRS = """var 1..3: x :: output_var; var 1..3: y :: output_var; var 0..5: hidden;
constraint int_lt(x, y); constraint int_le(x, hidden); solve satisfy;"""
KNAPSACK = """var 0..3: a :: output_var; var 0..3: b :: output_var; var 0..3: c :: output_var;
var -100000..100000: worth :: output_var;
constraint int_lin_le([3,4,5], [a,b,c], 13);
constraint int_lin_eq([{0}4000,{0}5001,{0}7003,-1], [a,b,c,worth], 0);
solve {1} worth;"""
BEST = 18006
GOALS = [
    pytest.param(KNAPSACK.format("", "maximize"), 1, id="max"),
    pytest.param(KNAPSACK.format("-", "minimize"), -1, id="min"),
]


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Runs a command in a folder where `model`, if given, is in.fzn."""
    monkeypatch.chdir(tmp_path)

    def run(*argv, model=None):
        if model is not None:
            Path("in.fzn").write_text(model)
        code = main([*map(str, argv), *["--solver=sat"] * (argv[0] == "solve")])
        return parse_output(*capfd.readouterr(), code)

    return run


def through_cadical(run, *flags):
    assert run("cnf", *flags, "-o", "out.cnf").status != "error"
    Path("answer").write_bytes(subprocess.run(["cadical", "out.cnf"], capture_output=True).stdout)
    return run("decode", "out.cnf", "answer")


def test_the_traps_are_there():
    assert len(CASES) >= 10


@pytest.mark.parametrize("level", ["--fznopt-level=0", "--fznopt-level=2"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_traps(run, path, level):
    expected = {frozenset(pair for pair in s if pair[0] != OBJECTIVE) for s in solutions(read(path))}
    solved, decoded = run("solve", "-a", level, path), through_cadical(run, level, path)
    assert solved.status == ("complete" if expected else "unsatisfiable")
    assert decoded.status == ("satisfied" if expected else "unsatisfiable")
    assert decoded.solution_set <= expected
    stated = path.read_text().splitlines()[0]
    if optimum := re.search(r"optimum (\w+) = (-?\d+)", stated):
        assert solved.solutions[-1][optimum[1]] == int(optimum[2])
    else:
        assert solved.solution_set == expected
        assert len(solved.solutions) == int(re.search(r"\d+", stated)[0])


@pytest.mark.parametrize(
    ("flags", "count", "status"),
    [
        ("", 1, "satisfied"),
        ("-a", 3, "complete"),
        ("-n 2", 2, "satisfied"),
        ("-n 0", 3, "complete"),
        ("-n 9", 3, "complete"),
        ("-a -n 2", 2, "satisfied"),
        ("-i -f -r -7 -t 60000000", 1, "satisfied"),
    ],
)
def test_solutions_are_distinct_on_the_outputs(run, flags, count, status):
    outcome = run("solve", *flags.split(), "in.fzn", model=PAIRS)
    assert (len(outcome.solutions), len(outcome.solution_set), outcome.status) == (count, count, status)


@pytest.mark.parametrize(("model", "sign"), GOALS)
def test_optimisation(run, model, sign):
    last = run("solve", "-s", "in.fzn", model=model)
    assert (last.status, last.solutions) == ("complete", [{"a": 1, "b": 0, "c": 2, "worth": sign * BEST}])
    assert last.statistics["objective"] == sign * BEST
    assert {"initTime", "solveTime", "nodes", "failures", "satVariables", "satClauses"} <= set(
        last.statistics
    )
    each = run("solve", "-i", "-v", "in.fzn")
    worths = [sign * solution["worth"] for solution in each.solutions]
    assert worths == sorted(set(worths)) and len(worths) == last.statistics["solutions"]
    assert f"objective {sign * BEST}" in each.stderr


def test_every_kind_of_output(run):
    model = """var set of {1,3,4}: s :: output_var; var bool: b :: output_var;
    var float: f :: output_var = 1.5;
    var -5..5: x; array [1..4] of var int: grid :: output_array([0..1,2..3]) = [x, 7, -2, x];
    array [1..0] of var bool: none :: output_array([1..0]) = [];
    array [1..2] of var set of int: sets :: output_array([1..2]) = [s, {}];
    constraint set_eq(s, {1,4}); constraint int_le_reif(x, -5, b); constraint bool_eq(b, true);
    solve satisfy;"""
    expected = (
        "s = {1, 4};\nb = true;\nf = 1.5;\ngrid = array2d(0..1, 2..3, [-5, 7, -2, -5]);\n"
        "none = array1d(1..0, []);\nsets = array1d(1..2, [{1, 4}, {}]);\n----------\n"
    )
    assert run("solve", "in.fzn", model=model).stdout == through_cadical(run, "in.fzn").stdout == expected


def test_standard_input():
    done = subprocess.run(["fznopt", "solve", "-a", "-"], input=PAIRS, capture_output=True, text=True)
    assert len(parse_output(done.stdout).solutions) == 3


@pytest.mark.parametrize(("model", "sign"), GOALS)
def test_bound(run, model, sign):
    assert "objective is left out" in run("cnf", "in.fzn", model=model).stderr
    assert through_cadical(run, "in.fzn", "--bound", sign * BEST).solutions[0]["worth"] == sign * BEST
    assert through_cadical(run, "in.fzn", "--bound", sign * (BEST + 1)).status == "unsatisfiable"
    assert "needs an objective" in run("cnf", "in.fzn", "--bound", 1, model=PAIRS).stderr


@pytest.mark.parametrize("flag", ["--wcnf", "--wcnf-2022"])
@pytest.mark.parametrize("bit_string", [False, True])
@pytest.mark.parametrize(
    ("model", "name", "best"),
    [
        (KNAPSACK.format("", "maximize"), "worth", BEST),
        (KNAPSACK.format("-", "minimize"), "worth", -BEST),
        (PAIRS.replace("satisfy", "maximize x"), "x", 2),
    ],
    ids=["max", "min", "plain"],
)
def test_maxsat(run, model, name, best, bit_string, flag):
    assert run("cnf", flag, "in.fzn", "-o", "out.wcnf", model=model).stderr == ""
    starts = {line.split()[0] for line in Path("out.wcnf").read_text().splitlines()}
    assert starts & {"p", "h"} == {"p" if flag == "--wcnf" else "h"}
    with RC2(WCNF(from_file="out.wcnf")) as solver:
        literals = solver.compute()
    values = "".join(str(int(x > 0)) for x in literals) if bit_string else " ".join(map(str, literals))
    Path("answer").write_text(f"o 1\ns OPTIMUM FOUND\nv {values}\n")
    outcome = run("decode", "out.wcnf", "answer")
    assert (outcome.status, outcome.solutions[0][name]) == ("complete", best)


def test_the_same_bytes_whatever_the_hash_seed(tmp_path, monkeypatch):
    texts = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        model = KNAPSACK.format("", "maximize").encode()
        texts.add(subprocess.run(["fznopt", "cnf", "-"], input=model, capture_output=True, check=True).stdout)
    assert len(texts) == 1


SAMPLE = HERE / "map-version-1.cnf"


@pytest.mark.parametrize(
    ("answer", "printed"),
    [
        ("c hello\ns SATISFIABLE\nv 1 2 -3\nv 4 0\n", "x = 2;\ny = 3;\n----------\n"),
        ("SAT\n1 -2 -3 4 0\n", "x = 1;\ny = 3;\n----------\n"),
        ("SAT\r\n1 0\r\n", "x = 1;\ny = 2;\n----------\n"),
        ("UNSAT\n", "=====UNSATISFIABLE=====\n"),
        ("INDET\n", "=====UNKNOWN=====\n"),
        ("s UNKNOWN\n", "=====UNKNOWN=====\n"),
    ],
)
def test_decoding_version_1(run, answer, printed):
    Path("answer").write_text(answer)
    assert run("decode", SAMPLE, "answer").stdout == printed


def test_decoding_version_2(run):
    Path("answer").write_text("s OPTIMUM FOUND\nv 1101\n")
    assert (
        run("decode", HERE / "map-version-2.wcnf", "answer").stdout
        == "x = 2;\ny = 3;\n----------\n==========\n"
    )
    Path("answer").write_text("s OPTIMUM FOUND\nv 1100\n")
    assert "breaks clause 3" in run("decode", HERE / "map-version-2.wcnf", "answer").stderr


@pytest.mark.parametrize(
    ("answer", "damage", "message"),
    [
        ("s SATISFIABLE\nv 1 2 -4 0", None, "breaks clause 3"),
        ("s SATISFIABLE\nv 1 9 0", None, "has no variable 9"),
        ("s SATISFIABLE\nv 1 2 -2 0", None, "both values"),
        ("s SATISFIABLE\nv 1 two 0", None, "not a literal: 'two'"),
        ("s SATISFIABLE\n", None, "gives no values"),
        ("s MAYBE\n", None, "answer:1: unknown verdict"),
        ("", None, "not a SAT solver's answer"),
        ("SAT\n1 0", ("map 1", "map 3"), "needs a newer fznopt"),
        ("SAT\n1 0", ("c fznopt-map 1\n", ""), "not written by `fznopt cnf`"),
        ("SAT\n1 0", ('"cells"', '"sells"'), "in.cnf:2: this line"),
        ("SAT\n1 0", ("[1,2]", '[1,"2"]'), "in.cnf:2: this line"),
        ("SAT\n1 0", ("-2 4 0\n", ""), "header says 3"),
        ("SAT\n1 0", ("-2 4 0\n", "-2 4"), "cut short"),
    ],
)
def test_bad_answers_and_files(run, answer, damage, message):
    Path("answer").write_text(answer)
    Path("in.cnf").write_text(SAMPLE.read_text().replace(*damage) if damage else SAMPLE.read_text())
    outcome = run("decode", "in.cnf", "answer")
    assert (outcome.status, outcome.stdout) == ("error", "")
    assert message in outcome.stderr


@pytest.mark.parametrize("command", [["solve"], ["cnf", "-o", "old.cnf"]], ids=["solve", "cnf"])
@pytest.mark.parametrize(
    ("items", "flags", "words"),
    [
        ("var 0.0..1.0: share;", "", ["float variable share", "without `--solver`"]),
        (
            "var int: n :: output_var; constraint int_le(x, n);",
            "",
            ["variable n cannot be bounded", "fznopt-sat"],
        ),
        ("var set of int: s; constraint set_in(x, s);", "", ["set variable s", "fznopt-sat"]),
        ("constraint mystery(x, y);", "", ["mystery", "fznopt-sat"]),
        ("constraint gecode_regular([x], 2, 2, [1], 1, {1});", "", ["gecode_regular"]),
        ("constraint int_ne(x, y);", "--max-clauses 5", ["limit is 5", "1 x int_ne"]),
        ("var set of 1..2000000000: s; constraint set_in(x, s);", "", ["100,000,000", "set_in(x, s)"]),
    ],
)
def test_refusals(run, command, items, flags, words):
    Path("old.cnf").write_text("old")
    model = f"var 1..9: x :: output_var; var 1..9: y :: output_var; {items} solve satisfy;"
    outcome = run(*command, *flags.split(), "in.fzn", model=model)
    assert (outcome.status, outcome.stdout) == ("error", "")
    assert outcome.stderr.startswith("in.fzn: ") and all(word in outcome.stderr for word in words)
    assert Path("old.cnf").read_text() == "old"


def test_bounds_come_from_definitions(run):
    model = """var -3..3: x :: output_var; var int: s; var int: p; var int: m; var int: z :: output_var;
    var int: unused; constraint int_max(p, x, m); constraint int_div(m, 7, z); constraint int_times(s, s, p);
    constraint int_lin_eq([100000, -1], [x, s], -1); solve maximize z;"""
    assert run("solve", "--fznopt-level=0", "in.fzn", model=model).solutions == [
        {"x": 3, "z": 300001**2 // 7}
    ]
