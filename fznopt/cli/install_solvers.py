"""`fznopt install-solvers`: registers fznopt's solver configurations with MiniZinc."""

from __future__ import annotations

import argparse
from pathlib import Path

from fznopt.toolchain.configurations import configuration_files
from fznopt.toolchain.owned_files import synchronise
from fznopt.toolchain.registered import folders


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="fznopt install-solvers",
        description="Write a configuration fznopt-NAME for each solver, and fznopt-sat and fznopt-auto.",
    )
    parser.add_argument("--dir", type=Path, help="where to write (default: your MiniZinc solver folder)")
    parser.add_argument("--remove", action="store_true", help="remove what an earlier run wrote")
    parser.add_argument("--minizinc", default="minizinc", metavar="PATH", help="the driver to ask")
    args = parser.parse_args(argv)

    folder = args.dir or Path(folders(args.minizinc)["userSolverConfigDir"])
    changes = synchronise(folder, {} if args.remove else configuration_files(args.minizinc))
    for verb, names in (("wrote", changes.written), ("removed", changes.removed)):
        for entry in dict.fromkeys(Path(name).parts[0] for name in names):
            print(verb, folder / entry)
    for name in changes.kept:
        print(f"kept {folder / name}, which was changed after fznopt wrote it")
    if not any(changes):
        print(f"nothing to remove in {folder}")
    elif args.dir and changes.written:
        print(f"MiniZinc finds these when MZN_SOLVER_PATH holds {folder.resolve()}")
    return 0
