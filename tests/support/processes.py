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


def processes_that_stay(folder):
    deadline = time.monotonic() + 30
    while (found := processes_using(folder)) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found
