"""The quick reading of `fznopt in.fzn -o out.fzn` must agree with argparse."""

import subprocess
import sys

import pytest

from fznopt.cli.optimise_arguments import usual_arguments
from fznopt.cli.optimise_flags import parse_arguments


@pytest.mark.parametrize("line", ["a.fzn", "a.fzn -o b.fzn", "-q -o b a.fzn -o c", "-o a a -q -q"])
def test_the_quick_reading_is_that_of_argparse(line):
    assert usual_arguments(line.split()) == parse_arguments(line.split())


@pytest.mark.parametrize(
    "line", ["", "-", "a b", "a -o", "a -o -q", "a -O3", "a -ob", "a -- b", "-h", "-o b"]
)
def test_other_lines_are_left_to_argparse(line):
    assert usual_arguments(line.split()) is None


def test_the_usual_line_does_not_import_argparse(tmp_path):
    (tmp_path / "a.fzn").write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    code = "import sys, fznopt.cli.main as cli; cli.main(sys.argv[1:]); print('argparse' in sys.modules)"

    def imports_argparse(*flags):
        line = [sys.executable, "-c", code, tmp_path / "a.fzn", "-q", "-o", tmp_path / "b.fzn", *flags]
        return subprocess.check_output(line, text=True) == "True\n"

    assert imports_argparse("-O3") and not imports_argparse()
