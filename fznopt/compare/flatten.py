"""One compilation through the `minizinc` package, as a process of its own so that it can be stopped.

Arguments: SOLVER_ID LIBRARY LEVEL OUTPUT FILE..., where LIBRARY and LEVEL may be empty.
"""

from __future__ import annotations

import shutil
import sys
import time
import warnings


def main() -> None:
    solver_id, library, level, output, *files = sys.argv[1:]
    warnings.simplefilter("ignore")
    import minizinc

    solver = minizinc.Solver.lookup(solver_id)
    if library:
        solver.mznlib = library
        solver.id += "-repaired"  # under a known identifier, MiniZinc takes the installed configuration
        solver.executable = sys.executable  # never started, but a relative path would no longer be found
    instance = minizinc.Instance(solver)
    for file in files:
        instance.add_file(file, parse_data=False)
    start = time.perf_counter()
    try:
        with instance.flat(optimisation_level=int(level) if level else None) as (flatzinc, _, _):
            print(f"%%%mzn-stat: flatTime={time.perf_counter() - start}")
            shutil.copyfile(flatzinc.name, output)
    except minizinc.MiniZincError as error:
        sys.exit(str(error))
