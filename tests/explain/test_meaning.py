"""The listing means what the file does: MiniZinc solves it, and brute force solves the file."""

import re
import subprocess
from random import Random

import pytest

from fznopt import Options
from fznopt.explain import explain
from fznopt.explain.names import is_modellers
from fznopt.flatzinc.model import Solve
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.verify.enumerate import solutions
from tests.support.random_models import random_case, random_model

_PREFIXES = {"% Variables": "", "% Terms": "any: ", "% Constraints": "constraint "}


def as_minizinc(lines, outputs):
    items, prefix = ['include "globals.mzn"'], ""
    for line in lines:
        line = line.replace("$", "made_up_")
        if line == "% The model has no solution.":
            return "constraint false;"
        if line in _PREFIXES:
            prefix = _PREFIXES[line]
        elif declared := re.fullmatch(r"(var [^:]*): (\w+, .*)", line):
            items += [f"{declared[1]}: {name}" for name in declared[2].split(", ")]
        elif line and not line.startswith("solve"):
            items.append(prefix + line)
    shown = ", ".join(f"{name} + 0" for name in outputs)
    return ";\n".join([*items, f'output ["\\([{shown}])\\n"];'])


def check_meaning(seed, show):
    model = random_model(Random(seed), "std")
    model.arrays, model.solve = [array for array in model.arrays if array.shape is None], Solve()
    named = [v for v in model.variables if is_modellers(v) and v.type in ("int", "bool")]
    for variable in model.variables:
        notes = tuple(note for note in variable.annotations if note != "output_var")
        variable.annotations = (*notes, "output_var") if variable in named else notes
    model, outputs = parse(to_text(model)), [variable.name for variable in named]
    expected = {str([int(dict(solution)[name]) for name in outputs]) for solution in solutions(model)}
    text = as_minizinc(explain(model, Options(extract="all"), show), outputs)
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "--input-from-stdin"]
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    assert done.returncode == 0, text + done.stderr
    assert {line for line in done.stdout.splitlines() if line.startswith("[")} == expected, text


@pytest.mark.parametrize("seed", range(12))
def test_the_listing_has_the_solutions_of_the_file(seed):
    check_meaning(seed, "optimised" if seed % 3 == 2 else "model")


def test_every_shared_part_of_a_random_model_gets_credited():
    found = 0
    for seed in range(300):
        model, options = random_case(seed)
        lines = list(explain(parse(to_text(model)), options, "parts", None))
        patterns = re.fullmatch(r"% Shared parts: [\d,]+ in (\d+) patterns?", lines[0])
        credits = [
            line for line in lines if re.match(r"    (\d+ parts.* each )?used by .*; found by \w", line)
        ]
        assert len(credits) == (int(patterns[1]) if patterns else 0), seed
        found += len(credits)
    assert found > 30
