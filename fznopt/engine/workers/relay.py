"""Stands in for a solver, so that MiniZinc compiles a model and then prints whatever solutions we give it.

It runs as a script, with the arguments SLOT [FLAG...] FLATZINC [--paths FILE]. Printing through a second
MiniZinc would take half as long again as compiling a small model.
"""

import os
import sys
import time

MARK = b"% fznopt-relay"  # a comment, which MiniZinc passes on when it has dealt with all before it
_LONGEST_NAP = 0.05  # seconds


def main(slot: str, *words: str) -> None:
    if hasattr(os, "setpgid"):  # MiniZinc gave us a group of our own, which would outlive it
        os.setpgid(0, os.getpgid(os.getppid()))
    at = len(words) - (3 if words[-2:-1] == ("--paths",) else 1)
    os.replace(words[at], slot + ".fzn")
    with open(slot + ".words", "wb") as stream:
        stream.writelines(os.fsencode(word) + b"\0" for word in words[:at] + words[at + 1 :])
    text = MARK + b"\n"
    while True:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()
        if not text.endswith(MARK + b"\n"):
            os._exit(0)
        # A file that appears is the one channel that needs no code for each system.
        idle_since = time.monotonic()
        while not os.path.exists(slot):
            if not os.path.exists(slot + ".words"):  # the run has gone, and its folder with it
                return
            time.sleep(min(_LONGEST_NAP, 0.0005 + (time.monotonic() - idle_since) / 100))
        with open(slot, "rb") as given:
            text = given.read()
        os.unlink(slot)


if __name__ == "__main__":
    main(*sys.argv[1:])
