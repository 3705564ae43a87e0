"""`fznopt in.fzn -o out.fzn`, as a user runs it."""

import json
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fznopt
from fznopt.cli.main import SUBCOMMANDS
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.verify.enumerate import solutions

DEMO = next((Path(__file__).resolve().parents[2] / "mzn_models" / "demo").glob("*.fzn"))
# One product is written twice, and two sums have x + y in common.
MODEL = """\
var 0..3: w :: output_var;
var 0..3: x :: output_var;
var 0..3: y :: output_var;
var 0..3: z :: output_var;
var 0..9: p :: var_is_introduced;
var 0..9: q :: var_is_introduced;
constraint int_times(w,z,p);
constraint int_times(z,w,q);
constraint int_lin_le([1,1,1],[x,y,p],7);
constraint int_lin_le([-1,-1,-2],[x,y,q],-4);
solve satisfy;
"""


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "in.fzn"
    path.write_text(MODEL)
    return path


def run(*args, status=0, **keywords):
    done = subprocess.run(["fznopt", *args], capture_output=True, text=True, timeout=60, **keywords)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def passes_run(source, *args):
    stats = source.with_name("stats.json")
    run(source, "--stats-json", stats, *args)
    return set(json.loads(stats.read_text())["passes"]) - {"normalise"}


def assert_equivalent(text):
    expected = solutions(parse(MODEL))
    assert expected and solutions(parse(text)) == expected


@pytest.mark.parametrize("level", ["-O1", "-O2", "-O3"])
def test_each_level_shares_the_product(source, level):
    text = run(source, level).stdout
    assert text.count("int_times") == 1
    assert_equivalent(text)


def test_level_0_only_reads_and_writes(source):
    assert run(source, "-O0").stdout == to_text(parse(MODEL))


def test_the_default_is_level_2_and_level_1_runs_fewer_passes(source):
    quick, default = passes_run(source, "-O1"), passes_run(source)
    assert quick == {entry.name for entry in PASSES if entry.level <= 1}
    assert quick < default == passes_run(source, "-O2")


def test_enable_and_disable_take_lists_and_repeats(source):
    chosen = passes_run(source, "-O0", "--enable", "unify,dead", "--enable", "ac-cse", "--disable", "dead")
    assert chosen == {"unify", "ac-cse"}
    assert run(source, "-O1", "--disable", "identical-cse,active-cse").stdout.count("int_times") == 2


def test_list_passes_gives_each_name_with_its_level():
    rows = [line.split()[:2] for line in run("--list-passes").stdout.splitlines()]
    assert rows == [[entry.name, f"-O{entry.level}"] for entry in PASSES]


@pytest.mark.parametrize(
    ("args", "status", "cause"),
    [
        (["--enable", "nope"], 1, "unknown pass 'nope'; choose from unify"),
        (["--disable", "dead,nope"], 1, "unknown pass 'nope'"),
        (["-O7"], 2, "invalid choice"),
        (["--target", "cplex"], 2, "gecode"),
        (["--heuristic", "best"], 2, "most-occurrences"),
        (["--optimiser-seconds", "-1"], 2, "invalid seconds value"),
        (["--optimiser-seconds", "nan"], 2, "invalid seconds value"),
        (["--stats-json", "in.fzn"], 1, "names the input"),
        (["--stats-json", "out.fzn"], 1, "names the output"),
        (["--stats-json", "missing/stats.json"], 1, "missing/stats.json"),
    ],
)
def test_a_bad_option_is_named_and_leaves_the_files_alone(source, args, status, cause):
    output = source.with_name("out.fzn")
    output.write_text("old")
    assert cause in run("in.fzn", "-o", "out.fzn", *args, status=status, cwd=source.parent).stderr
    assert (source.read_text(), output.read_text()) == (MODEL, "old")


def test_a_bad_file_leaves_the_output_and_writes_no_statistics(source):
    source.write_text(MODEL.replace("(z,w,q)", "(z,v,q)"))
    done = run("in.fzn", "-o", "in.fzn", "--stats-json", "stats.json", status=1, cwd=source.parent)
    assert re.match(r"in\.fzn:8:\d+: .*\bv\b", done.stderr)
    assert "(z,v,q)" in source.read_text()
    assert list(source.parent.iterdir()) == [source]


def test_no_input_asks_for_one():
    assert "name a FlatZinc file" in run(status=2).stderr


