"""Bounds shaving (SACBounds): a bound that fails under propagation is cut off.

Trying both values of a literal also shows the literals that are fixed either way or equal to it.
The pass starts with a small credit and earns more by succeeding, so it is cheap where it is useless.
"""

from __future__ import annotations

from fznopt.optimiser.context import Context
from fznopt.optimiser.normalise.settling import settle
from fznopt.optimiser.passes.base import PRUNING, Advice, Pass
from fznopt.optimiser.propagate.engine import commit, model_work, propagate, propagate_root
from fznopt.terms import domains as dom
from fznopt.terms.domains import BOOLEAN, Domain
from fznopt.terms.nodes import Heavy
from fznopt.terms.problem import Problem
from fznopt.terms.refs import negation, unsigned
from fznopt.terms.store import Store


class _Shaver:
    def __init__(self, problem: Problem, context: Context, with_heavy: bool) -> None:
        self.problem = problem
        self.context = context
        self.store = Store(problem, with_heavy)
        size = model_work(problem.live())
        self.credit = (min(50_000, 5000 + 40 * size) + size // 3) * context.effort
        self.ceiling = (2_000_000 + size) * context.effort - context.spent["shave"]
        self.limit = min(self.credit, self.ceiling)
        self.earned = 0
        self.last_cost = 0
        self.equal: list[tuple[int, int]] = []

    def exhausted(self) -> bool:
        return self.store.work > self.limit or self.context.out_of_time()

    def probe(self, ref: int, part: Domain) -> list[int] | None:
        """The literals that hold if `ref` lies in `part`, or None if it cannot."""
        store = self.store
        mark, before = len(store.trail), store.work
        store.update(ref, part)
        survived = propagate(store, self.limit)
        self.last_cost = store.work - before
        domains = store.domains
        literals = [negation(ref ^ domains[ref][0]) for ref, old in store.trail[mark:] if old == BOOLEAN]
        store.undo(mark)
        # A wider variable may have passed through 0..1.
        return [ref for ref in literals if domains[ref] == BOOLEAN] if survived else None

    def learn(self, ref: int, domain: Domain) -> None:
        # A sliver off a wide domain earns little.
        size = dom.size(self.store.domains[ref])
        cut = size - dom.size(domain)
        self.earned += self.credit * cut // size
        # In a large model one probe can cost more than the whole credit, and must still pay for the next.
        earned = max(self.credit, 4 * self.last_cost) * cut // size
        self.limit = min(self.limit + earned, 3 * self.store.work // 2 + self.credit, self.ceiling)
        self.store.update(ref, domain)
        propagate_root(self.store, self.limit + self.credit)

    def shave_literal(self, ref: int) -> bool:
        if_true = self.probe(ref, (1, 1))
        if if_true is None:
            self.learn(ref, (0, 0))
            return True
        if_false = self.probe(ref, (0, 0))
        if if_false is None:
            self.learn(ref, (1, 1))
            return True
        others = set(if_false)
        self.equal += [(ref, literal) for literal in if_true[1:] if negation(literal) in others]
        common = [literal for literal in if_true if literal in others]
        for literal in common:
            self.learn(literal, dom.at_least(self.store.domains[literal], 1))
        return bool(common)

    def shave_bounds(self, ref: int) -> bool:
        domains = self.store.domains
        before = domains[ref]
        for cut, keep, end, sign in ((dom.at_most, dom.at_least, 0, 1), (dom.at_least, dom.at_most, -1, -1)):
            width = 0  # doubles while whole slices fail
            while domains[ref][0] != domains[ref][-1] and not self.exhausted():
                edge = domains[ref][end] + sign * width
                rest = keep(domains[ref], edge + sign)
                if rest and self.probe(ref, cut(domains[ref], edge)) is None:
                    self.learn(ref, rest)
                    width = 2 * width + 1
                elif width:
                    width //= 4
                else:
                    break
        return domains[ref] != before

    def shave(self, ref: int) -> bool:
        domain = self.store.domains[ref]
        if domain == BOOLEAN:
            return self.shave_literal(ref)
        return domain[0] != domain[-1] and self.problem.range.covers(domain) and self.shave_bounds(ref)

    def sweep(self, refs: list[int]) -> bool:
        found = False
        for place, ref in enumerate(refs):
            if self.exhausted():
                return False
            if self.shave(ref):
                found = True
                # In an ordered run of variables, a success further on settles all those in between.
                stride = 4
                while (
                    place + stride < len(refs) and not self.exhausted() and self.shave(refs[place + stride])
                ):
                    stride *= 2
        return found


def _hand_over(shaver: _Shaver, problem: Problem) -> None:
    shaver.context.spent["shave"] += shaver.store.work
    # A few slivers prune nothing, and can still send a search that looks at domain sizes another way.
    if shaver.equal or 4 * shaver.earned >= shaver.credit:
        commit(shaver.store, problem)
    for first, second in shaver.equal:
        if problem.rep[first] != problem.rep[second]:
            problem.global_step("equal literals merged")
            problem.merge(first, second)


def _shave_decisions(shaver: _Shaver, problem: Problem, first: list[int]) -> dict[int, None]:
    decisions = dict.fromkeys([unsigned(problem.rep[ref]) for ref in first + problem.pinned_refs])
    while shaver.sweep(list(decisions)):
        pass
    return decisions


def run(problem: Problem, context: Context) -> None:
    shaver = _Shaver(problem, context, with_heavy=False)
    decisions = _shave_decisions(shaver, problem, [])
    if not shaver.exhausted():
        used = dict.fromkeys([unsigned(ref) for node in problem.live() for ref in node.args])
        refs = [ref for ref in used if ref not in decisions]
        while shaver.sweep(refs):
            refs = list(decisions | used)
    _hand_over(shaver, problem)
    # These propagators cost far more, so they have a turn of their own and cannot starve the others.
    if problem.live_of(Heavy):
        settle(problem)
        shaver, objective = _Shaver(problem, context, with_heavy=True), problem.model.solve.objective
        _shave_decisions(shaver, problem, [problem.ref_of(objective)] if objective in problem.sources else [])
        _hand_over(shaver, problem)


PASS = Pass(
    "shave",
    "cut off bounds that fail under propagation (SACBounds)",
    run,
    "narrow",
    level=2,
    worth=PRUNING,
    advice=Advice(
        "{these} {are} declared with bounds that fail as soon as they are tried",
        "Declare the narrower domain. The solver finds these only by search.",
        "domains",
    ),
)
