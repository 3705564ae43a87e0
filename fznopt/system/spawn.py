"""Starts a process in a group of its own, so that Ctrl-C reaches only the wrapper."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NoReturn

# `subprocess` serves where this is missing. Importing it takes longer than Chuffed's start.
HAS_PROCESS_GROUPS = hasattr(os, "posix_spawn") and hasattr(os, "killpg")
_SIGNALS = {
    "suspend": "SIGSTOP",
    "resume": "SIGCONT",
    "interrupt": "SIGINT",
    "terminate": "SIGTERM",
    "kill": "SIGKILL",
}


def python_command(module: str, function: str = "main") -> list[str]:
    """Runs a function of one of our modules. `-m` would also import from the user's working folder."""
    root = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    path = f"import sys; sys.path[:] = [*filter(None, sys.path), {root!a}]"
    # Python 3.13 imports `linecache` before it runs the text. 3.10 imports nothing, and has no -P.
    flags = ["-P"] if sys.version_info >= (3, 11) else []
    return [sys.executable, *flags, "-c", f"{path}; from {module} import {function}; {function}()"]


def as_started(command: Sequence[str]) -> list[str]:
    """A script without #! goes to the shell, as it does under MiniZinc."""
    with suppress(OSError), open(command[0], "rb") as program:
        start = program.read(80)
        if os.name == "posix" and os.sep in command[0] and not start.startswith(b"#!") and b"\0" not in start:
            return ["/bin/sh", *command]
    return list(command)


def yield_to_others(niceness: int) -> None:
    """For this process, and the threads that it starts from now on."""
    if sys.platform == "win32":
        import psutil

        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(niceness)


def exit_now(code: int) -> NoReturn:
    """The interpreter's own clean-up only costs time. Windows gives unsigned codes, but takes signed ones."""
    sys.stderr.flush()
    os._exit(code - (1 << 32) if code >> 31 == 1 else code)


class Process:
    """`streams` are descriptors for its standard input, output and error. None shares the wrapper's."""

    def __init__(
        self,
        command: Sequence[str],
        streams: Sequence[int | None],
        environment: Mapping[str, str] = os.environ,
    ) -> None:
        self.code: int | None = None  # as a shell would give it
        self._popen = None
        command = as_started(command)
        if HAS_PROCESS_GROUPS:
            self.pid = os.posix_spawnp(
                command[0],
                command,
                environment,
                file_actions=[
                    (os.POSIX_SPAWN_DUP2, old, new) for new, old in enumerate(streams) if old is not None
                ],
                setpgroup=0,
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
            )
            return
        import subprocess

        stdin, stdout, stderr = streams
        self._popen = subprocess.Popen(
            command,
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # a console of its own
        )
        self.pid = self._popen.pid

    def wait(self) -> None:
        """For one thread only."""
        code = self._popen.wait() if self._popen else os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.code = code if code >= 0 else 128 - code

    def send(self, action: str) -> None:
        """One of `_SIGNALS`, also to what the process has started."""
        try:
            if not self._popen:
                os.killpg(self.pid, getattr(signal, _SIGNALS[action]))
            elif self.code is not None:
                return
            elif action not in ("interrupt", "terminate"):
                send_to_family(self.pid, action)
            elif os.name == "nt":
                Process([*python_command("fznopt.system.ctrl_c"), str(self.pid)], (None, None, None))
            else:
                self._popen.send_signal(getattr(signal, _SIGNALS[action]))
        except OSError:
            pass  # it has ended


def send_to_family(pid: int, action: str) -> None:
    import psutil

    with suppress(psutil.Error):
        leader = psutil.Process(pid)
        # The leader first, or it may see its children end and pass for having finished.
        for process in (leader, *leader.children(recursive=True)):
            with suppress(psutil.Error):
                getattr(process, action)()
