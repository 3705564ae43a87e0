"""Reading a SAT or MaxSAT solver's answer, and turning it into FlatZinc output."""

from __future__ import annotations

from typing import NamedTuple

from fznopt.errors import FznoptError
from fznopt.sat.formats.dimacs import Header, hard_clauses, read_header
from fznopt.sat.translation.outputs import COMPLETE, UNKNOWN, UNSATISFIABLE
from fznopt.system.files import FilePath, input_name
from fznopt.system.text import open_text
from fznopt.terms.outputs import solution_text

# The competitions' `s` lines, and the first line of MiniSat's result file.
_VERDICTS = {
    "SATISFIABLE": "",
    "SAT": "",
    "OPTIMUM FOUND": COMPLETE,
    "UNSATISFIABLE": UNSATISFIABLE,
    "UNSAT": UNSATISFIABLE,
    "UNKNOWN": UNKNOWN,
    "INDETERMINATE": UNKNOWN,
    "INDET": UNKNOWN,
}


class Answer(NamedTuple):
    closing_line: str  # empty for a solution that claims nothing more
    values: list[str]


def _read_answer(path: FilePath) -> Answer:
    name = input_name(path)
    verdict, bare = None, False
    values: list[str] = []
    with open_text(path) as stream:
        for number, line in enumerate(stream, 1):
            words = line.replace("\x1a", "").split()
            if words[:1] == ["s"]:
                verdict = _VERDICTS.get(" ".join(words[1:]))
                if verdict is None:
                    raise FznoptError(f"{name}:{number}: unknown verdict {' '.join(words[1:])!r}")
            elif words[:1] == ["v"]:
                values += words[1:]
            elif bare:
                values += words
            elif verdict is None and len(words) == 1 and words[0] in _VERDICTS:
                verdict, bare = _VERDICTS[words[0]], True
            elif words == ["c", "UNKNOWN"]:  # all that CaDiCaL says when it gives up
                verdict = UNKNOWN
    if verdict is None:
        raise FznoptError(
            f"{name}: not a SAT solver's answer: it has no `s` line, and is not MiniSat's result"
        )
    return Answer(verdict, values)


def _true_literals(values: list[str], header: Header, name: str) -> set[int]:
    """Variables that the answer leaves out are false."""
    if len(values) == 1 and len(values[0]) > 1 and not values[0].strip("01"):
        given = [variable if bit == "1" else -variable for variable, bit in enumerate(values[0], 1)]
    else:
        try:
            given = [literal for literal in map(int, values) if literal]
        except ValueError as error:
            raise FznoptError(f"{name}: a value is not a literal: {str(error).partition(': ')[2]}") from None
    if not given:
        raise FznoptError(f"{name}: says satisfiable, but gives no values")
    true = set(given)
    for literal in given:
        if abs(literal) > header.variables:
            raise FznoptError(f"{name}: does not belong to this CNF, which has no variable {abs(literal)}")
        if -literal in true:
            raise FznoptError(f"{name}: gives variable {abs(literal)} both values")
    true.update([-variable for variable in range(1, header.variables + 1) if variable not in true])
    return true


def decode(cnf_path: FilePath, answer_path: FilePath) -> str:
    """The FlatZinc output for an answer. A solution is checked against every clause first."""
    cnf_name, answer_name = input_name(cnf_path), input_name(answer_path)
    with open_text(cnf_path) as stream:
        header = read_header(stream, cnf_name)
        closing_line, values = _read_answer(answer_path)
        if closing_line in (UNSATISFIABLE, UNKNOWN):
            return closing_line + "\n"
        true = _true_literals(values, header, answer_name)
        spelled = set(map(str, true))
        for number, clause in enumerate(hard_clauses(stream, header, cnf_name), 1):
            if spelled.isdisjoint(clause):
                raise FznoptError(f"{answer_name}: does not belong to {cnf_name}: it breaks clause {number}")
    optimal = closing_line == COMPLETE and header.top is not None
    return solution_text(header.outputs, true.__contains__) + (COMPLETE + "\n" if optimal else "")
