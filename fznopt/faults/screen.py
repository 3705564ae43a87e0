"""Looks for a solver's faults in a file's text. Only a file that has a sign of one is read."""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.faults.catalogue import FAULTS


def _has_signs(flatzinc: bytes, solver: str) -> bool:
    dense = flatzinc.translate(None, b" \t\r\n") if solver in FAULTS else b""
    for fault in FAULTS.get(solver, ()):
        # Each prefix would cost a search of its own.
        names = {name.removeprefix("gecode_").removeprefix("fzn_") for name in fault.predicates}
        if any(sign.encode() in dense for sign in fault.signs) and any(
            f"{name}(".encode() in dense for name in names
        ):
            return True
    return False


def repaired_text(flatzinc: bytes, solver: str) -> bytes | None:
    """None if the solver may have the file as it is."""
    if not _has_signs(flatzinc, solver):
        return None
    from fznopt.faults.repair import repair
    from fznopt.flatzinc.reader import parse
    from fznopt.flatzinc.writer import to_text
    from fznopt.text import decoded

    try:
        model, counts = repair(parse(decoded(bytearray(flatzinc))), FAULTS[solver])
        return to_text(model).encode() if counts else None
    except FznoptError:
        return None  # the solver will say what is wrong with it
