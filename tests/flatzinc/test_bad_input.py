import gzip
import lzma
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import parse, read
from fznopt.flatzinc.text_reader import parse_text
from fznopt.flatzinc.writer import to_text

SAMPLES = Path(__file__).parent / "samples"
CLEAN = (SAMPLES / "regular.fzn").read_bytes()
# The good calls come first, so that the bad ones meet the fast path's tables.
PRELUDE = """
var 1..3: x;
var bool: b;
array [1..2] of int: w = [1,2];
array [1..2] of var int: v = [x,x];
constraint int_le(x,2);
constraint int_lin_le(w,v,2);
constraint bool_clause([b],[]);
constraint p(x);
"""


def message_of(action, *args):
    with pytest.raises(FznoptError) as caught:
        action(*args)
    return str(caught.value)


@pytest.mark.parametrize("fast", [True, False])
@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("constraint int_le(x,^y);", "'y' is not declared"),
        ("constraint p(^y);", "'y' is not declared"),
        ("constraint p([x,^y]);", "'y' is not declared"),
        ("constraint int_le(x,1):: defines_var(^y);", "'y' is not declared"),
        ("var int: z = ^later; var int: later;", "'later' is not declared"),
        ("solve :: int_search(^y,input_order,indomain,complete) satisfy;", "'y' is not declared"),
        ("var 1..3: ^x;", "'x' is declared twice"),
        ("array [1..1] of int: ^x = [1];", "'x' is declared twice"),
        ("constraint ^int_le(x);", "int_le takes 2 arguments, not 1"),
        ("constraint ^int_le(x,x,x);", "int_le takes 2 arguments, not 3"),
        ("constraint ^bool_clause([b],[],[]);", "bool_clause takes 2 arguments, not 3"),
        ("constraint ^bool_xor(b);", "bool_xor takes 2 or 3 arguments, not 1"),
        ("constraint int_le(x,^b);", "argument 2 of int_le must be var int, not var bool"),
        ("constraint int_le(^true,x);", "argument 1 of int_le must be var int, not bool"),
        ("constraint int_le(x,^1.5);", "argument 2 of int_le must be var int, not float"),
        ("constraint int_le(x,^[1]);", "argument 2 of int_le must be var int, not an array"),
        ("constraint int_lin_le(^v,v,1);", "must be array of int, not array of var int"),
        ("constraint int_lin_le(w,v,^x);", "argument 3 of int_lin_le must be int, not var int"),
        ("constraint bool_clause([b],^[b,1]);", "must be array of var bool, not an array holding int"),
        ("constraint p(^[[1]]);", "not an array holding an array"),
        ("constraint int_lin_le(w,^[x],1);", "the arrays of int_lin_le differ in length: 2 and 1"),
        ("constraint int_lin_le([1,2,3],^v,1);", "the arrays of int_lin_le differ in length: 3 and 2"),
        ("constraint int_le(^v[3],1);", "index 3 is outside 'v', which has 1..2"),
        ("constraint int_le(v[1],^v[0]);", "index 0 is outside 'v'"),
        ("constraint int_le(^x[1],1);", "'x' is not an array"),
        ("array [1..3] of int: ^a = [1,2];", "'a' is declared with 3 elements but given 2"),
        ("array [1..1] of int: ^a = [x];", "must be array of int, not an array holding var int"),
        ("^array [0..1] of int: a = [1,2];", "an array's index set must be 1..n"),
        ("array [1..1] of var int: a :: ^output_array([1..2]) = [x];", "describes 2 elements"),
        ("var bool: ^c = x;", "the value of 'c' must be var bool, not var int"),
        ("int: ^n;", "the parameter 'n' has no value"),
        ("solve ^minimize b;", "the objective must be var int, not var bool"),
        ("solve satisfy; ^solve satisfy;", "a second solve item"),
        ("var 1..3 ^y;", "expected ':'"),
        ("var 1..3: ^var;", "expected a name, found 'var'"),
        ("constraint int_le(x,1^;", "found ';'"),
        ("constraint int_le(x,^,1);", "expected a value, found ','"),
        ("constraint int_le(x,^$);", "unexpected character '$'"),
        ('constraint p(^"open);', "this string is not closed"),
        ("^/* open", "this comment is not closed"),
        ("constraint set_in(x,^-infinity..3);", "FlatZinc has no infinity"),
        ("constraint int_le(x,^9223372036854775808);", "does not fit in 64 bits"),
        ("float: f = ^1e999;", "does not fit in 64 bits"),
        ("constraint int_le(x,^", "the file ends in the middle of an item"),
        ("constraint int_le(x,1);^", "the file ends without a solve item"),
    ],
)
def test_a_fault_is_named_with_its_place(item, cause, fast):
    """The caret marks the column."""
    message = message_of(parse_text, PRELUDE + item.replace("^", ""), "m.fzn", fast)
    assert message.startswith(f"m.fzn:10:{item.index('^') + 1}: ") and cause in message


