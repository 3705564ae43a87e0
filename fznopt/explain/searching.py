"""A search annotation that is missing or leaves decisions out, and the one that wins a short race."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fznopt.compare.measures import DEFAULT_FLOOR
from fznopt.compare.objective import expose_objective
from fznopt.compare.process import run_command
from fznopt.compare.trial import Trial, trial
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding
from fznopt.explain.names import OBJECTIVE, root_of
from fznopt.explain.places import SourceMap
from fznopt.explain.renaming import plain_names
from fznopt.flatzinc.model import Array, Call, Model, Solve, Variable
from fznopt.flatzinc.writer import write
from fznopt.optimiser.decisions import decisions_of
from fznopt.optimiser.passes.base import REASONING
from fznopt.optimiser.rebuild.pins import variables_in
from fznopt.terms.refs import variable_of
from fznopt.toolchain.models import Workshop

_SECONDS = 0.3  # for each run
_TO_PROBE = 1.0  # seconds
_CHOICES = (
    ("first_fail", "indomain_min"),
    ("dom_w_deg", "indomain_min"),
    ("dom_w_deg", "indomain_split"),
    ("smallest", "indomain_min"),
    ("input_order", "indomain_min"),
    ("input_order", "indomain_max"),
)
Choice = tuple[str, str]


class _Declaration(NamedTuple):
    name: str
    as_list: str
    type: str
    enum: str


Groups = dict[_Declaration, list[Variable]]


def _by_type(groups: Groups) -> list[list[_Declaration]]:
    """MiniZinc joins only lists of one type."""
    types = dict.fromkeys(
        sorted(((each.type, each.enum) for each in groups), key=lambda pair: pair[0] == "bool")
    )
    return [[each for each in groups if (each.type, each.enum) == type] for type in types]


def _searches(groups: Groups, choice: Choice | None) -> tuple[Call, ...]:
    return tuple(
        Call(
            f"{alike[0].type}_search", (tuple(v for each in alike for v in groups[each]), *choice, "complete")
        )
        for alike in _by_type(groups)
        if choice
    )


def _written(shop: Workshop, model: Model, searches: tuple[Call, ...]) -> Path:
    """With these after the model's own."""
    other, path = copy.copy(model), shop.folder / "search.fzn"
    other.solve = model.solve._replace(annotations=(*model.solve.annotations, *searches))
    with plain_names(model):
        write(other, str(path))
    return path


def solved(shop: Workshop, path: Path, seconds: float) -> Trial:
    assert shop.solver
    command, listed = shop.solver.flatzinc_command, shop.solver.flatzinc_flags
    return trial(command, path, expose_objective(path), seconds, listed=listed)


def tried(shop: Workshop, model: Model, searches: tuple[Call, ...], seconds: float) -> Trial:
    return solved(shop, _written(shop, model, searches), seconds)


def _printed(shop: Workshop, path: Path) -> bytes:
    assert shop.solver
    command, lines = [*shop.solver.flatzinc_command, str(path)], list[bytes]()
    run_command(command, lambda: _TO_PROBE, shop.folder, lambda _, more: lines.append(more))
    return b"".join(lines)


def _with_a_choice(shop: Workshop, model: Model, groups: Groups) -> Groups | None:
    """Those whose least and greatest values differ, after the model's search. None if it finds nothing."""
    probe = copy.copy(model)
    probe.solve = Solve(annotations=model.solve.annotations)
    probe.arrays = model.arrays + [
        Array("", members[0].type, True, tuple(members), shape=((1, len(members)),))
        for members in groups.values()
    ]
    ends = []
    for value in "indomain_min", "indomain_max":
        printed = _printed(shop, _written(shop, probe, _searches(groups, ("input_order", value))))
        ends.append(dict(re.findall(rb"X_INTRODUCED_(\d+)_ *= *([^;]*);", printed)))
        if not ends[-1]:
            return None
    numbers = (b"%d" % number for number in count(len(model.variables) + len(model.arrays)))
    return {each: groups[each] for each, n in zip(groups, numbers) if ends[0].get(n) != ends[1].get(n)}


def _rank(run: Trial) -> tuple[float, ...]:
    """Among runs this short, the nodes are steadier than the time."""
    return (0, run.nodes or 0) if run.outcome.finished else (1, *run.outcome.rank(DEFAULT_FLOOR))


def _spelt(groups: Groups, choice: Choice) -> str:
    searches = [
        f"{alike[0].type}_search({' ++ '.join(each.as_list for each in alike)}, {', '.join(choice)})"
        for alike in _by_type(groups)
    ]
    return searches[0] if len(searches) == 1 else f"seq_search([{', '.join(searches)}])"


def _left_out(composer: Composer) -> Groups:
    problem, vocabulary = composer.problem, composer.vocabulary

    def classes(variables: list[Variable]) -> set[int]:
        return {variable_of(problem.ref_of(each)) for each in variables if each in problem.sources}

    left_out = classes(decisions_of(problem)) - classes(variables_in(problem.model.solve.annotations))
    groups: Groups = {}
    for variable, name in composer.names.items():
        if "." not in name.rpartition("'")[2] and name != OBJECTIVE and classes([variable]) <= left_out:
            root = root_of(name)
            listed = {0: f"[{root}]", 1: root}.get(len(vocabulary.axes[root]), f"array1d({root})")
            groups.setdefault(_Declaration(root, listed, variable.type, vocabulary.enum_of[root]), []).append(
                variable
            )
    return groups


def search_finding(composer: Composer, sources: SourceMap) -> Iterator[Finding]:
    text, model = composer.vocabulary.text, composer.problem.model
    if (
        text is None
        or text.shop.solver is None
        or text.shop.solver.is_mip
        or not text.shop.solver.flatzinc_command
    ):
        return
    shop, groups, has_search = text.shop, _left_out(composer), bool(variables_in(model.solve.annotations))
    free = _with_a_choice(shop, model, groups) if has_search and groups else groups
    if free == {}:
        return
    groups = free or groups
    said = "the search leaves out " if has_search else "there is no search annotation for "
    searched = {root_of(composer.names.get(each, "")) for each in variables_in(model.solve.annotations)}
    names = sorted((each.name for each in groups), key=searched.__contains__)
    said += ", ".join(f"{'part of ' * (name in searched)}`{name}`" for name in names)
    said += ", which matters unless the rest decide them" * (not free)
    runs = {each: tried(shop, model, _searches(groups, each), _SECONDS) for each in (None, *_CHOICES)}
    winner = min(runs, key=lambda each: _rank(runs[each]))
    remedy = f"In a race of {_SECONDS} s each, none of {len(_CHOICES)} annotations beat the solver's default."
    if not any(run.outcome.finished or run.outcome.costs for run in runs.values()):
        remedy = (
            f"Name every decision in the solve item. No run of {_SECONDS} s got far enough to choose how."
        )
    finding = Finding("search", sources.of_solve, REASONING, len(groups), said, remedy)
    if winner:
        place = "last in a `seq_search`" if has_search else "after `solve`"
        finding = finding._replace(
            remedy=f"This annotation won a race of {_SECONDS} s each. Put it {place}.",
            annotation=f":: {_spelt(groups, winner)}",
            searches=_searches(groups, winner),
        )
    yield finding
