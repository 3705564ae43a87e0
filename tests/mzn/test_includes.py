"""Of several files with one name, we read the one that MiniZinc reads."""

import re
import subprocess
from pathlib import Path

import pytest

from fznopt.mzn.items import ModelText
from fznopt.toolchain.models import Sources, workshop


@pytest.mark.parametrize(
    ("name", "folders"),
    [
        ("mine.mzn", ()),
        ("mine.mzn", ("second", "first")),
        ("knapsack.mzn", ()),
        ("knapsack.mzn", ("first",)),
        ("gecode.mzn", ("first",)),
    ],
)
def test_the_order_of_the_folders(name, folders, each_minizinc):
    for folder in "first", "second", "model", "model/parts":
        Path(folder).mkdir()
        Path(folder, name).write_text(f'constraint trace("<in {folder}>", true);')
    Path("model/case.mzn").write_text('include "parts/part.mzn";')
    Path("model/parts/part.mzn").write_text(f'include "{name}";')
    flags = [word for folder in folders for word in ("-I", folder)]
    done = subprocess.run(
        ["minizinc", "--solver", "gecode", "-c", "model/case.mzn", *flags], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    with workshop(Sources(("model/case.mzn",), tuple(flags), "gecode")) as shop:
        ours = "".join(ModelText(shop).sources.values())
    assert re.findall("<in .*?>", ours) == re.findall("<in .*?>", done.stderr)
