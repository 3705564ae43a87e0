"""The problem: variables with domains, classes of equal variables, and the nodes over them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn, TypeVar, cast

from fznopt.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fznopt.terms.domains import BOOLEAN, Domain, intersect
from fznopt.terms.integer_range import IntegerRange
from fznopt.terms.journal import Extent, Journal
from fznopt.terms.nodes import (
    FALSE,
    INTACT,
    REWRITTEN,
    SIMPLIFIED,
    TRUE,
    Element,
    Lex,
    Member,
    Node,
    Opaque,
    Refs,
    Relation,
    Stored,
    Sum,
)
from fznopt.terms.sources import Sources

N = TypeVar("N", bound=Node)


class Unsatisfiable(Exception):
    """The problem has no solution."""


class Problem:
    """Every change goes through these methods, so that the journal has it and normalising looks at it.

    A rule starts a `step`, and then makes its changes.
    A node that changes its kind is replaced. Whoever holds it for that long asks for the `current` one.
    """

    def __init__(self, model: Model, largest_integer: int) -> None:
        self.model = model
        self.domains: list[Domain] = [(0, 0), (1, 1)]  # by reference; valid for representatives
        self.range = IntegerRange(largest_integer, self.domains)
        self.rep: list[int] = [FALSE, TRUE]  # by reference; a fixed variable's is the constant
        self.nodes: list[Node] = []  # by number, also the removed ones
        self.users: list[list[Node]] = [[]]  # by variable; may hold nodes that have moved on
        self.sources = Sources()
        self.named: list[Variable] = []  # the model's variables whose declarations must stay
        self.pinned_refs: list[int] = []
        # The bool2int and bool_not constraints that became merges, with their positions.
        self.links: list[tuple[int, Constraint]] = []
        self.new_sets: list[Variable] = []
        self.set_literals: dict[Variable, dict[int, int]] = {}  # of the sets that are decomposed, by value
        self.retired: set[Variable] = set()  # the floats and sets that no node uses any more
        self.unsatisfiable = False
        self.least_cost: int | None = None  # by the relaxation; a cost is the objective, or its negation
        self.pending: list[Node] = []  # the nodes to normalise
        self.narrowed: dict[int, None] = {}  # variables whose users need another look
        self.changes = 0
        self.journal = Journal(self.nodes)
        self.visits: list[Node] = []  # the nodes that normalising has looked at, in order
        self._live: list[Node] | None = None
        self._live_by_kind: dict[type[Node], list[Node]] = {}  # valid with `_live`
        self._kinds: set[type[Node]] = set()  # all that any node has had
        self._set_prefix = "X_FZNOPT_SET_"
        self._constants = {0: FALSE, 1: TRUE}
        # By variable. A class is a chain that starts at its representative and ends with 0.
        self._next_member = [0]
        self._other_members = [0]  # how many follow a representative

    def new_variable(self, domain: Domain) -> int:
        if domain[0] == domain[-1]:
            return self.constant(domain[0])
        return self._allocate(domain)

    def _allocate(self, domain: Domain) -> int:
        ref = len(self.rep)
        if self.journal.is_on:
            self.journal.note_variable(ref, domain)
        self.rep.append(ref)
        self.rep.append(ref + 1)
        self.domains.append(domain)
        self.domains.append(domain)
        self.users.append([])
        self._next_member.append(0)
        self._other_members.append(0)
        return ref

    def new_literal(self) -> int:
        return self._allocate(BOOLEAN)

    def new_set(self, universe: Domain) -> Variable:
        if not self.new_sets:
            names = [each.name for each in self.model.variables] + [each.name for each in self.model.arrays]
            while any(name.startswith(self._set_prefix) for name in names):
                self._set_prefix += "_"
        name, marks = f"{self._set_prefix}{len(self.new_sets) + 1}_", ("var_is_introduced", "is_defined_var")
        self.new_sets.append(Variable(name, "set", IntSet(universe), marks))
        return self.new_sets[-1]

    def retire(self, variables: list[Variable]) -> None:
        self.retired.update(variables)

    def constant(self, value: int) -> int:
        ref = self._constants.get(value)
        if ref is None:
            ref = self._constants[value] = self._allocate((value, value))
        return ref

    def variable_count(self) -> int:
        return len(self.users)

    def constant_variables(self) -> list[int]:
        return [ref >> 1 for ref in self._constants.values()]

    def ref_of(self, expr: Expr) -> int:
        """The current reference of one of the model's int or bool variables, or of a constant."""
        return self.rep[self.sources[expr]] if type(expr) is Variable else self.constant(int(expr))

    def representatives(self, refs: Refs) -> Refs:
        rep = self.rep
        for ref in refs:
            if rep[ref] != ref:
                stored: list[Stored] = rep
                return tuple(stored[each] for each in refs)
        return refs

    def is_fixed(self, ref: int) -> bool:
        domain = self.domains[ref]
        return domain[0] == domain[-1]

    def pinned(self) -> set[int]:
        """The variables (`ref >> 1`) whose values matter outside the nodes: outputs, search, objective."""
        rep = self.rep
        return {rep[ref] >> 1 for ref in self.pinned_refs}

    def live(self) -> list[Node]:
        """The nodes, in a list that later changes leave alone. The caller must leave it alone too."""
        if self._live is None:
            self._live = [node for node in self.nodes if node.alive]
            self._live_by_kind.clear()
        return self._live

    def live_of(self, kind: type[N]) -> list[N]:
        """As `live`, for one kind or family."""
        wanted = [each for each in self._kinds if issubclass(each, kind)]
        if not wanted:
            return []
        nodes = self.live()
        if kind not in self._live_by_kind:
            first, others = wanted[0], wanted[1:]
            self._live_by_kind[kind] = [
                node for node in nodes if type(node) is first or (others and type(node) in others)
            ]
        return cast(list[N], self._live_by_kind[kind])

    def current(self, node: Node) -> Node:
        """The node itself, or the one that has taken its place."""
        return node if node.alive else self.nodes[node.number]

    def users_of(self, variable: int) -> list[Node]:
        """With repeats, and with nodes that are removed or no longer use it."""
        return [self.current(node) for node in self.users[variable]]

    def members_of(self, variable: int) -> list[int]:
        """A representative, and the variables that have been merged into it."""
        members = [variable]
        while self._next_member[members[-1]]:
            members.append(self._next_member[members[-1]])
        return members

    def step(self, rule: str, read: Sequence[Node] = (), count: int = 1) -> None:
        """The changes from here on are this rule's. It rests on `read`, and on the nodes that it changes."""
        if self.journal.is_on:
            self.journal.begin_step(rule, read, False)
        self.count(rule, count)

    def global_step(self, rule: str, count: int = 1) -> None:
        """Likewise for a rule that rests on propagation, or on what no constraint says."""
        if self.journal.is_on:
            self.journal.begin_step(rule, (), True)
        self.count(rule, count)

    def count(self, rule: str, count: int = 1) -> None:
        """For the report, where a step does not know its count in advance."""
        if count:
            self.journal.counts[rule] += count

    def record_shared(self, term: Node, extent: Extent, users: list[Node]) -> None:
        if self.journal.is_on:
            self.journal.note_shared(self.journal.shared_part(term, extent, users))

    def give_up(self) -> None:
        """For whoever catches Unsatisfiable."""
        self.unsatisfiable = True
        self.global_step("contradiction found", count=0)
        if self.journal.is_on:
            self.journal.note_contradiction()
        self.journal.end_step()

    def _contradict(self) -> NoReturn:
        if self.journal.is_on:
            self.journal.note_contradiction()
        raise Unsatisfiable

    def restrict(self, ref: int, allowed: Domain) -> None:
        ref = self.rep[ref]
        old = self.domains[ref]
        new = intersect(old, allowed)
        if new == old:
            return
        if not new:
            self._contradict()
        if self.journal.is_on:
            self.journal.note_narrowing(ref, new)
        self.changes += 1
        self.narrowed[ref >> 1] = None
        if new[0] == new[-1]:
            self._redirect(ref, self.constant(new[0]))
        else:
            self.domains[ref] = self.domains[ref ^ 1] = new

    def assume(self, literal: int) -> None:
        self.restrict(literal, (1, 1))

    def merge(self, first: int, second: int) -> None:
        rep, domains = self.rep, self.domains
        first, second = rep[first], rep[second]
        if first == second:
            return
        if first == second ^ 1:
            self._contradict()
        if domains[first] != domains[second]:
            self.restrict(first, domains[second])
            self.restrict(second, domains[rep[first]])
            first, second = rep[first], rep[second]
            if first == second:
                return
        if self._weight(first) < self._weight(second):
            first, second = second, first
        if self.journal.is_on:
            self.journal.note_merge(first, second)
        self.changes += 1
        kept, gone, others = first >> 1, second >> 1, self._other_members
        self._next_member[self._redirect(second, first)] = self._next_member[kept]
        self._next_member[kept] = gone
        others[kept] = others[kept] + others[gone] + 1
        moved = self.users[gone]
        for node in moved:
            self.revisit(self.current(node))
        self.users[kept].extend(moved)
        if gone in self.narrowed:
            self.narrowed[kept] = None
        moved.clear()

    def _weight(self, ref: int) -> int:
        others = self._other_members[ref >> 1]
        return len(self.users[ref >> 1]) + (others + 1 if others else 0)

    def _redirect(self, ref: int, target: int) -> int:
        """Point the whole class of the representative `ref` at `target`, and return its last variable."""
        rep, member = self.rep, ref >> 1
        while True:
            new = target ^ rep[2 * member] ^ ref
            rep[2 * member], rep[2 * member + 1] = new, new ^ 1
            if not self._next_member[member]:
                return member
            member = self._next_member[member]

    def revisit(self, node: Node) -> None:
        if not node.queued:
            node.queued = True
            self.pending.append(node)

    def register(self, node: Node) -> None:
        users, rep = self.users, self.rep
        for ref in node.args:
            users[rep[ref] >> 1].append(node)
        if node.result > TRUE:
            users[rep[node.result] >> 1].append(node)
        self.revisit(node)

    def enter(self, node: Node, position: int) -> None:
        """Give the node its number. It must then be registered."""
        node.position = position
        node.number = len(self.nodes)
        self.nodes.append(node)
        self._kinds.add(type(node))
        self._live = None

    def with_result(self, node: N, domain: Domain) -> N:
        """Give a new variable to a node that is not yet in the problem."""
        node.result = self.new_variable(domain)
        return node

    def add(self, node: Node, position: int, is_implied: bool = False) -> Node:
        self.enter(node, position)
        if self.journal.is_on:
            self.journal.note_addition(node)
        node.cause, node.implied = self.journal.stage, is_implied
        self.changes += 1
        self.register(node)
        return node

    def rely_on(self, node: Node) -> None:
        """Keep it, even if it was added as implied."""
        node.implied = False

    def _before_change(self, node: Node) -> None:
        if self.journal.is_on:
            self.journal.note_coming_change(node)

    def remove(self, node: Node) -> None:
        self._before_change(node)
        node.alive = False
        self._live = None
        self.changes += 1

    def replace(self, old: Node, new: Node) -> None:
        """Put an equivalent node over the same variables in the old one's place."""
        self._before_change(old)
        new.half = old.half and new.result != TRUE
        new.origin, new.state, new.position, new.implied = old.origin, old.state, old.position, old.implied
        new.number, new.queued = old.number, old.queued
        old.alive = False
        self.nodes[old.number] = new
        self._kinds.add(type(new))
        self._live = None
        self.simplified(new)
        self.revisit(new)

    # Restating is for the normal form: the node keeps its meaning, and gains no variable.

    def restate_args(self, node: Node, args: Refs) -> None:
        if args is not node.args:
            self._before_change(node)
            node.args = args

    def restate_result(self, node: Node, result: int) -> None:
        """A half-reified node becomes a plain one by the result TRUE, and may not be given FALSE."""
        self._before_change(node)
        node.result, node.half = result, node.half and result > TRUE

    def restate_sum(
        self, node: Sum, relation: Relation, args: Refs, coefficients: tuple[int, ...], rhs: int
    ) -> None:
        self._before_change(node)
        node.relation, node.args, node.coefficients, node.rhs = relation, args, coefficients, rhs

    def restate_values(self, node: Member, values: Domain) -> None:
        self._before_change(node)
        node.values = values

    def restate_strictness(self, node: Lex, is_strict: bool) -> None:
        self._before_change(node)
        node.is_strict = is_strict

    def simplified(self, node: Node) -> None:
        """Note that a restated node is now better than its origin."""
        if node.state == INTACT:
            node.state = SIMPLIFIED
        node.cause = self.journal.stage
        self.changes += 1

    # After a rewrite, the node's origin means something else.

    def rewrite_args(self, node: Node, args: Refs) -> None:
        self._before_change(node)
        node.args = args
        self._rewritten(node)

    def rewrite_sum(
        self, node: Sum, terms: list[tuple[int, int]], rhs: int, relation: Relation | None = None
    ) -> None:
        args, coefficients = tuple([ref for ref, _ in terms]), tuple([a for _, a in terms])
        self.restate_sum(node, relation or node.relation, args, coefficients, rhs)
        self._rewritten(node)

    def rewrite_element(self, node: Element, index: int, items: Refs) -> None:
        """To one with a single index that starts at 1."""
        self._before_change(node)
        node.args, node.ranges = (index, *items), ((1, len(items)),)
        self._rewritten(node)

    def rewrite_call(self, node: Opaque, call: Constraint) -> None:
        """To one with the same int and bool variables."""
        self._before_change(node)
        node.call = node.origin = call
        self._rewritten(node)

    def reify_fully(self, node: Node, result: int) -> None:
        self._before_change(node)
        node.result, node.half = result, False
        self._rewritten(node)

    def _rewritten(self, node: Node) -> None:
        node.state = REWRITTEN
        node.cause = self.journal.stage
        self.changes += 1
        self.register(node)
