#!/usr/bin/env python3
"""Mutates FlatZinc files and feeds them to the readers.

A file must give a model or an FznoptError. The fast path and the grammar must agree on which, and on
the model, and whatever is written must be readable again. Failures are shrunk and printed.
"""

from __future__ import annotations

import argparse
import gzip
import lzma
import random
import re
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import parse, read
from fznopt.flatzinc.text_reader import parse_text
from fznopt.flatzinc.writer import to_text, write

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "flatzinc" / "samples"
PIECES = re.compile(rb'"[^"\n]*"|-?\w+(?:\.\d+)?|\.\.|::|\s+|.', re.DOTALL)
ODDITIES = [
    *b'[ ] ( ) { } , ; : :: = .. " \\ % /* */ - + 0 -1 010 0x1F 1e3 1e999 1.5 1..0'.split(),
    *b'[] {} [[]] "" "a;b"'.split(),
    *b"true var of set union array null NaN infinity output_var defines_var output_array x[1] f(x)".split(),
    *(
        b"9" * 19,
        b"9" * 5000,
        b"[" * 3000,
        b" ",
        b"\n",
        b"\0",
        b"\xff",
        b"\xc2\xa0",
        b"\xd9\xa3",
        b'"\\ud800"',
    ),
]
FINE = ("read", "refused")


def mutated(data: bytes, chance: random.Random) -> bytes:
    lines = data.splitlines(keepends=True)
    if chance.random() < 0.3:
        moved = lines.pop(chance.randrange(len(lines)))
        for _ in range(chance.randrange(3)):
            lines.insert(chance.randrange(len(lines)), moved)
    pieces = PIECES.findall(b"".join(lines))
    for _ in range(chance.choice((0, 1, 1, 1, 1, 2, 4))):
        at = chance.randrange(len(pieces))
        alike = [piece for piece in pieces if piece[:1].isalnum() == pieces[at][:1].isalnum()]
        other = chance.choice(ODDITIES if chance.random() < 0.5 else alike)
        pieces[at] = chance.choice((other, other, other + pieces[at], b""))
    data = b"".join(pieces)
    if chance.random() < 0.05:
        packed = bytearray(
            gzip.compress(data, mtime=0) if chance.random() < 0.5 else lzma.compress(data, preset=0)
        )
        packed[chance.randrange(len(packed))] ^= chance.choice((0, 1, 255))
        data = bytes(packed)
    return data[: chance.randrange(len(data))] if chance.random() < 0.05 else data


def _written(text: str, fast: bool) -> str | None:
    try:
        return to_text(parse_text(text, "fuzz", fast))
    except FznoptError:
        return None


def _examine(data: bytes, folder: Path) -> str:
    text = data.decode("latin-1")
    if not text.startswith("{") and _written(text, True) != _written(text, False):
        return "the fast path and the grammar differ"
    (folder / "in").write_bytes(data)
    try:
        model = read(folder / "in")
        output = to_text(model)
    except FznoptError:
        return "refused"
    parse(output)
    write(model, folder / "out.json")
    read(folder / "out.json")
    return "read"


def outcome(data: bytes, folder: Path) -> str:
    """One of FINE, or what went wrong."""
    try:
        return _examine(data, folder)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"


def shrunk(data: bytes, still_fails: Callable[[bytes], bool]) -> bytes:
    """Drop lines, then ever shorter runs of tokens, while the failure stays."""
    for pattern in (re.compile(rb"[^\n]*\n|[^\n]+"), PIECES):
        pieces = pattern.findall(data)
        for width in (256, 16, 4, 2, 1):
            for start in reversed(range(0, len(pieces), width)):
                shorter = pieces[:start] + pieces[start + width :]
                if still_fails(b"".join(shorter)):
                    pieces = shorter
        data = b"".join(pieces)
    return data


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="how many files to try")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    samples = [path.read_bytes() for path in sorted(SAMPLES.glob("*.fzn*"))]
    chance = random.Random(arguments.seed)
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def report(data: bytes, failure: str) -> None:
            print(f"{failure}: {shrunk(data, lambda less: outcome(less, folder) == failure)!r}")

        for _ in range(arguments.count):
            data = mutated(chance.choice(samples), chance)
            result = outcome(data, folder)
            if result not in FINE and result not in outcomes:
                report(data, result)
            outcomes[result] += 1
    failed = sum(count for result, count in outcomes.items() if result not in FINE)
    print(f"{outcomes['read']} read, {outcomes['refused']} refused, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
