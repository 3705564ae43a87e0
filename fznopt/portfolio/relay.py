"""Stands in for a solver, so that MiniZinc compiles a model and then prints whatever solutions we give it.

It runs as a script, with the arguments FEED [FLAG...] FLATZINC. Printing through a second MiniZinc would
take half as long again as compiling a small model.
"""

import os
import sys
import time

MARK = b"% fznopt-relay"  # a comment, which MiniZinc passes on when it has dealt with all before it
END = b"\0"
_LONGEST_NAP = 0.05  # seconds


def main(feed: str, flatzinc: str) -> None:
    if hasattr(os, "setpgid"):  # MiniZinc gave us a group of our own, which would outlive it
        os.setpgid(0, os.getpgid(os.getppid()))
    os.replace(flatzinc, feed + ".fzn")
    last_busy, text = time.monotonic(), MARK + b"\n"
    # A file that grows is the one channel that needs no code for each system.
    with open(feed, "rb", buffering=0) as stream:
        # The feed goes with the run's folder. That ends us if MiniZinc was killed before we joined its group.
        while not text.endswith(END) and os.path.exists(feed):
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
            if text := stream.read():
                last_busy = time.monotonic()
            else:
                time.sleep(min(_LONGEST_NAP, 0.001 + (time.monotonic() - last_busy) / 100))
    sys.stdout.buffer.write(text.removesuffix(END))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[-1])
