"""The records."""

from __future__ import annotations

from typing import Any, Final

from fznopt.kinds.arithmetic import DivisionRecord, PowRecord, TimesRecord
from fznopt.kinds.bin_packing import BinPackingRecord
from fznopt.kinds.boxes import BoxesRecord
from fznopt.kinds.calls import OpaqueRecord
from fznopt.kinds.connectives import JunctionRecord, XorRecord
from fznopt.kinds.counting import AllDifferentRecord, CardinalityRecord, CountRecord
from fznopt.kinds.element import ElementRecord
from fznopt.kinds.extrema import AbsRecord, ExtremumRecord
from fznopt.kinds.lex import LexRecord
from fznopt.kinds.permutations import CircuitRecord, InverseRecord
from fznopt.kinds.record import Record
from fznopt.kinds.references import Shape
from fznopt.kinds.resources import CumulativeRecord, DisjunctiveRecord
from fznopt.kinds.sums import MemberRecord, SumRecord
from fznopt.kinds.tables import RegularRecord, TableRecord
from fznopt.terms.nodes import Condition, Node

SUMS: Final = SumRecord()
JUNCTIONS: Final = JunctionRecord()
RECORDS: Final[list[Record[Any]]] = [
    SUMS,
    JUNCTIONS,
    MemberRecord(),
    XorRecord(),
    TimesRecord(),
    DivisionRecord(),
    PowRecord(),
    ExtremumRecord(),
    AbsRecord(),
    ElementRecord(),
    CountRecord(),
    AllDifferentRecord(),
    LexRecord(),
    CardinalityRecord(),
    TableRecord(),
    RegularRecord(),
    CumulativeRecord(),
    DisjunctiveRecord(),
    BoxesRecord(),
    BinPackingRecord(),
    CircuitRecord(),
    InverseRecord(),
    OpaqueRecord(),
]
_BY_KIND: Final = {kind: record for record in RECORDS for kind in record.kinds}
HOOKS: Final = {name: hook for record in RECORDS for name, hook in record.hooks().items()}


class Reading:
    """What a predicate's name says."""

    def __init__(self, record: Record[Any], shape: Shape, is_half: bool) -> None:
        self.kind = record.kinds[0]
        self.shape = shape
        self.is_half = is_half


# Any other predicate passes through untouched.
READINGS: Final = {
    name + suffix: Reading(record, shape, suffix == "_imp")
    for record in RECORDS
    for name, shape in record.shapes().items()
    for suffix in (["", "_reif", "_imp"] if issubclass(record.kinds[0], Condition) else [""])
}


def names_of(*families: type[Node]) -> frozenset[str]:
    return frozenset([name for name, reading in READINGS.items() if issubclass(reading.kind, families)])


def record_of(node: Node) -> Record[Any]:
    return _BY_KIND[type(node)]
