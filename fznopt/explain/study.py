"""One watched run of the optimiser, and all that it shows of a model."""

from __future__ import annotations

import os
from collections.abc import Iterator

from fznopt.explain import checks, symmetries
from fznopt.explain.additions import Adviser
from fznopt.explain.advice_file import accepted
from fznopt.explain.by_hand import globals_by_hand
from fznopt.explain.composer import Composer
from fznopt.explain.enums import with_enums
from fznopt.explain.findings import Finding, find
from fznopt.explain.generality import for_all_data
from fznopt.explain.guard import Guard
from fznopt.explain.listing import Listing
from fznopt.explain.names import OBJECTIVE
from fznopt.explain.parts import Part, describe_parts, learn_new_variables
from fznopt.explain.patterns import shortened
from fznopt.explain.places import SourceMap
from fznopt.explain.searching import search_finding
from fznopt.flatzinc.model import Model
from fznopt.mzn.instance import UnknownInstance, data_of
from fznopt.mzn.tree import Expr
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.mzn.writer import text_of
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import enabled_passes, optimise_problem
from fznopt.optimiser.targets.target import Target, target_for
from fznopt.options import Options
from fznopt.solvers.mending.repair import repair
from fznopt.terms.nodes import Lex

NO_SOLUTION = "The model has no solution."
_LOSSY = frozenset(entry.name for entry in PASSES if entry.loses_solutions)
# The first makes variables that no expression defines. What the other adds is a tautology in MiniZinc.
_UNWRITABLE = ("choices", "switches")
_MOST_FOR_SYMMETRIES = 20_000  # constraints, unless --keep optimum asks for them