def test_version_from_the_command_and_the_module():
    module = subprocess.check_output([sys.executable, "-m", "fznopt", "--version"], text=True)
    expected = [f"fznopt {fznopt.__version__} ({build})\n" for build in ("plain Python", "compiled")]
    assert run("--version").stdout in expected and module in expected


def test_help_names_the_subcommands_and_its_examples_work(source):
    text = run("--help").stdout
    assert all(f"\n  {name} " in text for name in SUBCOMMANDS)
    examples = [line.strip().split("  ")[0] for line in text.partition("examples:\n")[2].splitlines()]
    assert len(examples) >= 3
    fznopt.write(parse(MODEL), source.with_name("in.fzn.gz"))
    source.with_name("model.mzn").write_text("int: n; var 1..n: x; solve maximize x;")
    source.with_name("data.dzn").write_text("n = 3;")
    for example in examples:
        subprocess.run(example, shell=True, cwd=source.parent, check=True, capture_output=True)


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_each_subcommand_has_help(name):
    assert run(name, "--help").stdout.startswith(f"usage: fznopt {name}")


def test_the_summary_and_the_statistics_describe_the_output(source):
    output, stats = source.with_name("out.fzn"), source.with_name("stats.json")
    done = run(source, "-o", output, "-O1", "--stats-json", stats)
    after, figures = fznopt.read(output), json.loads(stats.read_text())
    assert done.stdout == ""
    assert figures["version"] == 1
    assert figures["before"] == {"variables": 6, "constraints": 4, "terms": 12}
    assert figures["after"] == {"variables": 5, "constraints": 3, "terms": 9}
    assert (len(after.variables), len(after.constraints)) == (5, 3)
    for line in (
        r"variables +6 -> 5",
        r"constraints +4 -> 3",
        r"terms +12 -> 9",
        r"identical-cse +terms shared: 1",
        r"\d s\n",
    ):
        assert re.search(line, done.stderr)


def test_quiet_silences_the_summary_but_not_a_fault(source):
    assert run(source, "-q").stderr == ""
    assert "missing.fzn" in run(source.with_name("missing.fzn"), "-q", status=1).stderr


def test_standard_streams_and_in_place_give_the_same_bytes(source):
    piped = run("-", "-o", "-", input=MODEL).stdout
    run(source, "-o", source)
    assert source.read_text() == piped != MODEL
    assert list(source.parent.iterdir()) == [source]


def test_an_unsatisfiable_model_is_no_fault():
    done = run("-", input=MODEL.replace("solve", "constraint int_lt(x,0);\nsolve"))
    assert "no solution" in done.stderr
    assert solutions(parse(done.stdout)) == set()


@pytest.mark.parametrize(
    "args", [[DEMO], ["explain", DEMO], ["--list-passes"]], ids=["optimise", "explain", "list"]
)
def test_a_closed_pipe_ends_quietly(args):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(["fznopt", *args], stdout=writing, stderr=subprocess.PIPE, timeout=60)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def on_a_terminal(*args):
    screen, terminal = pty.openpty()
    with subprocess.Popen(["fznopt", *args], stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:  # how Linux reports that the other side has closed
            pass
    os.close(screen)
    assert process.returncode == 0
    return shown.decode()


def test_progress_shows_on_a_terminal_only_and_is_wiped(source):
    # A large file announces itself at once, so this does not depend on the clock.
    source.write_text(f"% {'padding ' * 10}\n" * 40_000 + MODEL)
    args = (source, "-o", source.with_name("out.fzn"))
    progress, _, rest = on_a_terminal(*args).rpartition("\r\033[K")
    assert "fznopt: reading" in progress
    assert rest.startswith("fznopt: target")
    assert on_a_terminal(*args, "-q") == ""
    assert "\033" not in run(*args).stderr


def test_no_time_at_all_still_gives_a_correct_model(source):
    done = run(source, "--optimiser-seconds", "0")
    assert "time limit" in done.stderr
    assert done.stdout.count("int_times") == 2
    assert_equivalent(done.stdout)


@pytest.mark.parametrize("args", [[], ["--extract", "all", "--target", "chuffed"], ["explain"]], ids=str)
def test_the_output_does_not_depend_on_the_hash_seed(args):
    outputs = {run(*args, DEMO, env={**os.environ, "PYTHONHASHSEED": seed}).stdout for seed in "012"}
    assert len(outputs) == 1


def test_a_plain_file_needs_no_heavy_import(source):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    log = run(DEMO, "-o", source, "-q", env=environment).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "fznopt" in imported
    assert not imported & {"lark", "networkx", "minizinc", "pysat", "dataclasses", "json", "subprocess"}
