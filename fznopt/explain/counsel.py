"""Gives the findings their additions, and adds those that need a run or a check of their own."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from fznopt.explain import checks, symmetries
from fznopt.explain.additions import Adviser
from fznopt.explain.by_hand import globals_by_hand
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding, find
from fznopt.explain.generality import with_scopes
from fznopt.explain.listing import Listing
from fznopt.explain.parts import learn_new_variables
from fznopt.explain.places import SourceMap
from fznopt.explain.searching import search_finding
from fznopt.explain.wording import OBJECTIVE
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import enabled_passes
from fznopt.optimiser.targets.target import Target
from fznopt.options import Options
from fznopt.terms.nodes import Lex
from fznopt.terms.problem import Problem

_LOSSY = frozenset(entry.name for entry in PASSES if entry.loses_solutions)
# The first makes variables that no expression defines. What the last adds is a tautology in MiniZinc.
_UNWRITABLE = ("choices", "switches")


def keeping_solutions(options: Options) -> Options:
    return options._replace(keep="solutions", enable=tuple(set(options.enable) - _LOSSY))


class Counsel:
    def __init__(self, rebuilt: Problem, sources: SourceMap, target: Target, vocabulary: Vocabulary) -> None:
        self._rebuilt, self._sources, self._target, self._vocabulary = rebuilt, sources, target, vocabulary
        self.is_refuted = False

    def _adviser(self, options: Options, target: Target) -> Adviser:
        options = options._replace(disable=(*options.disable, *_UNWRITABLE))
        return Adviser(self._rebuilt.model, self._sources, options, target, self._vocabulary)

    def _joined(self, found: list[Finding], adviser: Adviser, names: Collection[str]) -> list[Finding]:
        """With every name kept, the passes may have found other things. Those of `names` always count."""
        additions, known = adviser.additions, {finding.topic for finding in found}
        wanted = {topic.name for topic in additions.keys() - known} | set(names)
        work = {name: done for name, done in adviser.chronicle.work.items() if name in wanted}
        others = []
        if work:
            printer = Listing(self._rebuilt, "p").printer
            learn_new_variables(printer, adviser.problem, adviser.chronicle.shared)
            others = find(printer, self._sources, work)
        new = [f for f in others if f.topic not in known and (f.topic in additions or f.pass_name in names)]
        # Of several passes that narrow one declaration, the last has its bounds.
        narrowed = {topic.variable for topic in additions if topic.variable}
        kept = [each for each in found + new if each.topic in additions or each.variable not in narrowed]
        return [finding._replace(addition=additions.get(finding.topic)) for finding in kept]

    def _losing_solutions(self, options: Options) -> list[Finding]:
        """Symmetries are reported even where they may not be broken. Later passes would blur them."""
        wanted = enabled_passes(options._replace(keep="optimum")) & _LOSSY
        wanted &= _LOSSY if options.keep == "optimum" else {"symmetry"}
        if not wanted:
            return []
        options = options._replace(level=min(options.level, 1), keep="optimum", enable=tuple(wanted))
        adviser = self._adviser(options, self._target._replace(natives=self._target.natives | {Lex}))
        found = self._joined([], adviser, wanted)
        orders = [each for each in found if each.pass_name == "symmetry" and each.addition]
        others = [each for each in found if each.pass_name != "symmetry"]
        return others + [symmetries.named(each, adviser, self._sources) for each in orders]

    def _checks(self, narrowed: Problem, known: list[Finding]) -> Iterator[Finding]:
        composer, sources = Composer(self._rebuilt, self._vocabulary, "fznopt_part_"), self._sources
        yield from checks.wide_variables(composer, sources, narrowed)
        yield from checks.overflows(composer, sources)
        yield from checks.wide_floats(composer, sources)
        if not self._target.is_linear:
            yield from checks.big_ms(composer, sources, narrowed)
            yield from globals_by_hand(composer, sources, known)
        yield from checks.large_lines(self._rebuilt.model, sources)
        yield from search_finding(composer, sources)

    def completed(self, found: list[Finding], options: Options) -> list[Finding]:
        """`found` are the findings of the passes that keep every solution."""
        own = keeping_solutions(options)
        if options.level >= 2:  # it is too risky to use unasked, but a modeller should hear of it
            own = own._replace(enable=(*own.enable, "disjunctive"))
        adviser = self._adviser(own, self._target)
        found = list(with_scopes(self._joined(found, adviser, ()), self._vocabulary))
        self.is_refuted = adviser.problem.unsatisfiable
        if self.is_refuted:
            return found
        checked = list(self._checks(adviser.problem, found)) if options.level >= 2 else []
        # The objective has no declaration to mend, and `bounds` says more of its variables than `filter`.
        covered = {OBJECTIVE, *(each.variable for each in checked if each.variable)}
        found = [each for each in found if each.pass_name != "filter" or each.variable not in covered]
        spelt = {each.place for each in checked if each.pass_name == "global"}
        found = [each for each in found if each.addition or each.place not in spelt]
        return [*found, *self._losing_solutions(options), *checked]
