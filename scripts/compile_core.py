"""Compile the hot modules of ./fznopt in place. The build hook runs this in a copy of the source.

Their code must allow for these differences:

- Annotations are checked as the code runs, so a list may not stand in for a tuple, and a `cast` must be true.
- A `bool` becomes 0 or 1 wherever its type is `int`.
- An `int` in a container is allocated anew unless it is typed `Stored`.
- A constant is quick only if it is `Final`.
- A generator expression is worked out in full unless it goes straight into `any`, `all` or the like.
  `tuple(x for ...)` is quicker than `tuple([...])`.
"""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from mypyc.build import mypycify
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Compiled code sees no signal until it returns, so the loops over passes and batches are not among these.
COMPILED = (
    "terms/*",
    "kinds/*",
    "cp_sat/writer",
    "optimiser/context",
    *(f"optimiser/{package}/*" for package in ("rebuild", "normalise", "propagate", "structure")),
    *(f"optimiser/{package}/**/*" for package in ("sharing", "passes", "lowering")),
    *(f"flatzinc/{name}" for name in ("model", "builder", "scanner", "expressions", "literals")),
    *(f"flatzinc/{name}" for name in ("lookup", "writer", "holes", "size")),
)
_NOT_WORTH_IT = ("__init__", "base", "icse")
# mypyc cannot infer the types of the passes that it lists.
_UNCOMPILABLE = ("catalogue",)


class ParallelBuild(build_ext):  # type: ignore[misc]
    """Nearly all the C is in one extension, whose files setuptools would compile one after another."""

    def build_extensions(self) -> None:
        compile_serially = self.compiler.compile

        def compile_in_parallel(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                batches = pool.map(lambda source: compile_serially([source], **options), sources)
                return [item for batch in batches for item in batch]

        if self.compiler.compiler_type == "unix":
            self.compiler.compile = compile_in_parallel
            # So that the files call each other directly, and not through the loader's table.
            self.compiler.compiler_so.append("-fvisibility=hidden")
        super().build_extensions()


def _build(extensions: list[Extension]) -> None:
    setup(
        name="core",
        packages=[],
        ext_modules=extensions,
        cmdclass={"build_ext": ParallelBuild},
        script_args=["--quiet", "build_ext", "--inplace"],
    )


def main() -> None:
    # Without a C compiler or Python's headers, this fails long before mypyc would.
    Path("probe.c").write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
    _build([Extension("probe", ["probe.c"])])
    paths = [path for pattern in COMPILED for path in sorted(Path("fznopt").glob(f"{pattern}.py"))]
    sources = [str(path) for path in paths if path.stem not in _NOT_WORTH_IT + _UNCOMPILABLE]
    flags = ["--ignore-missing-imports", "--follow-imports=silent", "--config-file="]
    extensions = mypycify(
        [*flags, *sources], opt_level="2", debug_level="0", multi_file=True, group_name="fznopt.core"
    )
    for extension in extensions:
        extension.include_dirs.append("build/fznopt")  # where mypyc puts a dotted group's headers
    _build(extensions)


if __name__ == "__main__":
    main()
