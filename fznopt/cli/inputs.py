"""What the commands take: one FlatZinc file, or a model with its data and MiniZinc's flags."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from fznopt.cli.protection import protect
from fznopt.options import Options
from fznopt.solvers.known import OTHER, solver_named
from fznopt.system.files import atomic_output, split_compression
from fznopt.toolchain.flags import last

if TYPE_CHECKING:
    from fznopt.toolchain.models import Sources

INPUT_HELP = "a model (.mzn) and its data; or FlatZinc, as text or JSON, plain or packed; - is standard input"


class Input(NamedTuple):
    flatzinc: str
    options: Options


def add_model_options(parser: argparse.ArgumentParser, solver_help: str) -> None:
    add = parser.add_argument_group("for a MiniZinc model").add_argument
    add("--solver", help=solver_help)
    add("-d", dest="data_files", action="append", default=[], metavar="FILE", help="a data file")
    add("-D", dest="data", action="append", default=[], metavar="TEXT", help="data, as in -D n=8")
    add("-I", dest="folders", action="append", default=[], metavar="DIR", help="also look for includes here")


def parse_in_any_order(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Files may stand on both sides of a flag. argparse's own way of allowing that mishandles `--`."""
    args, others = parser.parse_known_args(argv)
    return parser.parse_intermixed_args(argv) if others else args


def is_model(path: str) -> bool:
    return path.lower().endswith(".mzn")


def is_flatzinc(path: str) -> bool:
    return split_compression(path)[0].endswith((".fzn", ".fzn.json"))


def sources_from(
    parser: argparse.ArgumentParser, args: argparse.Namespace, files: Sequence[str], solver: str | None = None
) -> Sources | None:
    """None for one FlatZinc file. `solver` serves if the flags name none."""
    if not any(map(is_model, files)):
        if len(files) > 1 or args.data_files or args.data or args.folders:
            parser.error("give one FlatZinc file; data, -D and -I need a model, whose name ends in .mzn")
        return None
    for path in files:
        if is_flatzinc(path) or path == "-":
            parser.error(f"{path} cannot go with a model; the result's name follows -o")
    return given_sources(args, files, solver)


def given_sources(args: argparse.Namespace, files: Sequence[str], solver: str | None = None) -> Sources:
    from fznopt.toolchain.models import Sources

    flags = [word for text in args.data for word in ("-D", text)]
    flags += [word for folder in args.folders for word in ("-I", folder)]
    target = last(vars(args), "--target")
    solver = args.solver or (target if target != OTHER else None) or solver
    return Sources((*files, *args.data_files), tuple(flags), solver)


def for_solver(options: Options, solver: str | None) -> Options:
    """What `--solver` means for a file that is compiled already."""
    if solver is None:
        return options
    return options._replace(target=options.target or solver_named(solver))


def ozn_beside(output: str) -> str | None:
    """The name for the output's .ozn file, if the output is a file."""
    if output == "-" or output.startswith("/dev/") or (os.path.exists(output) and not os.path.isfile(output)):
        return None
    name = output[: len(output) - len(split_compression(output)[1])]
    for suffix in (".fzn.json", ".fzn"):
        if name.lower().endswith(suffix):
            return name[: -len(suffix)] + ".ozn"
    return name + ".ozn"


@contextmanager
def flat_input(path: str, sources: Sources | None, options: Options, output: str = "-") -> Iterator[Input]:
    """A model is compiled first, and its .ozn goes beside `output` once the block has ended well."""
    if sources is None:
        yield Input(path, options)
        return
    from fznopt.system.text import whole_text
    from fznopt.toolchain.models import workshop

    ozn = ozn_beside(output)
    protect(sources.files, ozn)
    with workshop(sources) as shop:
        compiled = shop.compile()
        found = Input(str(compiled.flatzinc), shop.options(options))
        if ozn is None:
            yield found
        else:
            with atomic_output(ozn) as stream:
                stream.write(whole_text(compiled.ozn))
                stream.flush()
                yield found
