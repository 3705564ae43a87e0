"""Files as people have them, and output that is whole or absent."""

import gzip
import lzma
import os
import re
import signal
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import parse, read
from fznopt.flatzinc.writer import to_text, write
from fznopt.system.files import atomic_output

SAMPLES = Path(__file__).parent / "samples"
REGULAR = SAMPLES / "regular.fzn"
WRITTEN = to_text(read(REGULAR))
COPY = "import sys, fznopt; fznopt.write(fznopt.read(sys.argv[1]), sys.argv[2])"

VARIANTS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.replace("% ", "% caf\xe9 \x85 ").encode("latin-1"),
    "one line": lambda text: re.sub(r"(?m)^%.*|\n", "", text).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out.fzn").write_text("old")
    return tmp_path / "out.fzn"


def python(code, *args, **options):
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run([sys.executable, "-c", code, *args], stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize("sample", ["regular.fzn", "old.fzn", "version1.fzn.json"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_like_the_clean_file(variant, sample, tmp_path):
    (tmp_path / "M.FZN").write_bytes(VARIANTS[variant]((SAMPLES / sample).read_text()))
    assert to_text(read(tmp_path / "M.FZN")) == to_text(read(SAMPLES / sample))


@pytest.mark.parametrize(
    ("name", "unpack", "start"),
    [
        ("m.fzn.gz", gzip.decompress, b"predicate"),
        ("M.FZN.XZ", lzma.decompress, b"predicate"),
        ("M.JSON.GZ", gzip.decompress, b"{"),
    ],
)
def test_the_extension_picks_the_format(name, unpack, start, tmp_path):
    write(read(REGULAR), tmp_path / name)
    assert unpack((tmp_path / name).read_bytes()).startswith(start)


def test_gzip_output_holds_no_time_or_name(tmp_path):
    write(read(REGULAR), tmp_path / "m.gz")
    assert (tmp_path / "m.gz").read_bytes()[3:8] == bytes(5)


def test_standard_streams_carry_archives_and_utf8():
    text = 'solve :: name("caf\xe9 \u2264") satisfy;\n'.encode()
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert python(COPY, "-", "-", input=lzma.compress(text), env=ascii_only).stdout == text


def test_the_input_may_be_the_output(old):
    old.write_bytes(REGULAR.read_bytes())
    write(read(old), old)
    assert old.read_text() == WRITTEN and os.listdir(old.parent) == [old.name]


def test_a_symlink_and_the_permissions_stay(old, tmp_path):
    old.chmod(0o640)
    (tmp_path / "link.fzn").symlink_to(old.name)
    write(read(REGULAR), tmp_path / "link.fzn")
    assert (tmp_path / "link.fzn").is_symlink() and old.read_text() == WRITTEN
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_new_file_obeys_the_umask(tmp_path):
    python(COPY, REGULAR, tmp_path / "new.fzn", umask=0o027, check=True)
    assert stat.S_IMODE((tmp_path / "new.fzn").stat().st_mode) == 0o640


def test_a_pipe_and_a_device_are_written_in_place(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as other_end:
        write(read(REGULAR), pipe)
        assert other_end.read() == WRITTEN
    # The pipe has shown that special files are not replaced, so this is safe to try.
    write(read(REGULAR), os.devnull)
    assert Path(os.devnull).is_char_device()


def test_dev_stdout_respects_an_appending_redirect(old):
    with old.open("a") as redirect:
        python(COPY, REGULAR, "/dev/stdout", stdout=redirect, check=True)
    assert old.read_text() == "old" + WRITTEN


def test_an_interruption_leaves_the_old_file(old):
    with pytest.raises(KeyboardInterrupt), atomic_output(old) as stream:
        stream.write("new" * 100_000)
        raise KeyboardInterrupt
    assert old.read_text() == "old" and os.listdir(old.parent) == [old.name]


KILLED_IN_MID_WRITE = """import os, sys; from fznopt.system.files import atomic_output
with atomic_output(sys.argv[1]) as stream:
    print("new" * 100000, file=stream, flush=True)
    os.kill(os.getpid(), 9)"""


def test_a_kill_in_mid_write_leaves_the_old_file(old):
    assert python(KILLED_IN_MID_WRITE, old).returncode == -signal.SIGKILL
    assert old.read_text() == "old"


@pytest.mark.parametrize("name", ["out.fzn", "out.fzn.gz", "out.json.xz"])
def test_running_out_of_room_leaves_the_old_file(name, tmp_path):
    (tmp_path / name).write_text("old")
    code = "import resource, fznopt; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100));" + COPY
    errors = python(code, REGULAR, tmp_path / name, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}).stderr
    assert errors.endswith(f"{name}: cannot write: File too large\n".encode())
    assert (tmp_path / name).read_text() == "old" and os.listdir(tmp_path) == [name]


def test_a_full_disk_behind_standard_output_gets_one_message():
    with open("/dev/full", "w") as full:
        done = python("from fznopt.cli.main import run; run()", REGULAR, "-O0", "-q", "-o", "-", stdout=full)
    assert (done.returncode, done.stderr) == (1, b"<stdout>: cannot write: No space left on device\n")


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = python("from fznopt.cli.main import run; run()", REGULAR, "-O0", "-q", "-o", "-", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)])
def test_write_protection_is_respected(folder_mode, file_mode):
    # Root may write anywhere, so the child gives that up once it has its imports.
    code = """import os, shutil, sys, tempfile, fznopt; from fznopt.flatzinc import reader, writer
model = reader.parse("solve satisfy;")
if os.getuid() == 0: os.setuid(65534)
writer.write(model, sys.argv[1])"""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "out.fzn")
        path.write_text("old")
        path.chmod(file_mode)
        os.chmod(folder, folder_mode)
        assert python(code, path).stderr.endswith(b"out.fzn: cannot write: Permission denied\n")
        assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "cause"), [("no/m.fzn", "No such file"), ("no/", "No such file"), ("", "Is a dir")]
)
def test_a_path_that_cannot_be_a_file(name, cause, tmp_path):
    with pytest.raises(FznoptError, match=f"cannot write: {cause}"):
        write(parse("solve satisfy;"), f"{tmp_path}/{name}")
    assert not os.listdir(tmp_path)
