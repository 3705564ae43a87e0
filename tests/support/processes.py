"""Finds what a run has left behind."""

import time
from pathlib import Path


def processes_using(folder):
    found = []
    for environment in Path("/proc").glob("[0-9]*/environ"):
        try:
            if f"TMPDIR={folder}".encode() in environment.read_bytes():
                found.append(environment.parent.name)
        except OSError:
            continue
    return found


def leftovers(folder):
    """Its files and processes. The janitor outlives a killed wrapper, so it gets time to finish."""
    deadline = time.monotonic() + 20
    while (found := [*folder.iterdir(), *processes_using(folder)]) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found
