"""The tutorial's commands work, and print what it shows."""

import re
import subprocess
from pathlib import Path

TUTORIAL = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", TUTORIAL, re.M | re.S)


def pattern(shown):
    return re.escape(shown).replace(re.escape("...\n"), "(?s:.*)")


def run(command, folder):
    done = subprocess.run(
        command, shell=True, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_each_command_prints_what_the_tutorial_shows(tmp_path):
    (tmp_path / "ruler.mzn").write_text(blocks("minizinc")[0])
    (tmp_path / "roster.mzn").write_text(blocks("minizinc")[-1])
    steps = "".join(blocks("console")).split("$ ")[1:]
    assert len(steps) == TUTORIAL.count("\n$ ") > 0
    for step in steps:
        command, shown = step.split("\n", 1)
        printed = run(command, tmp_path)
        assert re.fullmatch(pattern(shown), printed), f"{command}\n{printed}"


def test_the_advised_model_needs_as_few_nodes(tmp_path):
    model, advised, _ = blocks("minizinc")
    lines = model.splitlines()
    lines[5:8] = [advised]
    (tmp_path / "ruler.mzn").write_text("\n".join(lines))
    printed = run("minizinc --solver gecode -s ruler.mzn -D n=9", tmp_path)
    assert "41, 44];\n----------\n==========" in printed and re.search(r"nodes=15\d{3}\n", printed)
