"""Running propagators to a fixed point, and handing what they found back to the problem."""

from __future__ import annotations

from typing import Final

from fznopt.kinds.catalogue import JUNCTIONS, SUMS, record_of
from fznopt.terms import domains as dom
from fznopt.terms.nodes import Heavy, Junction, Node, Opaque, Sum
from fznopt.terms.problem import Problem, Unsatisfiable
from fznopt.terms.refs import unsigned
from fznopt.terms.store import Conflict, Store

RUN_COST: Final = 4  # the work of starting a propagator, in arguments scanned


def _run(store: Store, node: Node) -> None:
    """The commonest kinds are spared the look-up. A heavy one counts its own work."""
    cost = RUN_COST + len(node.args)
    store.work += cost
    if isinstance(node, Sum):
        SUMS.propagate(node, store)
    elif isinstance(node, Junction):
        JUNCTIONS.propagate(node, store)
    else:
        is_heavy = isinstance(node, (Heavy, Opaque))
        store.work -= cost * is_heavy
        if store.with_heavy or not is_heavy:
            record_of(node).propagate(node, store)


def propagate(store: Store, limit: int) -> bool:
    """Run until nothing changes or `store.work` passes `limit`. False on a conflict."""
    try:
        while store.work <= limit and (node := store.take()) is not None:
            _run(store, node)
    except Conflict:
        return False
    finally:
        store.clear_queues()
    return True


def propagate_root(store: Store, limit: int) -> None:
    if not propagate(store, limit):
        raise Unsatisfiable


def commit(store: Store, problem: Problem) -> None:
    """Narrow the problem's domains to the store's, as far as declarations can say so."""
    for ref in dict.fromkeys([unsigned(ref) for ref, _ in store.trail]):
        old, new = problem.domains[ref], store.domains[ref]
        if not problem.range.can_write(old, new):
            low = new[0] if abs(new[0]) <= problem.range.largest else old[0]
            high = new[-1] if abs(new[-1]) <= problem.range.largest else old[-1]
            new = dom.intersect(old, (low, high))
        # One bound on an unbounded variable would cost a constraint of its own.
        if new != old and new[0] > -dom.INFINITY and new[-1] < dom.INFINITY:
            problem.global_step("variables fixed" if new[0] == new[-1] else "domains narrowed")
            problem.restrict(ref, new)


def model_work(nodes: list[Node]) -> int:
    """The work of running every propagator once: the yardstick for budgets."""
    return sum(RUN_COST + len(node.args) for node in nodes)


def propagated(problem: Problem, effort: int) -> Store:
    """The domains after propagating every node, within a budget. Raises Unsatisfiable."""
    nodes = problem.live()
    store = Store(problem)
    store.schedule(nodes)
    propagate_root(store, (50_000 + 3 * model_work(nodes)) * effort)
    return store
