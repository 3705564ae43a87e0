"""What a record holds."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Final, Generic, Literal, TypeVar

from fznopt.kinds.parts import Parts
from fznopt.kinds.printing import Printed
from fznopt.terms.domains import Domain
from fznopt.terms.nodes import Node

if TYPE_CHECKING:
    from fznopt.cp_sat.writer import Writer

N = TypeVar("N", bound=Node)

BackEnd = Literal["SAT", "CP-SAT"]
SAT: Final = "SAT"
CP_SAT: Final = "CP-SAT"


class Record(Generic[N]):
    """All that is known of one kind of node, or of a few that differ little."""

    kinds: ClassVar[tuple[type[Node], ...]] = ()
    back_ends: ClassVar[tuple[BackEnd, ...]] = ()  # those that take it whole

    def printed(self, node: N, domains: list[Domain]) -> Printed:
        """Without its result."""
        raise NotImplementedError

    def is_whole_in(self, back_end: BackEnd, node: N, domains: list[Domain]) -> bool:
        """If not, the back end gets its parts."""
        return back_end in self.back_ends

    def decompose(self, node: N, parts: Parts) -> None:
        """Add simpler nodes with the same solutions. They may be decomposed in their turn."""
        raise NotImplementedError

    def state(self, node: N, model: Writer) -> None:
        """Write it for CP-SAT."""
        raise NotImplementedError
