"""Check that the compiled build writes the same bytes as this checkout's plain Python.

The inputs are the tests' files, random models under random options, and any further FlatZinc files.
"""

from __future__ import annotations

import argparse
import hashlib
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_RANDOM_MODELS = 1500 if os.environ.get("THOROUGH") else 400
_LARGEST_PACKED = 40_000  # bytes, to keep the check within a minute


def _digests(package: Path, files: list[Path]) -> tuple[str, dict[str, str]]:
    """The build that ran, and a digest for each input."""
    sys.path[:0] = [str(package), str(ROOT)]
    import fznopt
    from fznopt.flatzinc.model import Model
    from fznopt.flatzinc.writer import to_text
    from fznopt.version import described

    random_case = import_module("tests.support.random_models").random_case  # by name, since it has no types

    def inputs() -> Iterator[tuple[str, Model, fznopt.Options]]:
        for seed in range(_RANDOM_MODELS):
            model, options = random_case(seed)
            yield f"random model {seed}", model, options
        for path in files:
            yield str(path), fznopt.read(path), fznopt.Options()

    digests = {}
    for name, model, options in inputs():
        text = to_text(fznopt.optimise(model, options).model)
        digests[name] = hashlib.sha256(text.encode()).hexdigest()
    return described(), digests


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("compiled", type=Path, help="the folder that holds the compiled package")
    parser.add_argument("folders", type=Path, nargs="*", help="with files *.fzn.xz")
    args = parser.parse_args()
    files = sorted((ROOT / "tests" / "optimiser" / "passes" / "fixtures").rglob("*.fzn"))
    for folder in args.folders:
        files += [
            path for path in sorted(folder.rglob("*.fzn.xz")) if os.path.getsize(path) <= _LARGEST_PACKED
        ]
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as one,
        ProcessPoolExecutor(1, get_context("spawn")) as other,
    ):
        runs = one.submit(_digests, ROOT, files), other.submit(_digests, args.compiled.resolve(), files)
        (plain, expected), (compiled, found) = (run.result() for run in runs)
    if "plain" not in plain or "compiled" not in compiled:
        sys.exit(f"expected a plain and a compiled build, but found {plain} and {compiled}")
    different = [name for name in expected if found[name] != expected[name]]
    for name in different:
        print(f"differs: {name}")
    print(f"{len(expected) - len(different)} of {len(expected)} inputs give the same bytes in both builds")
    return int(bool(different))


if __name__ == "__main__":
    sys.exit(main())
