"""The process that stands in for a solver."""

import subprocess
import sys

from fznopt.portfolio import relay


def test_it_ends_with_its_feed_though_nobody_kills_it(tmp_path):
    feed, flatzinc = tmp_path / "feed", tmp_path / "model.fzn"
    feed.touch()
    flatzinc.touch()
    process = subprocess.Popen([sys.executable, relay.__file__, feed, flatzinc], stdout=subprocess.PIPE)
    try:
        assert process.stdout.readline() == relay.MARK + b"\n"
        feed.unlink()
        assert process.wait(timeout=60) == 0
    finally:
        process.kill()
