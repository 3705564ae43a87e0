"""What a record holds.

Start-up counts, so a record imports a back end's code only for the type checker, or inside a method.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Final, Generic, Literal, NamedTuple, TypeVar

from fznopt.flatzinc.model import Constraint, Expr
from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed
from fznopt.kinds.references import Arguments, Shape
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Node
from fznopt.terms.store import Store

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer
    from fznopt.sat.encodings.sizes import Estimator
    from fznopt.sat.encodings.variables import Variables

N = TypeVar("N", bound=Node)

BackEnd = Literal["SAT", "CP-SAT"]
SAT: Final = "SAT"
CP_SAT: Final = "CP-SAT"


class Hook(NamedTuple):
    """How solvers take a global whole. A library offers that by defining the predicate of the hook's name."""

    kind: type[Node]
    signature: str  # B is an array of Booleans. Any numbers at the end are the first indices of the arrays.
    names: str  # the solvers' own, without their prefixes
    order: tuple[int, ...] = ()  # of the arguments under those names, if it is another


class Record(Generic[N]):
    """All that is known of one kind of node, or of a few that differ little."""

    kinds: ClassVar[tuple[type[Node], ...]] = ()
    back_ends: ClassVar[tuple[BackEnd, ...]] = ()  # those that take it whole

    def shapes(self) -> dict[str, Shape]:
        """By its FlatZinc names, without a solver's prefix. A condition's also serve with _reif and _imp."""
        return {}

    def hooks(self) -> dict[str, Hook]:
        """Needed only if a pass is to introduce it."""
        return {}

    def spelt(self, node: N, items: Arguments, result: Expr) -> Constraint:
        """In FlatZinc that the evaluator reads, with `items` for its arguments. A condition has no result."""
        return Constraint(f"int_{type(node).__name__.lower()}", (*items, result))

    def printed(self, node: N, domains: list[Domain]) -> Printed:
        """In MiniZinc, without its result."""
        raise NotImplementedError

    def propagate(self, node: N, store: Store) -> None:
        """Narrow the domains of its variables, and charge any great effort to `store.work`."""

    def is_whole_in(self, back_end: BackEnd, node: N, domains: list[Domain]) -> bool:
        """If not, the back end gets its parts."""
        return back_end in self.back_ends

    def decompose(self, node: N, parts: Parts) -> None:
        """Add simpler nodes with the same solutions. They may be decomposed in their turn."""
        raise NotImplementedError

    def state(self, node: N, model: Writer) -> None:
        """Write it for CP-SAT."""
        raise NotImplementedError

    def encode(self, node: N, sat: Variables, ways: int) -> None:
        """Write its clauses. `ways` are the directions that are relied on, as in `terms/polarity.py`."""
        raise NotImplementedError

    def clauses(self, node: N, sizes: Estimator, ways: int) -> int:
        """About how many `encode` writes."""
        return 2 * sizes.widths((*node.args, node.result))
