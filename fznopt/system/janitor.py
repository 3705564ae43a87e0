"""A temporary folder, and a small process that clears up if the wrapper cannot, as after SIGKILL.

The janitor reads a pipe that only the wrapper holds. Each line lists the processes that are alive. When the
pipe closes, it kills those of the last line and removes the folder.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from fznopt.system import spawn

# A shell starts in a tenth of Python's time, and every run pays for it.
_SHELL = "/bin/sh"
_SCRIPT = """
while read -r line; do alive=$line; done
for group in $alive; do kill -s KILL -- "-$group" 2>/dev/null; done
command -p rm -rf -- "$0"
"""


def _temporary_root() -> str:
    """As `tempfile` would choose, without the time that importing it takes."""
    usual = os.environ.get("TMPDIR") or "/tmp"
    if os.name == "posix" and os.path.isdir(usual) and os.access(usual, os.W_OK | os.X_OK):
        return os.path.abspath(usual)
    from tempfile import gettempdir

    return gettempdir()


class Janitor:
    def __init__(self) -> None:
        self.folder = os.path.join(_temporary_root(), f"fznopt-{os.urandom(8).hex()}")
        if spawn.HAS_PROCESS_GROUPS and os.path.exists(_SHELL):
            command = [_SHELL, "-c", _SCRIPT]
        else:
            command = spawn.python_command(__name__)
        watched, self._pipe = os.pipe()
        # Its own group shields it from the driver's SIGKILL. It keeps standard output open, so whoever
        # reads that to its end finds the folder gone.
        self._process = spawn.Process([*command, self.folder], (watched, None, None))
        os.close(watched)
        with suppress(OSError):  # whoever needs a file there will meet the same fault
            os.mkdir(self.folder, 0o700)

    def watch(self, processes: Iterable[int]) -> None:
        with suppress(OSError):  # the race is worth finishing even if someone has killed the janitor
            os.write(self._pipe, " ".join(map(str, processes)).encode() + b"\n")

    def dismiss(self) -> None:
        """Remove the folder now. The watched processes must have ended."""
        with suppress(OSError):
            for name in os.listdir(self.folder):
                os.unlink(os.path.join(self.folder, name))
            os.rmdir(self.folder)
            self._process.send("kill")
        os.close(self._pipe)
        self._process.wait()


def main() -> None:
    """The janitor, where there is no shell."""
    alive: list[str] = []
    for line in sys.stdin:
        alive = line.split()

    import shutil
    import time

    for pid in alive:
        spawn.send_to_family(int(pid), "kill")
    time.sleep(0.1)  # Windows does not remove a file that a dying process still has open
    shutil.rmtree(sys.argv[1], ignore_errors=True)
