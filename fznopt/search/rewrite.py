"""`fznopt --search NAME`: one of the race's searches, as a plain rewrite."""

from __future__ import annotations

from fznopt.errors import FznoptError
from fznopt.flatzinc.model import Model, Variable
from fznopt.flatzinc.reader import parse
from fznopt.flatzinc.writer import to_text
from fznopt.report import Report
from fznopt.search.outline import Outline
from fznopt.search.strategies import STRATEGIES, rewritten


def with_decisions(model: Model) -> Outline:
    """The model's text, with a search over its decisions if its annotation names none."""
    outline = Outline(to_text(model).encode())
    if outline.searches:
        return outline
    from fznopt.search.decisions import default_annotation

    annotations = f"{default_annotation(model)} {outline.annotations}"
    return Outline(b"".join(outline.edited(annotations=annotations)))


def with_search(model: Model, name: str, report: Report) -> Model:
    if report.target != "gecode" and not report.doubt:
        raise FznoptError(
            f"--search {name}: only Gecode reads these annotations, and the target is {report.target}"
        )
    strategy = STRATEGIES[name]
    if not strategy.is_complete and model.solve.goal == "satisfy":
        raise FznoptError(f"--search {name}: a neighbourhood search needs an objective to improve")
    if model.solve.goal != "satisfy" and type(model.solve.objective) is not Variable:
        return model  # any solution is optimal
    outline = with_decisions(model)
    return parse(b"".join(outline.edited(*rewritten(outline, strategy))).decode())
