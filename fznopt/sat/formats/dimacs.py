"""DIMACS CNF and WCNF files, with the map back to the outputs in their comments.

The map is the line `c fznopt-map VERSION`, then a `c fznopt-output` line of JSON for each output. The WCNF
of 2022 has no `p` line, so its map, of version 2, ends with `c fznopt-size VARIABLES CLAUSES`.
"""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Iterator
from typing import Literal, NamedTuple, TextIO

from fznopt.errors import FznoptError
from fznopt.sat.clauses import Clause
from fznopt.sat.translation.encoder import Encoding, Layout, encode
from fznopt.sat.translation.objective import cost_sign, preferences
from fznopt.system.files import FilePath, atomic_output
from fznopt.terms.outputs import Output, solution_text

MAP_VERSION = 2
_MAP = "c fznopt-map "
_OUTPUT = "c fznopt-output "
_SIZE = "c fznopt-size "
_HARD = "h"

Form = Literal["cnf", "wcnf", "wcnf-2022"]


def _lines(batch: list[Clause]) -> str:
    # Far quicker than joining the numbers one by one.
    return repr(batch)[2:-2].replace("], [", " 0\n").replace(",", "") + " 0\n"


def write_dimacs(layout: Layout, path: FilePath, bound: int | None = None, form: Form = "cnf") -> Encoding:
    """`bound` asks for an objective at least that good. A WCNF has the objective as soft clauses."""
    # The header needs the counts, so the clauses wait in a file.
    with atomic_output(path) as out, tempfile.TemporaryFile("w+", encoding="ascii", newline="\n") as body:

        def spool(batch: list[Clause]) -> None:
            body.write(_lines(batch))

        encoding = encode(layout, spool)
        cnf, objective = encoding.cnf, encoding.objective
        if bound is not None and objective is not None:
            cnf.add([objective.le(bound) if cost_sign(layout) > 0 else objective.ge(bound)])
        soft = preferences(layout, encoding) if form != "cnf" else []
        cnf.flush()
        body.seek(0)
        out.write(f"{_MAP}{MAP_VERSION if form == 'wcnf-2022' else 1}\n")
        for output in encoding.outputs:
            out.write(f"{_OUTPUT}{json.dumps(output._asdict(), separators=(',', ':'))}\n")
        sizes = f"{cnf.variables} {cnf.clauses + len(soft)}"
        if form == "cnf":
            out.write(f"p cnf {sizes}\n")
            shutil.copyfileobj(body, out)
            return encoding
        hard = _HARD if form == "wcnf-2022" else sum([weight for weight, _ in soft]) + 1
        out.write(f"{_SIZE}{sizes}\n" if form == "wcnf-2022" else f"p wcnf {sizes} {hard}\n")
        while lines := body.readlines(1 << 20):
            out.write(f"{hard} " + f"{hard} ".join(lines))
        out.writelines(f"{weight} {literal} 0\n" for weight, literal in soft)
    return encoding


class Header(NamedTuple):
    outputs: list[Output]
    variables: int
    clauses: int
    top: int | str | None  # what a hard clause starts with, in a WCNF file


def _parse_output(text: str) -> Output:
    output = Output(**json.loads(text))
    # The compiled build takes no list for a tuple.
    output = output._replace(cells=[(constant, [*map(tuple, pairs)]) for constant, pairs in output.cells])
    if not all(type(number) is int for _, pairs in output.cells for pair in pairs for number in pair):
        raise TypeError
    solution_text([output], abs)  # fails on any other damage
    return output


def read_header(stream: TextIO, name: str) -> Header:
    """Leaves the stream at the first clause."""
    outputs = []
    mapped = False
    for number, line in enumerate(stream, 1):
        try:
            if line.startswith(_MAP):
                mapped, version = True, int(line[len(_MAP) :])
                if version > MAP_VERSION:
                    raise FznoptError(f"{name}: its map has version {version}, which needs a newer fznopt")
            elif mapped and line.startswith(_OUTPUT):
                outputs.append(_parse_output(line[len(_OUTPUT) :]))
            elif mapped and line.startswith(_SIZE):
                variables, clauses = line[len(_SIZE) :].split()
                return Header(outputs, int(variables), int(clauses), _HARD)
            elif mapped and line.startswith("p"):
                _, form, variables, clauses, *rest = line.split()
                return Header(outputs, int(variables), int(clauses), int(rest[0]) if form == "wcnf" else None)
            elif line.strip() and not line.startswith("c"):
                break
        except (ValueError, TypeError, LookupError):
            raise FznoptError(f"{name}:{number}: this line of the map or header is damaged") from None
    missing = (
        "`p cnf` line or `c fznopt-size` line"
        if mapped
        else "map of the outputs; it was not written by `fznopt cnf`"
    )
    raise FznoptError(f"{name}: has no {missing}")


def hard_clauses(stream: TextIO, header: Header, name: str) -> Iterator[list[str]]:
    """The literals of each hard clause, as they are spelled."""
    top = str(header.top)
    count = 0
    for line in stream:
        words = line.split()
        if not words or words[0] in ("c", "\x1a"):
            continue
        count += 1
        if words.pop() != "0":
            raise FznoptError(f"{name}: clause {count} is cut short")
        if header.top is None:
            yield words
        elif words[:1] == [top]:
            yield words[1:]
    if count != header.clauses:
        raise FznoptError(f"{name}: has {count} clauses, but its header says {header.clauses}")
