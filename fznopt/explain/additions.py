"""The advice that can be added to a model: the optimised problem's new constraints, in the model's names.

The passes run with every named variable kept, as if it were printed. So each constraint that they leave
holds in every solution of the model, and so does any choice among those constraints.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.changes import Chronicle
from fznopt.explain.composer import Composer, Helper, sayable_names
from fznopt.explain.listing import constraint_text
from fznopt.explain.loops import under_loops
from fznopt.explain.places import Place, SourceMap
from fznopt.explain.wording import is_sayable, root_of, with_enums
from fznopt.flatzinc.model import Model
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.definitions import restricts
from fznopt.optimiser.passes.base import BOUND, PROPAGATION
from fznopt.optimiser.passes.catalogue import BY_NAME
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import Target
from fznopt.options import Options
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import TRUE, Node, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_GLOBAL = re.compile(
    r"\b(alldifferent|lex_less(?:eq)?|global_cardinality(?:_closed)?|table|cumulative|disjunctive(?:_strict)?"
    r"|diffn|(?:sub)?circuit|regular|bin_packing_load|inverse|count|value_precede"
    r"|(?:strictly_)?(?:in|de)creasing)\("
)
# Values that one variable alone tells apart are no symmetry that a modeller would want to hear of.
_ORDERS_OWN_VALUES = re.compile(r"\((.+) = -?\d+\) <= \(\1 = -?\d+\)")


class Topic(NamedTuple):
    """What one finding is about."""

    name: str  # of the pass or the check
    place: Place | None
    variable: str = ""  # the declaration, for a finding on domains


class Addition(NamedTuple):
    constraints: list[str]
    helpers: dict[str, Helper]
    includes: list[str]

    def as_one_line(self) -> str:
        """Items that need nothing else."""
        items = [f"constraint {each};" for each in self.constraints]
        if self.helpers:
            declared = [f"{helper.declaration};" for helper in self.helpers.values()]
            declared += [
                f"constraint {each.definition};" for each in self.helpers.values() if each.definition
            ]
            body = " /\\ ".join(f"({each})" for each in self.constraints)
            items = [f"constraint let {{ {' '.join(declared)} }} in {body};"]
        return " ".join(items + [f'include "{name}";' for name in self.includes])


def _family(predicate: str) -> str:
    """The same for a global and for the predicates that the library turns it into."""
    return re.sub(r"^fzn_|_(?:int|bool|eq|fn)$|_", "", predicate)


def addition_of(composer: Composer, texts: list[str]) -> Addition | None:
    """Of those that can be said. The model may have given a global's name to a predicate of its own."""
    vocabulary = composer.vocabulary
    taken = set(map(_family, vocabulary.callables))

    def with_helpers(own: list[str]) -> str:
        return " ".join(own + [composer.helpers[name].definition for name in composer.helpers_of(own)])

    def fits(text: str) -> bool:
        whole = with_helpers([text])
        return is_sayable(whole) and taken.isdisjoint(map(_family, _GLOBAL.findall(whole)))

    texts = list(filter(fits, dict.fromkeys(texts)))
    if not texts:
        return None
    loops, others = under_loops(texts, vocabulary, "forall")
    helpers = {name: composer.helpers[name] for name in composer.helpers_of(texts)}
    files = {f"{name}.mzn" for name in _GLOBAL.findall(with_helpers(texts))}
    return Addition(
        [with_enums(text, vocabulary) for text in (*loops, *others)],
        {
            name: each._replace(definition=with_enums(each.definition, vocabulary))
            for name, each in helpers.items()
        },
        [] if "globals.mzn" in vocabulary.includes else sorted(files - vocabulary.includes),
    )


def fact_text(name: str, is_boolean: bool, domain: Domain) -> str:
    if domain[0] != domain[-1]:
        return f"{name} in {syntax.domain_text(domain)}"
    return ("not " * (not domain[0]) + name) if is_boolean else f"{name} = {domain[0]}"


class _Credit(NamedTuple):
    worth: int
    pass_name: str
    position: int


