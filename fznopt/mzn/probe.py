"""Has MiniZinc evaluate expressions beside the model's declarations and its data."""

from __future__ import annotations

import re

from fznopt.mzn.items import ModelText
from fznopt.toolchain.registered import run_driver

_REPORT = re.compile(r"^fznopt-value (\d+) (.*)$", re.MULTILINE)
_PROBE = """
var int: _objective;
test fznopt_tell(int: number, string: text) = trace("fznopt-value \\(number) " ++ text ++ "\\n", true);
function string: fznopt_ends(set of int: s) = if s = {} then "[1, 0]" else show([min(s), max(s)]) endif;
"""


def answers_to(text: ModelText, questions: list[str]) -> dict[str, str]:
    """Each question is a string expression whose value is one line. One that fails is left out."""
    probe = "".join(f"constraint fznopt_tell({n}, {each});\n" for n, each in enumerate(questions))
    bare = [item.removal() for item in text.of_kind("constraint", "solve", "output")]
    command = "--solver", text.shop.choice(), "-c", "--output-fzn-to-stdout", "--no-output-ozn"
    done = run_driver(*command, *text.copy(bare, _PROBE + probe))
    said = {questions[int(n)]: answer for n, answer in _REPORT.findall(done.stderr)}
    rest = [each for each in questions if each not in said]
    if done.returncode and len(rest) > 1 and not run_driver(*command, *text.copy(bare, _PROBE)).returncode:
        half = len(rest) // 2
        said |= answers_to(text, rest[:half]) | answers_to(text, rest[half:])
    return said
