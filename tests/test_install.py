"""The command works outside the checkout, installed from a wheel or from a git URL.

These are without a C compiler. `make compiled` checks the build with one.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

pytestmark = pytest.mark.sampled

ROOT = Path(__file__).parents[1]
# Only the grammar reads hexadecimal, so this needs lark and the packaged grammar file.
NEEDS_THE_GRAMMAR = "var 0x1..0xF: x :: output_var;\nsolve satisfy;\n"


def run(*command, cwd, **settings):
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("PYTHONPATH", "GIT_"))
    }
    done = subprocess.run(command, cwd=cwd, env=environment | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(source):
    run(sys.executable, "-m", "build", "--outdir", source.parent / "dist", cwd=source, FZNOPT_BUILD="plain")
    (built,) = (source.parent / "dist").glob("*.whl")
    return built


def git_url(source):
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    run("git", *identity, "commit", "-m", "Snapshot", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_installed_command_reads_with_the_grammar(package, tmp_path):
    # A copy of the working tree, so that uncommitted changes are tested and the source can be removed.
    source = tmp_path / "source"
    for folder in ("fznopt", "grammars", "scripts"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "hatch_build.py", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    commands = tmp_path / "venv" / "bin"
    venv.create(commands.parent, symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", commands / "python")
    run(*pip, "install", "--no-compile", package(source), cwd=tmp_path, CC="no-such-compiler")
    shutil.rmtree(source)

    (tmp_path / "in.fzn").write_text(NEEDS_THE_GRAMMAR)
    run(commands / "fznopt", "in.fzn", "-o", "out.fzn", cwd=tmp_path)
    assert "var 1..15: x :: output_var;" in (tmp_path / "out.fzn").read_text()
    shutil.copy(ROOT / "mzn_models" / "demo" / "antennas.mzn", tmp_path)
    for flags in ((), ("--solver", "gecode")):
        assert "==========" in run(commands / "fznopt", "solve", "antennas.mzn", *flags, cwd=tmp_path)
    assert "line 13: " in run(
        commands / "fznopt", "explain", "antennas.mzn", "--html", "a.html", cwd=tmp_path
    )
    assert "plain Python" in run(commands / "fznopt", "--version", cwd=tmp_path)
