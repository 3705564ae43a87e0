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
from fznopt.kinds.resources import CumulativeRecord, DisjunctiveRecord
from fznopt.kinds.sums import MemberRecord, SumRecord
from fznopt.kinds.tables import RegularRecord, TableRecord
from fznopt.terms.nodes import Node

RECORDS: Final[list[Record[Any]]] = [
    SumRecord(),
    MemberRecord(),
    JunctionRecord(),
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


def record_of(node: Node) -> Record[Any]:
    return _BY_KIND[type(node)]
