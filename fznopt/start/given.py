"""The values that a run starts from: how a model marks them, and how their changes read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fznopt.start.shapes import Shape
from fznopt.system.plurals import counted

# Calls that reach the FlatZinc, to say of each given value whether it has changed and what it is now.
CHANGED, PART, FLOAT_PART = "fznopt_changed", "fznopt_part", "fznopt_part_float"
_DECLARATIONS = f"""predicate {CHANGED}(int: number, int: key, var int: flag);
predicate {PART}(int: number, $$K: key, var $$E: part);
predicate {FLOAT_PART}(int: number, int: key, var float: part);
"""
_OCCURS = 1  # the key of an optional value's second part


class Given(NamedTuple):
    """One value. A member of an enum is its place, and an absent one is None."""

    name: str
    written: str  # the variable, as a model can write it
    shape: Shape
    value: float | frozenset[int] | None

    def _literal(self, value: Any, is_shown: bool) -> str:
        if isinstance(value, frozenset):
            return "{" + ",".join(self._literal(each, is_shown) for each in sorted(value)) + "}"
        if value is None:
            return "<>"
        if self.shape.enum:
            return self.shape.members[value - 1] if is_shown else f"to_enum({self.shape.enum},{value})"
        return str(bool(value)).lower() if self.shape.type == "bool" else str(value)

    def marks(self, number: int, with_all_parts: bool) -> Iterator[str]:
        variable, shape = self.written, self.shape
        is_same = f"{variable} = {self._literal(self.value, False)}"
        if shape.type == "float":  # no MIP solver can compare an unbounded one
            is_same = f"if has_bounds({variable}) then {is_same} else true endif"
        yield f"{CHANGED}({number},0,bool2int(not ({is_same})))"
        part = f"deopt({variable})" if shape.is_optional else variable
        if shape.is_set and with_all_parts:
            yield f"forall (k in ub({part})) ({PART}({number},k,bool2int(k in {part})))"
        elif with_all_parts or self.is_integer:
            part = f"bool2int({part})" if shape.type == "bool" else part
            yield f"{FLOAT_PART if shape.type == 'float' else PART}({number},0,{part})"
        if shape.is_optional and with_all_parts and not shape.is_set:
            yield f"{PART}({number},{_OCCURS},bool2int(occurs({variable})))"

    @property
    def is_integer(self) -> bool:
        """A plain one, such as a time."""
        return type(self.value) is int and not (self.shape.enum or self.shape.is_optional)

    def change_to(self, parts: Mapping[int, Any]) -> str:
        members = frozenset(key for key, is_in in parts.items() if is_in)
        now = members if self.shape.is_set else parts.get(0) if parts.get(_OCCURS, 1) else None
        return f"{self.name}: {self._literal(self.value, True)} -> {self._literal(now, True)}"


class Start(NamedTuple):
    path: str
    values: Sequence[Given]
    stays_close: bool

    def marks(self) -> str:
        """A model that goes beside the user's. A lone variable gets its parts, as it may be the objective."""
        marks = (
            each.marks(n, self.stays_close or "[" not in each.name) for n, each in enumerate(self.values)
        )
        return _DECLARATIONS + "".join(f"constraint {mark};\n" for some in marks for mark in some)

    def summary(self, count: int, changes: Sequence[str]) -> str:
        kept = f"{count - len(changes)} of the {counted(count, 'value')} in {self.path}"
        if self.stays_close:
            return "\n  ".join([f"the solution keeps {kept}" + ", and changes:" * bool(changes), *changes])
        return f"the first solution keeps {kept}"
