"""One watched run of the optimiser, and all that it shows of a model."""

from __future__ import annotations

import os
from collections.abc import Iterator

from fznopt.explain.advice_file import accepted
from fznopt.explain.changes import Chronicle
from fznopt.explain.counsel import Counsel, keeping_solutions
from fznopt.explain.findings import Finding, find
from fznopt.explain.guard import Guard
from fznopt.explain.listing import Listing
from fznopt.explain.parts import Part, describe_parts
from fznopt.explain.places import SourceMap
from fznopt.explain.wording import with_enums
from fznopt.flatzinc.model import Model
from fznopt.mzn.instance import UnknownInstance, data_of
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.pipeline import enabled_passes, optimise_problem
from fznopt.optimiser.targets.target import target_for
from fznopt.options import Options

NO_SOLUTION = "The model has no solution."


class Study:
    def __init__(
        self, model: Model, sources: SourceMap, options: Options, vocabulary: Vocabulary | None = None
    ) -> None:
        vocabulary = vocabulary or Vocabulary()
        self.keeps_optimum = options.keep == "optimum"
        self.is_measured = False
        self._has_model = vocabulary.text is not None
        enabled = enabled_passes(options)
        self.sources = sources
        self.target = target_for(model, options)
        self.findings: list[Finding] = []
        self.parts: list[Part] = []
        self.labelled: dict[str, str] = {}
        self.notes: list[str] = []
        self.files = sources.files()
        self.guard = Guard(vocabulary)
        # Both runs number their references alike. The first keeps the names that the passes fix or merge.
        rebuilt, _ = optimise_problem(model, Options(level=0), self.target)
        self.fails_at_once = rebuilt.unsatisfiable
        if rebuilt.unsatisfiable:
            self.notes += self._without_solution()
            return
        chronicle = Chronicle()
        optimised, report = optimise_problem(
            model, keeping_solutions(options), self.target, listen=chronicle.follow
        )
        printer = Listing(rebuilt, "p").printer
        self.parts, self.labelled = describe_parts(printer, optimised, chronicle.shared), printer.labelled
        done = {
            name: work
            for name, work in chronicle.work.items()
            if name in enabled and report.has_applied(name)
        }
        found = find(printer, sources, done)
        counsel = Counsel(rebuilt, sources, self.target, vocabulary)
        if not optimised.unsatisfiable:
            found = counsel.completed(found, options)
        if vocabulary.text:
            found = self._guarded(found, vocabulary)
            found = accepted(vocabulary.text.shop, found, self.guard)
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
        if optimised.unsatisfiable or counsel.is_refuted:
            self.notes += self._without_solution()

    def _guarded(self, found: list[Finding], vocabulary: Vocabulary) -> list[Finding]:
        """Sets the guard. Where there can be none, only additions for all data are left."""
        if all(each.is_general for each in found if each.addition):
            return found
        try:
            # A value for a variable only removes solutions, but those may be all that an order has left.
            self.guard = Guard(vocabulary, data_of(vocabulary, with_open_variables=self.keeps_optimum))
        except UnknownInstance as reason:
            self.notes.append(f"There is nothing to add for this instance alone, because {reason}.")
            return [each if each.is_general else each._replace(addition=None) for each in found]
        return found

    def _without_solution(self) -> list[str]:
        return [NO_SOLUTION, *["--conflict says which constraints cannot hold together."] * self._has_model]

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

    def details(self, finding: Finding, widest: int) -> Iterator[tuple[str, str]]:
        """What is shown under a finding, each with its title. MiniZinc that is too wide is left out whole."""
        yield from [("now", finding.now)] * bool(finding.now)
        yield from [("declare", finding.declaration)] * bool(finding.declaration)
        yield from [("search", finding.annotation)] * bool(finding.annotation)
        if finding.addition:
            text, is_allowed = (
                finding.addition.as_one_line(),
                self.keeps_optimum or not finding.loses_solutions,
            )
            if len(text) <= widest or not self._has_model:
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
