"""A search annotation that is missing or leaves decisions out, and the one that wins a short race."""

from __future__ import annotations

import copy
from collections.abc import Iterator

from fznopt.compare.measures import DEFAULT_FLOOR
from fznopt.compare.objective import expose_objective
from fznopt.compare.trial import Trial, trial
from fznopt.explain.composer import OBJECTIVE, Composer
from fznopt.explain.findings import Finding
from fznopt.explain.places import SourceMap
from fznopt.explain.renaming import plain_names
from fznopt.explain.wording import root_of
from fznopt.flatzinc.model import Call, Expr, Model, Variable
from fznopt.flatzinc.writer import write
from fznopt.optimiser.decisions import decisions
from fznopt.optimiser.passes.base import REASONING
from fznopt.optimiser.rebuild.pins import variables_in
from fznopt.terms.refs import variable_of
from fznopt.toolchain.models import Workshop

_SECONDS = 0.3  # for each run
_CHOICES = (
    ("first_fail", "indomain_min"),
    ("dom_w_deg", "indomain_min"),
    ("dom_w_deg", "indomain_split"),
    ("smallest", "indomain_min"),
    ("input_order", "indomain_min"),
    ("input_order", "indomain_max"),
)
Choice = tuple[str, str]
Groups = dict[str, list[Variable]]  # by declaration


def _typed(groups: Groups) -> Iterator[tuple[str, list[str]]]:
    for type in ("int", "bool"):
        if names := [name for name, members in groups.items() if members[0].type == type]:
            yield type, names


def _searches(groups: Groups, choice: Choice | None) -> tuple[Expr, ...]:
    return tuple(
        Call(f"{type}_search", (tuple(each for name in names for each in groups[name]), *choice, "complete"))
        for type, names in _typed(groups)
        if choice
    )


def tried(shop: Workshop, model: Model, searches: tuple[Expr, ...], seconds: float) -> Trial:
    """With these after the model's own."""
    assert shop.solver
    other, path = copy.copy(model), shop.folder / "search.fzn"
    other.solve = model.solve._replace(annotations=(*model.solve.annotations, *searches))
    with plain_names(model):
        write(other, str(path))
    return trial(shop.solver.flatzinc_command, path, expose_objective(path), seconds)


def _rank(run: Trial) -> tuple[float, ...]:
    return (*run.outcome.rank(DEFAULT_FLOOR), (run.nodes or 0) * run.outcome.finished)


def _spelt(composer: Composer, groups: Groups, choice: Choice) -> str:
    def listed(name: str) -> str:
        return {0: f"[{name}]", 1: name}.get(len(composer.vocabulary.axes[name]), f"array1d({name})")

    searches = [
        f"{type}_search({' ++ '.join(map(listed, names))}, {', '.join(choice)})"
        for type, names in _typed(groups)
    ]
    return searches[0] if len(searches) == 1 else f"seq_search([{', '.join(searches)}])"


def search_finding(composer: Composer, sources: SourceMap) -> Iterator[Finding]:
    problem, text = composer.problem, composer.vocabulary.text
    model = problem.model

    def classes(variables: list[Variable]) -> set[int]:
        return {variable_of(problem.ref_of(each)) for each in variables if each in problem.sources}

    searched = classes(variables_in(model.solve.annotations))
    left_out = classes(decisions(model)) - searched
    groups: Groups = {}
    for variable, name in composer.names.items():
        if "." not in name.rpartition("'")[2] and name != OBJECTIVE and classes([variable]) <= left_out:
            groups.setdefault(root_of(name), []).append(variable)
    if not groups or text is None or text.shop.solver is None or text.shop.solver.is_mip:
        return
    names = ", ".join(f"`{name}`" for name in groups)
    said = f"the search leaves out {names}" if searched else f"there is no search annotation for {names}"
    remedy, winner = "Name every decision in the solve item, or let the solver choose with -f.", None
    if text.shop.solver.flatzinc_command:
        winner = min(
            (None, *_CHOICES),
            key=lambda choice: _rank(tried(text.shop, model, _searches(groups, choice), _SECONDS)),
        )
        remedy = f"In a race of {_SECONDS} s each, the solver's own choice beat {len(_CHOICES)} annotations."
    if winner:
        remedy = f"This annotation won a race of {_SECONDS} s each. " + (
            "Put it last in a `seq_search`." if searched else "Put it after `solve`."
        )
    annotation = f":: {_spelt(composer, groups, winner)}" if winner else ""
    yield Finding(
        "search",
        sources.of_solve(),
        REASONING,
        len(groups),
        said,
        remedy,
        annotation=annotation,
        searches=_searches(groups, winner),
    )
