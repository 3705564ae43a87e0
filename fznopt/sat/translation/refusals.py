"""The problems that cannot be encoded, each with a message that says what to do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Constraint
from fznopt.optimiser.refusals import COMPILE, Refusal, label, quoted
from fznopt.system.files import FilePath, input_name
from fznopt.terms.domains import INFINITY, Domain, magnitude
from fznopt.terms.problem import Problem

_SHOWN = 3


@contextmanager
def blaming(path: FilePath) -> Iterator[None]:
    """Puts the file's name in front of a refusal."""
    try:
        yield
    except Refusal as refusal:
        raise FznoptError(f"{input_name(path)}: {refusal}") from None


def check_bounds(problem: Problem, domains: list[Domain], refs: Iterable[int]) -> None:
    endless = {ref for ref in refs if magnitude(domains[ref]) >= INFINITY}
    if not endless:
        return
    culprits = [variable for variable, ref in problem.sources.items() if problem.rep[ref] in endless]
    # The modeller's own variables are the ones to bound.
    culprits.sort(key=lambda variable: "var_is_introduced" in variable.annotations)
    name = culprits[0].name if culprits else "that stands for a shared term"
    raise Refusal(
        f"the integer variable {name} cannot be bounded; "
        f"declare it as `var LOW..HIGH` in the model, and compile with {COMPILE}"
    )


def too_large(total: int, limit: int, costs: list[tuple[int, Constraint | None]]) -> Refusal:
    """Each cost comes with the input's constraint that it goes back to."""
    by_label: dict[str, Counter[Constraint | None]] = {}
    for cost, origin in costs:
        by_label.setdefault(label(origin), Counter())[origin] += cost
    lines = [
        f"the encoding needs about {total:,} clauses or more, and the limit is {limit:,} (--max-clauses)"
    ]
    for name, each in sorted(by_label.items(), key=lambda entry: -entry[1].total())[:_SHOWN]:
        worst = quoted(each.most_common(1)[0][0])
        lines.append(f"  {each.total():,} for {len(each):,} x {name}; the largest is {worst}")
    return Refusal("\n".join(lines))
