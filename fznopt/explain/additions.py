"""The advice that can be added to a model: the optimised problem's new constraints, in the model's names.

The passes run with every named variable kept, as if it were printed. So each constraint that they leave
holds in every solution of the model, and so does any choice among those constraints.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from fznopt.explain import syntax
from fznopt.explain.changes import Chronicle
from fznopt.explain.composer import Composer, Helper, sayable_names
from fznopt.explain.enums import with_enums
from fznopt.explain.loops import under_loops
from fznopt.explain.names import reference, root_of
from fznopt.explain.places import Place, SourceMap
from fznopt.flatzinc.model import Model, Variable
from fznopt.mzn.tree import Expr, apply, number, walk
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.mzn.writer import text_of
from fznopt.optimiser.definitions import restricts
from fznopt.optimiser.passes.base import BOUND, PROPAGATION, Pass
from fznopt.optimiser.passes.catalogue import BY_NAME
from fznopt.optimiser.pipeline import optimise_problem
from fznopt.optimiser.targets.target import Target
from fznopt.options import Options
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import TRUE, Node, Sum
from fznopt.terms.problem import Problem
from fznopt.terms.refs import variable_of

_GLOBALS = {
    *("alldifferent", "lex_less", "lex_lesseq", "global_cardinality", "global_cardinality_closed", "table"),
    *("cumulative", "disjunctive", "disjunctive_strict", "diffn", "circuit", "subcircuit", "regular"),
    *("bin_packing_load", "inverse", "count", "value_precede"),
    *("increasing", "decreasing", "strictly_increasing", "strictly_decreasing"),
}
# Nobody reads a longer part, and it has only this instance's numbers. A bound may be worth more.
_WIDEST_PART, _WIDEST_BOUND = 4000, 20_000
_AND = "/\\"
_MOST_CONSTRAINTS = 5000  # of one part, before they go under loops


class Topic(NamedTuple):
    """What one finding is about."""

    name: str  # of the pass or the check
    place: Place | None
    variable: str = ""  # the declaration, for a finding on domains


class Addition(NamedTuple):
    constraints: list[Expr]
    helpers: dict[str, Helper]
    includes: list[str]

    def as_one_line(self) -> str:
        """Items that need nothing else."""
        items = [f"constraint {text_of(each)};" for each in self.constraints]
        if self.helpers:
            declared = [f"{each.declaration};" for each in self.helpers.values()]
            declared += [
                f"constraint {text_of(e.definition)};" for e in self.helpers.values() if e.definition
            ]
            items = [
                f"constraint let {{ {' '.join(declared)} }} in {text_of(apply(_AND, *self.constraints))};"
            ]
        return " ".join(items + [f'include "{name}";' for name in self.includes])


def _family(predicate: str) -> str:
    """The same for a global and for the predicates that the library turns it into."""
    return re.sub(r"^fzn_|_(?:int|bool|eq|fn)$|_", "", predicate)


def _globals_in(exprs: Sequence[Expr], helpers: dict[str, Helper]) -> set[str]:
    whole = walk(*exprs, *(each.definition for each in helpers.values() if each.definition))
    return {each.word for each in whole if each.op == "call"} & _GLOBALS


def as_addition(exprs: list[Expr], helpers: dict[str, Helper], vocabulary: Vocabulary) -> Addition | None:
    """None if the model has given a global's name to a predicate of its own."""
    called = _globals_in(exprs, helpers)
    if not exprs or {*map(_family, called)} & {*map(_family, vocabulary.callables)}:
        return None
    files = {f"{name}.mzn" for name in called if "globals.mzn" not in vocabulary.includes}
    return Addition(exprs, helpers, sorted(files - vocabulary.includes))


def addition_of(composer: Composer, given: Sequence[Expr], widest: int = _WIDEST_PART) -> Addition | None:
    """Of those that can be said, and that say something."""

    def counts(expr: Expr) -> bool:
        definitions = filter(None, (each.definition for each in composer.helpers_of([expr]).values()))
        return syntax.is_sayable(expr, *definitions) and not syntax.is_tautology(expr)

    vocabulary = composer.vocabulary
    exprs = list(filter(counts, dict.fromkeys(given))) if len(given) <= _MOST_CONSTRAINTS else []
    helpers = {
        word: each._replace(definition=each.definition and with_enums(each.definition, vocabulary))
        for word, each in composer.helpers_of(exprs).items()
    }
    looped = [with_enums(each, vocabulary) for each in under_loops(exprs, vocabulary)]
    addition = as_addition(looped, helpers, vocabulary)
    return addition if addition and len(addition.as_one_line()) <= widest else None


def _fact(name: str, is_boolean: bool, domain: Domain) -> Expr:
    variable = reference(name)
    if domain[0] != domain[-1]:
        return syntax.membership(variable, domain)
    if is_boolean:
        return variable if domain[0] else apply("not", variable)
    return apply("=", variable, number(domain[0]))


