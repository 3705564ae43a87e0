"""Makes advice for one instance step aside when MiniZinc is given other data."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence

from fznopt.mzn.instance import Datum
from fznopt.mzn.tree import Expr, call, mapped, names_in
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.mzn.writer import text_of

_MESSAGE = "fznopt: the advice for one instance steps aside, since it was written for other values of"
_PIECE = re.compile(r"(?:\\.|.){1,4000}")


def _in_pieces(literal: str) -> str:
    """MiniZinc takes quadratic time to read one long string."""
    pieces = _PIECE.findall(literal[1:-1])
    return 'concat(["' + '",\n        "'.join(pieces) + '"])' if len(pieces) > 1 else literal


class Guard:
    """It knows the data of each instance that was studied. Without data it leaves the advice as it is."""

    def __init__(self, vocabulary: Vocabulary, data: Sequence[Datum] = ()) -> None:
        self.instances = [data] if data else []
        self._name = "fznopt_same_data"
        while self._name in vocabulary.names:  # as in earlier advice
            self._name += "_too"
        text = vocabulary.text
        enums = [item for item in text.of_kind("enum") if item.file in text.model_files] if text else []
        self._lasting = names_in(*(item.value for item in enums if item.value))

    def _for_any_data(self, expr: Expr) -> Expr:
        """Other data may lack a member of an enum, and even a branch not taken is type-checked."""
        return call("to_enum", *expr.args) if expr.op == "member" and expr.word not in self._lasting else expr

    def around(self, expr: Expr, instances: int, otherwise: str = "") -> str:
        """Beyond the first so many instances, MiniZinc takes `otherwise`, which is true by default."""
        if not self.instances:
            return text_of(expr)
        tests = " \\/ ".join([self._name, *(f'{self._name}_{n} = ""' for n in range(2, instances + 1))])
        text = text_of(mapped(expr, self._for_any_data))
        return f"if {tests} then {text}{f' else {otherwise}' * bool(otherwise)} endif"

    def definition(self) -> Iterator[str]:
        """The lines that compare the data, and tell the user of a difference."""
        names = [f"{self._name}_{n + 1}" for n in range(len(self.instances))]
        for own, data in zip(names, self.instances):
            yield from (
                "",
                "% The parameters that differ from those of an instance.",
                f"string: {own} = concat([",
            )
            for name, shown, value in data:
                said = json.dumps(f" {name}", ensure_ascii=False)
                yield f'    if {shown} = {_in_pieces(value)} then "" else {said} endif,'
            yield "]);"
        if names:
            others = "".join(f'elseif {own} = "" then false ' for own in names[1:])
            yield f'bool: {self._name} = if {names[0]} = "" then true {others}else'
            yield f'    trace("{_MESSAGE}:" ++ {names[0]} ++ "\\n", false)'
            yield "endif;"
