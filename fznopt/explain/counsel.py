"""Gives the findings their additions, and adds those that need a run or a check of their own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from fznopt.explain import checks
from fznopt.explain.additions import Adviser
from fznopt.explain.composer import Composer
from fznopt.explain.findings import Finding, find
from fznopt.explain.generality import general_topics
from fznopt.explain.listing import Listing
from fznopt.explain.parts import learn_new_variables
from fznopt.explain.places import SourceMap
from fznopt.explain.searching import search_finding
from fznopt.explain.wording import NAME
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.passes.catalogue import PASSES
from fznopt.optimiser.pipeline import enabled_passes
from fznopt.optimiser.targets.target import Target
from fznopt.options import Options
from fznopt.terms.nodes import Lex
from fznopt.terms.problem import Problem

_LOSSY = frozenset(entry.name for entry in PASSES if entry.loses_solutions)
# Two make variables that no expression defines. What the last adds is a tautology in MiniZinc.
_UNWRITABLE = ("choices", "controls", "switches")
_MOST_NAMES = 4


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

    def _with_names(self, finding: Finding) -> Finding:
        """A symmetry has no line of its own, so it says which variables it moves."""
        if finding.pass_name != "symmetry" or not finding.addition:
            return finding
        said, vocabulary = " ".join(finding.addition.constraints), self._vocabulary
        names = [n for n in dict.fromkeys(re.findall(NAME, said)) if n in vocabulary.enum_of]
        listed = ", ".join(f"`{name}`" for name in names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
        moved = (
            "values" if all("value_precede(" in each for each in finding.addition.constraints) else "parts"
        )
        return finding._replace(text=f"some {moved} of {listed} are interchangeable") if names else finding

    def _losing_solutions(self, options: Options) -> list[Finding]:
        """Symmetries are reported even where they may not be broken. Later passes would blur them."""
        wanted = enabled_passes(options._replace(keep="optimum")) & _LOSSY
        wanted &= _LOSSY if options.keep == "optimum" else {"symmetry"}
        if not wanted:
            return []
        options = options._replace(level=min(options.level, 1), keep="optimum", enable=tuple(wanted))
        adviser = self._adviser(options, self._target._replace(natives=self._target.natives | {Lex}))
        found = self._joined([], adviser, wanted)
        return [self._with_names(each) for each in found if each.addition or each.pass_name != "symmetry"]

    def _checks(self, narrowed: Problem) -> Iterator[Finding]:
        composer, sources = Composer(self._rebuilt, self._vocabulary, "fznopt_part_"), self._sources
        yield from checks.wide_variables(composer, sources, narrowed)
        yield from checks.overflows(composer, sources)
        yield from () if self._target.is_linear else checks.big_ms(composer, sources)
        yield from checks.large_lines(self._rebuilt.model, sources)
        yield from search_finding(composer, sources)

    def completed(self, found: list[Finding], options: Options) -> list[Finding]:
        """`found` are the findings of the passes that keep every solution."""
        adviser = self._adviser(keeping_solutions(options), self._target)
        found = self._joined(found, adviser, ())
        general = set(general_topics(adviser, self._rebuilt, self._sources, self._vocabulary))
        found = [finding._replace(is_general=finding.topic in general) for finding in found]
        self.is_refuted = adviser.problem.unsatisfiable
        if self.is_refuted:
            return found
        return [
            *found,
            *self._losing_solutions(options),
            *(self._checks(adviser.problem) if options.level >= 2 else ()),
        ]