def _orders_own_values(expr: Expr) -> bool:
    """Values that one variable alone tells apart are no symmetry that a modeller would want to hear of."""
    return expr.op == "<=" and all(e.op == "=" and e.args[0] == expr.args[0].args[0] for e in expr.args)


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
        self.names: dict[Variable, str] = {}
        self.problem, self.report = optimise_problem(model, options, target, listen=self._keep_names)
        self._credits: dict[int, _Credit] = {}  # by a node's number

    def _keep_names(self, problem: Problem) -> None:
        self.names = sayable_names(problem, self._vocabulary)
        problem.pinned_refs += [problem.sources[each] for each in self.names]
        self._busy = {variable_of(ref) for node in problem.live() for ref in (*node.args, node.result)}
        self.chronicle.follow(problem)

    @cached_property
    def passes(self) -> dict[str, Pass]:
        """Those that have done something that a modeller could."""
        applied = [
            BY_NAME[name] for name in self.chronicle.work if name in BY_NAME and self.report.has_applied(name)
        ]
        return {each.name: each for each in applied if each.advice and each.loses_solutions == self._is_lossy}

    def _topic(self, credit: _Credit) -> Topic:
        is_general = BY_NAME[credit.pass_name].subject == "solve"
        place = self._sources.of_solve if is_general else self._sources.of_constraint(credit.position)
        return Topic(credit.pass_name, place)

    def _constraints(self, composer: Composer) -> Iterator[tuple[Topic, Expr]]:
        """Each whose own form is new, or that of a term within it."""
        problem, credits = self.problem, self._credits
        for name, work in self.chronicle.work.items():
            if name in self.passes and BY_NAME[name].worth >= PROPAGATION:
                for key, position, _, new in work.own.values():
                    credit = _Credit(BY_NAME[name].worth, name, position)
                    credits.update({key: max(credit, credits.get(key, credit))} if new else {})
        inner = {variable: node.number for variable, node in composer.lookups.items()}

        def credit_of(node: Node) -> _Credit | None:
            below = [inner.get(variable_of(ref), -1) for ref in (*node.args, node.result)]
            return credits.get(node.number) or max((credits[n] for n in below if n in credits), default=None)

        for variable, definition in composer.nested.items():
            if found := credit_of(definition.node):
                credits[definition.node.number], inner[variable] = found, definition.node.number
                if variable not in composer.distinct and restricts(problem, definition):
                    term = composer.term(definition.ref)
                    if term.op != "name":  # a helper's declaration says it
                        yield self._topic(found), syntax.membership(term, problem.domains[definition.ref])
        defining = {each.node for each in composer.nested.values()} | set(composer.lookups.values())
        objective = problem.model.solve.objective
        goal = problem.ref_of(objective) if objective in problem.sources else TRUE
        for node in sorted(problem.live(), key=lambda each: each.position):
            is_idle = all(v in composer.named and v not in self._busy for v in map(variable_of, node.args))
            if node not in defining and not is_idle and (found := credit_of(node)):
                is_bound = found.worth == BOUND and node.result == TRUE and goal in node.args
                whole = composer.unexpanded(node) if is_bound and isinstance(node, Sum) else None
                yield self._topic(found), whole or composer.constraint(node)

    def _domains(self, composer: Composer) -> Iterator[tuple[Topic, Expr]]:
        narrowers = {
            each: name
            for name, work in self.chronicle.work.items()
            if name in self.passes
            for each in work.domains
        }
        for variable, name in composer.names.items():
            if pass_name := narrowers.get(variable):
                topic = Topic(pass_name, self._sources.declaration_of(variable, name), root_of(name))
                if BY_NAME[pass_name].subject == "solve":
                    topic = Topic(pass_name, self._sources.of_solve)
                domain = self.problem.domains[self.problem.ref_of(variable)]
                if topic.variable == "" or BY_NAME[pass_name].subject == "domains":
                    yield topic, _fact(name, variable.type == "bool", domain)

    @cached_property
    def composer(self) -> Composer:
        return Composer(self.problem, self._vocabulary, self.names, "fznopt_" + "best_" * self._is_lossy)

    @cached_property
    def additions(self) -> dict[Topic, Addition]:
        if self.problem.unsatisfiable or not self.passes:
            return {}
        exprs: dict[Topic, list[Expr]] = {}
        for topic, expr in (*self._constraints(self.composer), *self._domains(self.composer)):
            exprs.setdefault(topic, []).extend([expr] * (not _orders_own_values(expr)))
        widths = {
            topic: _WIDEST_BOUND if BY_NAME[topic.name].worth == BOUND else _WIDEST_PART for topic in exprs
        }
        return {
            topic: found
            for topic, own in exprs.items()
            if (found := addition_of(self.composer, own, widths[topic]))
        }
