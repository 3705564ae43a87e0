"""Whether a rewrite prunes less than what it replaces, on Gecode.

Both files are searched to the end through the same random decisions. If the domains of the second always lie
within those of the first, its tree lies within the first's, and so it fails no more often. Chuffed
learns, so its trees cannot be compared.
"""

from random import Random

import fznopt
from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from tests.support.solvers import solve

_VALUES = ("indomain_min", "indomain_max")  # a split would depend on the domain


def _with_shown_decisions(model):
    model = parse(to_text(model))
    decisions = [
        each
        for each in model.variables
        if each.type in ("int", "bool")
        and {"var_is_introduced", "is_defined_var"}.isdisjoint(each.annotations)
    ]
    for each in decisions:
        each.annotations = tuple(dict.fromkeys(("output_var", *each.annotations)))
    return model, [(each.name, each.type) for each in decisions]


def failures(model, options, seed):
    """Before and after, or None if the search is too long or the solver gets the input wrong."""
    (model, decisions), rng = _with_shown_decisions(model), Random(seed)
    searches = [
        f"{type}_search([{name}],input_order,{rng.choice(_VALUES)},complete)"
        for name, type in rng.sample(decisions, len(decisions))
    ]
    counts = []
    for own in options._replace(level=0, enable=()), options:
        outline = Outline(to_text(fznopt.optimise(model, own).model).encode())
        pieces = outline.edited(annotations=f":: seq_search([{','.join(searches)}])", goal="satisfy")
        outcome = solve(b"".join(pieces).decode(), "gecode", ("-n", 3000), timeout=5, check=False)
        if outcome.status not in ("complete", "unsatisfiable") or not decisions:
            return None
        counts.append(outcome.statistics.get("failures", 0))
    return counts
