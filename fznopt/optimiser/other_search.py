"""`fznopt --search NAME`: one of the race's searches, as a plain rewrite."""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model, Variable
from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.optimiser.report import Report
from fznopt.solvers.known import SOLVERS, USUAL


def with_decisions(model: Model) -> Outline:
    """The model's text, with a search over its decisions if its annotation names none."""
    outline = Outline(to_text(model).encode())
    if outline.searches:
        return outline
    from fznopt.optimiser.decisions import default_annotation

    annotations = f"{default_annotation(model)} {outline.annotations}"
    return Outline(b"".join(outline.edited(annotations=annotations)))


def with_search(model: Model, name: str, report: Report) -> Model:
    solver = USUAL if report.doubt and report.target not in SOLVERS else report.target
    searches = SOLVERS[solver].searches if solver in SOLVERS else {}
    strategy = searches.get(name)
    if not strategy:
        choices = ", ".join(searches) or "none"
        raise FznoptError(f"--search {name}: not a search for the target {solver}, which has {choices}")
    if not strategy.is_complete and model.solve.goal == "satisfy":
        raise FznoptError(f"--search {name}: a neighbourhood search needs an objective to improve")
    if model.solve.goal != "satisfy" and type(model.solve.objective) is not Variable:
        return model  # any solution is optimal
    outline = with_decisions(model)
    if not outline.searches:
        return model  # nothing is left to decide
    declarations, constraints, annotations, _ = strategy.edit(outline, {})
    if annotations and not strategy.is_complete:  # MiniZinc has no name for a random order
        annotations = annotations.replace(",random,", ",dom_w_deg,")
    searched = parse(b"".join(outline.edited(declarations, constraints, annotations)).decode())
    searched.predicates = {**searched.predicates, **strategy.predicates}
    return searched
