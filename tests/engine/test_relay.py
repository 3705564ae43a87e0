"""The process that stands in for a solver."""

import subprocess
import sys

from fznopt.engine.workers import relay


def test_it_ends_with_its_folder_though_nobody_kills_it(tmp_path):
    feed, flatzinc = tmp_path / "feed", tmp_path / "model.fzn"
    flatzinc.touch()
    process = subprocess.Popen([sys.executable, relay.__file__, feed, flatzinc], stdout=subprocess.PIPE)
    try:
        assert process.stdout.readline() == relay.MARK + b"\n"
        feed.with_suffix(".words").unlink()
        assert process.wait(timeout=60) == 0
    finally:
        process.kill()
