"""Running propagators to a fixed point, and handing what they found back to the problem."""

from __future__ import annotations

from collections.abc import Callable

from fznopt.propagate import conditions, functions, scopes
from fznopt.propagate.store import Conflict, Store
from fznopt.terms import domains as dom
from fznopt.terms import nodes as kinds
from fznopt.terms.nodes import Node
from fznopt.terms.problem import Problem, Unsatisfiable

_PROPAGATORS: dict[int, Callable[[Store, Node], None]] = {
    kinds.LE: conditions.propagate_sum,
    kinds.EQ: conditions.propagate_sum,
    kinds.NE: conditions.propagate_sum,
    kinds.OR: conditions.propagate_junction,
    kinds.AND: conditions.propagate_junction,
    kinds.XOR: conditions.propagate_parity,
    kinds.IN: conditions.propagate_membership,
    kinds.TIMES: functions.propagate_product,
    kinds.DIV: functions.propagate_partial,
    kinds.MOD: functions.propagate_partial,
    kinds.POW: functions.propagate_partial,
    kinds.ABS: functions.propagate_absolute,
    kinds.MIN: functions.propagate_extremum,
    kinds.MAX: functions.propagate_extremum,
    kinds.ELEMENT: functions.propagate_element,
    kinds.COUNT: scopes.propagate_count,
    kinds.ALLDIFFERENT: scopes.propagate_alldifferent,
    kinds.LEX: scopes.propagate_lex,
    kinds.CARDINALITY: scopes.propagate_cardinality,
    kinds.TABLE: scopes.propagate_table,
}
RUN_COST = 4  # the work of starting a propagator, in arguments scanned


def propagate(store: Store, limit: int) -> bool:
    """Run until nothing changes or `store.work` passes `limit`. False on a conflict."""
    short, long, propagators = store.short, store.long, _PROPAGATORS
    try:
        while (short or long) and store.work <= limit:
            node = (short or long).popleft()
            node.queued = False
            run = propagators.get(node.kind)
            if run is not None:
                store.work += RUN_COST + len(node.args)
                run(store, node)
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
    for ref in dict.fromkeys([ref & ~1 for ref, _ in store.trail]):
        old, new = problem.domains[ref], store.domains[ref]
        if not dom.can_write(old, new):
            low = new[0] if abs(new[0]) <= dom.LIMIT else old[0]
            high = new[-1] if abs(new[-1]) <= dom.LIMIT else old[-1]
            new = dom.intersect(old, (low, high))
        # One bound on an unbounded variable would cost a constraint of its own.
        if new != old and new[0] > -dom.INFINITY and new[-1] < dom.INFINITY:
            problem.rules["variables fixed" if new[0] == new[-1] else "domains narrowed"] += 1
            problem.restrict(ref, new)


def model_work(nodes: list[Node]) -> int:
    """The work of running every propagator once: the yardstick for budgets."""
    return RUN_COST * len(nodes) + sum([len(node.args) for node in nodes])


def propagated(problem: Problem, effort: int) -> Store:
    """The domains after propagating every node, within a budget. Raises Unsatisfiable."""
    nodes = problem.live()
    store = Store(problem)
    store.schedule(nodes)
    propagate_root(store, (50_000 + 3 * model_work(nodes)) * effort)
    return store
