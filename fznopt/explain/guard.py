"""Makes advice for one instance step aside when MiniZinc is given other data."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence

from fznopt.explain.wording import NAME
from fznopt.mzn.instance import Datum
from fznopt.mzn.tokens import all_words
from fznopt.mzn.vocabulary import Vocabulary

_MESSAGE = "fznopt: the advice for one instance steps aside, since it was written for other values of"
_PIECE = re.compile(r"(?:\\.|.){1,4000}")


def _in_pieces(literal: str) -> str:
    """MiniZinc takes quadratic time to read one long string."""
    pieces = _PIECE.findall(literal[1:-1])
    return 'concat(["' + '",\n        "'.join(pieces) + '"])' if len(pieces) > 1 else literal


def _positions(vocabulary: Vocabulary) -> dict[str, str]:
    """For each member of an enum that other data may lack. Even a branch not taken is type-checked."""
    text = vocabulary.text
    enums = [item for item in text.of_kind("enum") if item.file in text.model_files] if text else []
    spelt = {word for item in enums for word in all_words(item.value)}
    return {
        label: f"to_enum({enum}, {number})"
        for enum, labels in vocabulary.labels.items()
        for number, label in enumerate(labels, 1)
        if not spelt.issuperset(re.findall(NAME, label))
    }


class Guard:
    """It takes finished MiniZinc. Without data it leaves that as it is."""

    def __init__(self, vocabulary: Vocabulary, data: Sequence[Datum] = ()) -> None:
        self._data = data
        self._name = "fznopt_same_data"
        while self._name in vocabulary.names:  # as in earlier advice
            self._name += "_too"
        self._positions = _positions(vocabulary)
        labels = "|".join(map(re.escape, sorted(self._positions, key=len, reverse=True)))
        # Neither a field, nor a call, nor a part of a quoted name.
        self._member = re.compile(rf"(?<!\w)(?<![^.]\.)(?:{labels})(?![\w(])|'[^']*'")

    def around(self, expression: str, otherwise: str = "") -> str:
        """With other data MiniZinc does not evaluate it, but takes `otherwise`, which is true by default."""
        if not self._data:
            return expression
        if self._positions:
            expression = self._member.sub(lambda match: self._positions.get(match[0], match[0]), expression)
        return f"if {self._name} then {expression}{f' else {otherwise}' * bool(otherwise)} endif"

    def definition(self) -> Iterator[str]:
        """The lines that compare the data, and tell the user of a difference."""
        if not self._data:
            return
        yield from ("", "% Whether the data are those of the instance.")
        yield f"bool: {self._name} = let {{ string: fznopt_others = concat(["
        for name, shown, value in self._data:
            said = json.dumps(f" {name}", ensure_ascii=False)
            yield f'    if {shown} = {_in_pieces(value)} then "" else {said} endif,'
        yield ']) } in if fznopt_others = "" then true else'
        yield f'    trace("{_MESSAGE}:" ++ fznopt_others ++ "\\n", false)'
        yield "endif;"