class Study:
    def __init__(
        self, model: Model, sources: SourceMap, options: Options, vocabulary: Vocabulary | None = None
    ) -> None:
        self._model, self.sources, self._vocabulary = model, sources, vocabulary or Vocabulary()
        self.keeps_optimum = options.keep == "optimum"
        self.is_measured = False
        self.advice_path = ""  # where the advice is written
        self.target = target_for(model, options)
        self.findings: list[Finding] = []
        self.parts: list[Part] = []
        self.labelled: dict[str, Expr] = {}
        self.notes: list[str] = []
        self.guard = Guard(self._vocabulary)
        # Every run numbers its references alike. This one keeps the names that the passes fix or merge.
        self._rebuilt, _ = optimise_problem(model, Options(level=0), self.target)
        self.fails_at_once = self._rebuilt.unsatisfiable
        found = [] if self.fails_at_once else self._find(options)
        self.notes += self._without_solution() * self.fails_at_once
        self.findings = sorted(
            found, key=lambda each: (each.place is None, each.place[:2] if each.place else ())
        )
        self.files = list(
            dict.fromkeys([*sources.files(), *(f.place.file for f in self.findings if f.place)])
        )

    def _adviser(self, options: Options, target: Target) -> Adviser:
        options = options._replace(disable=(*options.disable, *_UNWRITABLE))
        return Adviser(self._model, self.sources, options, target, self._vocabulary)

    def _find(self, options: Options) -> list[Finding]:
        # `disjunctive` is too risky to use unasked, but a modeller should hear of it.
        enable = {*options.enable, *["disjunctive"] * (options.level >= 2)} - _LOSSY
        adviser = self._adviser(options._replace(keep="solutions", enable=tuple(enable)), self.target)
        printer = Listing(self._rebuilt, "p").printer
        self.parts = describe_parts(printer, adviser.problem, adviser.chronicle.shared)
        self.labelled, found = printer.labelled, find(printer, self.sources, adviser)
        if not self.parts and options.extract != "all" and "ac-cse" in enabled_passes(options):
            self.notes.append(
                f"--extract all also finds parts that are not expected to pay for target {self.target.name}."
            )
        self.notes += ["The time limit ended the search for shared parts early."] * adviser.report.timed_out
        if adviser.problem.unsatisfiable:
            self.notes += self._without_solution()
            return found
        checked = list(self._checks(adviser, found)) if options.level >= 2 else []
        # The objective has no declaration to mend, and `bounds` says more of its variables than `filter`.
        covered = {OBJECTIVE, *(each.variable for each in checked if each.variable)}
        found = [each for each in found if each.pass_name != "filter" or each.variable not in covered]
        spelt = {each.place for each in checked if each.pass_name == "global"}
        found = [each for each in found if each.addition or each.place not in spelt]
        return self._safe([*found, *self._losing_solutions(options), *checked])

    def _checks(self, adviser: Adviser, known: list[Finding]) -> Iterator[Finding]:
        composer = Composer(self._rebuilt, self._vocabulary, adviser.names, "fznopt_part_")
        yield from checks.wide_variables(composer, self.sources, adviser.problem)
        yield from checks.overflows(composer, self.sources)
        yield from checks.wide_floats(composer, self.sources)
        if not self.target.is_linear:
            yield from checks.big_ms(composer, self.sources, adviser.problem)
            yield from globals_by_hand(composer, self.sources, known)
        yield from checks.large_lines(self._model, self.sources)
        yield from search_finding(composer, self.sources)

    def _losing_solutions(self, options: Options) -> list[Finding]:
        """Symmetries are reported even where they may not be broken. Later passes would blur them."""
        wanted = enabled_passes(options._replace(keep="optimum")) & _LOSSY
        if not self.keeps_optimum:
            wanted &= {"symmetry"} if len(self._model.constraints) <= _MOST_FOR_SYMMETRIES else set()
        if not wanted:
            return []
        options = options._replace(level=min(options.level, 1), keep="optimum", enable=tuple(wanted))
        adviser = self._adviser(options, self.target._replace(natives=self.target.natives | {Lex}))
        printer = Listing(self._rebuilt, "p").printer
        learn_new_variables(printer, adviser.problem, adviser.chronicle.shared)
        return [
            symmetries.named(each, adviser, self.sources) if each.pass_name == "symmetry" else each
            for each in find(printer, self.sources, adviser)
            if each.addition or each.pass_name != "symmetry"
        ]

    def _faults_in(self, model: Model) -> int:
        return sum(repair(model, self.target.faults)[1].values())

    def _safe(self, found: list[Finding]) -> list[Finding]:
        """Sets the guard. Where there can be none, only additions for all data are left."""
        if (text := self._vocabulary.text) is None:
            return found
        found = list(for_all_data(found, text, self._vocabulary))
        try:
            if not all(each.is_general for each in found if each.addition):
                # A value for a variable only removes solutions, but those may be all that an order has left.
                data = data_of(self._vocabulary, with_open_variables=self.keeps_optimum)
                self.guard = Guard(self._vocabulary, data)
        except UnknownInstance as reason:
            self.notes.append(f"There is nothing to add for this instance alone, because {reason}.")
            found = [each if each.is_general else each._replace(addition=None) for each in found]
        known = self._faults_in(self._model)
        return accepted(text.shop, found, self.guard, lambda advised: self._faults_in(advised) <= known)

    def check_against(self, others: list[Study]) -> None:
        """An addition that each of these other instances has too is known to hold for all of them."""
        if all(each.guard.instances for each in (self, *others)):
            self.guard.instances += [each.guard.instances[0] for each in others]
            self.findings = [
                own._replace(instances=1 + len(others))
                if all(own.addition in (each.addition for each in other.findings) for other in others)
                else own
                for own in self.findings
            ]

    def _without_solution(self) -> list[str]:
        return [
            NO_SOLUTION,
            *["--conflict says which constraints cannot hold together."] * bool(self._vocabulary.text),
        ]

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
        if finding.now:
            yield "now", shortened(text_of(with_enums(finding.now, self._vocabulary)))
        yield from [("declare", finding.declaration)] * bool(finding.declaration)
        yield from [("search", finding.annotation)] * bool(finding.annotation)
        if finding.addition:
            text, is_allowed = (
                finding.addition.as_one_line(),
                self.keeps_optimum or not finding.loses_solutions,
            )
            if len(text) <= widest or not self._vocabulary.text:
                yield "write" if is_allowed else "order", text
            elif self.advice_path and is_allowed:
                yield "see", f"{self.advice_path}; it is too long to show."
            else:
                yield "see", f"{'--keep optimum ' * (not is_allowed)}--write FILE; it is too long to show."
            yield "scope", finding.scope
        yield from [("seen", finding.measured)] * bool(finding.measured)

    def where(self, finding: Finding) -> str:
        """As the start of a line, or nothing."""
        if finding.place is None:
            return ""
        file = f"{os.path.basename(finding.place.file)}, " if len(self.files) > 1 else ""
        return f"{file}line {finding.place.line}: "
