"""One watched run of the optimiser, and all that it shows of a model."""

from __future__ import annotations

import os
from collections.abc import Iterator

from fznopt.explain import checks
from fznopt.explain.additions import Adviser, Topic
from fznopt.explain.changes import Chronicle
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding, find
from fznopt.explain.generality import holds_for_all_data
from fznopt.explain.listing import Listing
from fznopt.explain.parts import Part, describe_parts
from fznopt.explain.places import SourceMap
from fznopt.explain.searching import search_finding
from fznopt.explain.wording import with_enums
from fznopt.flatzinc.model import Model
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.passes.catalogue import BY_NAME
from fznopt.optimiser.pipeline import enabled_passes, optimise_problem
from fznopt.optimiser.targets.target import Target, target_for
from fznopt.options import Options
from fznopt.terms.nodes import Lex
from fznopt.terms.problem import Problem

NO_SOLUTION = "The model has no solution."


def _lossy(options: Options) -> Options:
    """Symmetries are reported even where they may not be broken."""
    if options.keep == "optimum":
        return options
    return options._replace(level=min(options.level, 1), keep="optimum", enable=("symmetry",))


def _unmatched(topic: Topic) -> Finding:
    """For an addition that has no finding, since the passes went another way with all names kept."""
    entry = BY_NAME[topic.name]
    text = (
        "some variables or values are interchangeable"
        if topic.name == "symmetry"
        else f"fznopt can {entry.summary}"
    )
    return Finding(
        topic.name, topic.place, entry.worth, 1, text, entry.advice.remedy, variable=topic.variable
    )


def _with_advice(
    found: list[Finding],
    rebuilt: Problem,
    sources: SourceMap,
    options: Options,
    target: Target,
    vocabulary: Vocabulary,
) -> list[Finding]:
    model, text = rebuilt.model, vocabulary.text
    exact = tuple(name for name in options.enable if name in BY_NAME and not BY_NAME[name].loses_solutions)
    adviser = Adviser(model, sources, options._replace(keep="solutions", enable=exact), target, vocabulary)
    additions = adviser.additions()
    if options.keep == "optimum" or options.level >= 2:
        with_lex = target._replace(natives=target.natives | {Lex})
        additions |= Adviser(model, sources, _lossy(options), with_lex, vocabulary).additions()
    known = {finding.topic for finding in found}
    findings = []
    for finding in (*found, *(_unmatched(topic) for topic in additions if topic not in known)):
        addition, work = additions.get(finding.topic), adviser.chronicle.work.get(finding.pass_name)
        places = (
            {sources.of_constraint(change.position) for change in work.changes} if work and addition else ()
        )
        is_general = bool(
            text and addition and places and holds_for_all_data(text, finding.pass_name, places, addition)
        )
        findings.append(finding._replace(addition=addition, is_general=is_general))
    if options.level >= 2 and not adviser.problem.unsatisfiable:
        composer = Composer(rebuilt, vocabulary, "fznopt_part_")
        findings += checks.wide_variables(composer, sources, adviser.problem)
        findings += checks.overflows(composer, sources)
        findings += () if target.is_linear else checks.big_ms(composer, sources)
        findings += checks.large_lines(model, sources)
        findings += search_finding(composer, sources)
    return findings


class Study:
    def __init__(
        self, model: Model, sources: SourceMap, options: Options, vocabulary: Vocabulary | None = None
    ) -> None:
        vocabulary = vocabulary or Vocabulary()
        self.keeps_optimum = options.keep == "optimum"
        self.is_measured = False
        enabled = enabled_passes(options)
        self.sources = sources
        self.target = target_for(model, options)
        self.findings: list[Finding] = []
        self.parts: list[Part] = []
        self.labelled: dict[str, str] = {}
        self.notes: list[str] = []
        self.files = sources.files()
        # Both runs number their references alike. The first keeps the names that the passes fix or merge.
        rebuilt, _ = optimise_problem(model, Options(level=0), self.target)
        self.fails_at_once = rebuilt.unsatisfiable
        if rebuilt.unsatisfiable:
            self.notes.append(NO_SOLUTION)
            return
        chronicle = Chronicle()
        optimised, report = optimise_problem(model, options, self.target, listen=chronicle.follow)
        printer = Listing(rebuilt, "p").printer
        self.parts, self.labelled = describe_parts(printer, optimised, chronicle.shared), printer.labelled
        done = {
            name: work
            for name, work in chronicle.work.items()
            if name in enabled and report.has_applied(name)
        }
        found = find(printer, sources, done)
        if not optimised.unsatisfiable:
            found = _with_advice(found, rebuilt, sources, options, self.target, vocabulary)
        found = [each._replace(now=with_enums(each.now, vocabulary)) for each in found]
        self.findings = sorted(
            found, key=lambda each: (each.place is None, each.place[:2] if each.place else ())
        )
        self.files = list(dict.fromkeys([*self.files, *(f.place.file for f in self.findings if f.place)]))
        if not self.parts and options.extract != "all" and "ac-cse" in enabled:
            self.notes.append(
                f"--extract all also finds parts that are not expected to pay for target {self.target.name}."
            )
        if report.timed_out:
            self.notes.append("The time limit ended the search for shared parts early.")
        if optimised.unsatisfiable:
            self.notes.append(NO_SOLUTION)

    def headline(self) -> str:
        count = len(self.findings)
        if not count:
            return f"Findings: none; no pass improves this model for target {self.target.name}"
        order = ", by what was measured" if self.is_measured else ", by line" * (count > 1)
        return f"Findings: {count:,} for target {self.target.name}{order}"

    def addable(self) -> list[Finding]:
        """Those whose additions the user has allowed."""
        return [
            each
            for each in self.findings
            if each.addition and (self.keeps_optimum or not each.loses_solutions)
        ]

    def details(self, finding: Finding, widest: int | None = None) -> Iterator[tuple[str, str]]:
        """What is shown under a finding, each with its title. MiniZinc that is too wide is left out whole."""
        yield from [("now", finding.now)] * bool(finding.now)
        yield from [("search", finding.annotation)] * bool(finding.annotation)
        if finding.addition:
            text, is_allowed = (
                finding.addition.as_one_line(),
                self.keeps_optimum or not finding.loses_solutions,
            )
            if widest is None or len(text) <= widest:
                yield "write" if is_allowed else "order", text
            else:
                yield (
                    "see",
                    f"{'--keep optimum ' * (not is_allowed)}--write advice.mzn; it is too long to show.",
                )
            yield "scope", finding.scope
        yield from [("seen", finding.measured)] * bool(finding.measured)

    def where(self, finding: Finding) -> str:
        """As the start of a line, or nothing."""
        if finding.place is None:
            return ""
        file = f"{os.path.basename(finding.place.file)}, " if len(self.files) > 1 else ""
        return f"{file}line {finding.place.line}: "
