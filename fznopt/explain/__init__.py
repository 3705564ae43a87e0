"""`fznopt explain`: advice, the shared parts and the rebuilt model, in the modeller's own names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from fznopt.explain.findings import Finding
from fznopt.explain.listing import Listing
from fznopt.explain.patterns import part_lines
from fznopt.explain.places import SourceMap
from fznopt.explain.study import NO_SOLUTION, Study
from fznopt.flatzinc.model import Model
from fznopt.optimiser.pipeline import enabled_passes, optimise_problem
from fznopt.optimiser.targets.target import named_target, target_for
from fznopt.options import Options

SECTIONS = ("summary", "findings", "parts", "model", "optimised", "all")
_LEADING_FINDINGS = 10
_LEADING_OF_ONE_PASS = 3
_LEADING_PATTERNS = 3
_WIDEST_ADVICE = 240
_SHORT_LISTING = 60  # lines


def _listing(model: Model, options: Options, optimised: bool) -> list[str]:
    if optimised:
        problem, _ = optimise_problem(model, options, target_for(model, options))
    else:
        # Lex is the one global that a file is much harder to read without.
        problem, _ = optimise_problem(model, Options(level=0, enable=("lex",)), named_target("gecode"))
    return [f"% {NO_SOLUTION}"] if problem.unsatisfiable else list(Listing(problem).lines())


def _leading(study: Study) -> list[Finding]:
    """Those that are likely to matter, in the study's order. One pass may not crowd out the others."""
    findings = study.findings
    if study.is_measured or len(findings) <= _LEADING_FINDINGS:
        return findings[:_LEADING_FINDINGS]
    counts: Counter[str] = Counter()
    leading = []
    for finding in sorted(findings, key=lambda each: (-each.worth, -each.occurrences)):
        counts[finding.pass_name] += 1
        if counts[finding.pass_name] <= _LEADING_OF_ONE_PASS:
            leading.append(finding)
    return [finding for finding in findings if finding in leading[:_LEADING_FINDINGS]]


def _finding_lines(study: Study, is_summary: bool) -> Iterator[str]:
    yield f"% {study.headline()}"
    shown = _leading(study) if is_summary else study.findings
    for finding in shown:
        yield from (
            "",
            f"{study.where(finding)}{finding.text}    % {finding.pass_name}",
            f"    {finding.remedy}",
        )
        yield from (f"    {title + ':':<6} {text}" for title, text in study.details(finding, _WIDEST_ADVICE))
    if others := len(study.findings) - len(shown):
        yield from ("", f"% --show findings lists the other {others:,}.")
    if study.findings and study.sources.is_empty:
        yield from ("", "% For line numbers, give explain the model, or compile it with --keep-paths.")


def explain(
    model: Model, options: Options, show: str = "all", examples: int | None = 3, study: Study | None = None
) -> Iterator[str]:
    """The lines of the explanation. `examples` is how many parts of each pattern to list; None is all."""
    enabled_passes(options)
    if show in ("model", "optimised"):
        yield from _listing(model, options, show == "optimised")
        return
    study = study or Study(model, SourceMap(model), options)
    if study.fails_at_once:
        yield from (f"% {note}" for note in study.notes)
        return
    if show != "parts":
        yield from _finding_lines(study, show == "summary")
    if show != "findings":
        yield from [""] * (show != "parts")
        yield from part_lines(
            study.parts, study.labelled, examples, _LEADING_PATTERNS if show == "summary" else None
        )
    yield from (f"% {note}" for note in study.notes)
    if show in ("summary", "all"):
        is_wanted = show == "all" or len(model.constraints) <= 20 * _SHORT_LISTING
        lines = _listing(model, options, optimised=False) if is_wanted else []
        if show == "summary" and not 0 < len(lines) <= _SHORT_LISTING:
            lines = ["% --show model prints the rebuilt model."]
        yield from ("", *lines)