class Adviser:
    """One run of the passes."""

    def __init__(
        self, model: Model, sources: SourceMap, options: Options, target: Target, vocabulary: Vocabulary
    ) -> None:
        self._sources, self._vocabulary, self._is_lossy = sources, vocabulary, options.keep == "optimum"
        self.chronicle = Chronicle()
        self._busy: set[int] = set()  # the variables that the model's constraints mention
        self.problem, _ = optimise_problem(model, options, target, listen=self._keep_names)
        self._credits: dict[int, _Credit] = {}  # by a node's number

    def _keep_names(self, problem: Problem) -> None:
        problem.pinned_refs += [problem.sources[each] for each in sayable_names(problem, self._vocabulary)]
        self._busy = {variable_of(ref) for node in problem.live() for ref in (*node.args, node.result)}
        self.chronicle.follow(problem)

    def _counts(self, name: str) -> bool:
        return name in BY_NAME and BY_NAME[name].loses_solutions == self._is_lossy

    def _topic(self, credit: _Credit) -> Topic:
        is_general = BY_NAME[credit.pass_name].advice.subject == "solve"
        place = self._sources.of_solve if is_general else self._sources.of_constraint(credit.position)
        return Topic(credit.pass_name, place)

    def _constraints(self, composer: Composer) -> Iterator[tuple[Topic, str]]:
        """Each whose own form is new, or that of a term within it."""
        problem, credits = self.problem, self._credits
        for name, work in self.chronicle.work.items():
            if self._counts(name) and BY_NAME[name].worth >= PROPAGATION:
                for number, position, _, new in work.own.values():
                    credit = _Credit(BY_NAME[name].worth, name, position)
                    credits.update({number: max(credit, credits.get(number, credit))} if new else {})
        inner = {variable: node.number for variable, node in composer.lookups.items()}

        def credit_of(node: Node) -> _Credit | None:
            below = [inner.get(variable_of(ref), -1) for ref in (*node.args, node.result)]
            return credits.get(node.number) or max((credits[n] for n in below if n in credits), default=None)

        for variable, definition in composer.nested.items():
            if found := credit_of(definition.node):
                credits[definition.node.number], inner[variable] = found, definition.node.number
                term, is_apart = composer.term(definition.ref), variable in composer.distinct
                if not is_apart and term.text not in composer.helpers and restricts(problem, definition):
                    yield self._topic(found), syntax.membership(term, problem.domains[definition.ref]).text
        defining = {each.node for each in composer.nested.values()} | set(composer.lookups.values())
        objective = problem.model.solve.objective
        goal = problem.ref_of(objective) if objective in problem.sources else TRUE
        for node in sorted(problem.live(), key=lambda each: each.position):
            is_idle = all(v in composer.named and v not in self._busy for v in map(variable_of, node.args))
            if node not in defining and not is_idle and (found := credit_of(node)):
                is_bound = found.worth == BOUND and node.result == TRUE and goal in node.args
                text = composer.unexpanded(node) if is_bound and isinstance(node, Sum) else ""
                yield self._topic(found), text or constraint_text(composer, node)

    def _domains(self, composer: Composer) -> Iterator[tuple[Topic, str]]:
        narrowers = {
            each: name
            for name, work in self.chronicle.work.items()
            if self._counts(name)
            for each in work.domains
        }
        for variable, name in composer.names.items():
            if pass_name := narrowers.get(variable):
                topic = Topic(pass_name, self._sources.declaration_of(variable, name), root_of(name))
                if BY_NAME[pass_name].advice.subject == "solve":
                    topic = Topic(pass_name, self._sources.of_solve)
                domain = self.problem.domains[self.problem.ref_of(variable)]
                if topic.variable == "" or BY_NAME[pass_name].advice.subject == "domains":
                    yield topic, fact_text(name, variable.type == "bool", domain)

    @cached_property
    def composer(self) -> Composer:
        return Composer(self.problem, self._vocabulary, "fznopt_best_" if self._is_lossy else "fznopt_")

    @cached_property
    def additions(self) -> dict[Topic, Addition]:
        if self.problem.unsatisfiable:
            return {}
        composer = self.composer
        texts: dict[Topic, list[str]] = {}
        for topic, text in (*self._constraints(composer), *self._domains(composer)):
            if not _ORDERS_OWN_VALUES.fullmatch(text):
                texts.setdefault(topic, []).append(text)
        return {topic: found for topic, own in texts.items() if (found := addition_of(composer, own))}