def test_comments_do_not_move_the_place():
    text = "/* a\n b */ var 1..3: x; % c;\r\nconstraint int_le(x, % d\r\n /* e */ y);"
    assert message_of(parse, text) == "<text>:4:10: 'y' is not declared"


def test_every_cut_is_refused():
    text = (SAMPLES / "old.fzn").read_text().rstrip()
    for length in range(len(text)):
        assert message_of(parse, text[:length]).startswith("<text>:")


def flipped(data):
    return data[:200] + bytes([data[200] ^ 0xFF]) + data[201:]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("empty.fzn", b"", ":1:1: the file is empty"),
        ("comment.fzn", b"% nothing\n", ":1:1: the file is empty"),
        ("program.fzn", b"\x7fELF\2\1\1" + bytes(100), ":1:8: this is binary data"),
        ("cut.fzn.gz", gzip.compress(CLEAN)[:-20], ": damaged .gz archive"),
        ("cut.fzn.xz", lzma.compress(CLEAN)[:-20], ": damaged .xz archive"),
        ("flipped.fzn.gz", flipped(gzip.compress(CLEAN)), ": damaged .gz archive"),
        ("flipped.fzn.xz", flipped(lzma.compress(CLEAN)), ": damaged .xz archive"),
        ("model.MZN", b"int: n;", "minizinc -c"),
        ("data.dzn", b"% size\nn = 3;", "minizinc -c"),
        ("renamed.fzn", (SAMPLES / "mixed.mzn").read_bytes(), "minizinc -c"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_flatzinc(name, data, cause, tmp_path):
    (tmp_path / name).write_bytes(data)
    message = message_of(read, tmp_path / name)
    assert message.startswith(f"{tmp_path / name}:") and cause in message


def test_a_missing_file_and_a_folder(tmp_path):
    assert message_of(read, tmp_path / "no.fzn").endswith("no.fzn: cannot read: No such file or directory")
    assert message_of(read, tmp_path).endswith("cannot read: Is a directory")


def test_nesting_is_accepted_up_to_the_limit():
    text = "solve :: " + "f(" * 100 + "1" + ")" * 100 + " satisfy;\n"
    assert to_text(parse(text)) == text
    assert "nested more than 100 deep" in message_of(parse, text.replace("1", "[1]"))


def _cap():
    resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


MANY = 1_000_000
OVER_THE_LIMITS = {
    "brackets": (lambda: b"solve :: f(" + b"[" * MANY + b";", "nested more than 100 deep"),
    "json brackets": (lambda: b'{"solve": ' + b"[" * MANY, "nested more than 100 deep"),
    "digits": (lambda: b"int: n = " + b"9" * MANY + b";", "longer than 400 characters"),
    "hex digits": (lambda: b"int: n = 0x" + b"f" * MANY + b";", "longer than 400 characters"),
    "json digits": (lambda: b'{"solve": ' + b"9" * MANY + b"}", "longer than 400 characters"),
    "variables": (lambda: b"array [1..9999999999] of var int: a;", "more than 5000000 variables"),
    "gzip": (lambda: gzip.compress(b" " * (1 << 20)) * 1100, "larger than 1024 MB unpacked"),
    "quotes": (lambda: b'solve :: f("' + b'\\"' * MANY + b";", "string is not closed"),
    "braces": (lambda: b"solve :: f(" + b"{" * MANY + b";", "nested more than 100 deep"),
    "comments": (lambda: b"/* " * MANY, "comment is not closed"),
    "long cut list": (lambda: b"array [1..9] of int: a = [" + b"12," * 2 * MANY, "middle of an item"),
}


@pytest.mark.parametrize("case", OVER_THE_LIMITS)
def test_input_past_the_limits_is_refused_under_a_cap(case, tmp_path):
    make, cause = OVER_THE_LIMITS[case]
    (tmp_path / "in.fzn").write_bytes(make())
    (tmp_path / "out.fzn").write_text("old")
    command = [sys.executable, "-m", "fznopt", "in.fzn", "-o", "out.fzn"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, preexec_fn=_cap)
    assert done.returncode == 1 and done.stderr.startswith("in.fzn:") and cause in done.stderr
    assert len(done.stderr) < 200
    assert (tmp_path / "out.fzn").read_text() == "old" and len(os.listdir(tmp_path)) == 2


def test_the_size_limit_can_be_set(tmp_path, monkeypatch):
    path = tmp_path / "m.fzn.xz"
    path.write_bytes(lzma.compress(b" " * (1 << 20) + b"solve satisfy;", preset=0))
    monkeypatch.setenv("FZNOPT_MAX_INPUT_MB", "1")
    assert "larger than 1 MB unpacked" in message_of(read, path)
    monkeypatch.setenv("FZNOPT_MAX_INPUT_MB", "2")
    assert read(path).solve.goal == "satisfy"
