"""The model's enums, index sets and parameters, as MiniZinc evaluates them for this instance."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.tokens import words_of
from fznopt.terms.domains import UNBOUNDED
from fznopt.toolchain.registered import run_driver

_LONGEST_TABLE = 20_000
_REPORT = re.compile(r"^fznopt-value (\d+) (.*)$", re.MULTILINE)
_PROBE = """
test fznopt_tell(int: number, string: text) = trace("fznopt-value \\(number) " ++ text ++ "\\n", true);
function string: fznopt_ends(set of int: s) = if s = {} then "[1, 0]" else show([min(s), max(s)]) endif;
"""


class Axis(NamedTuple):
    """One index of an array."""

    values: range
    text: str  # the index set, in the model's words
    enum: str = ""


class Vocabulary:
    """Without a model it is empty."""

    def __init__(self, text: ModelText | None = None) -> None:
        self.text = text
        self.labels: dict[str, list[str]] = {}  # by enum
        self.axes: dict[str, list[Axis]] = {}  # by the name of a variable or of an array of them
        self.enum_of: dict[str, str] = {}  # likewise
        self.declared: dict[str, tuple[int, int]] = {}  # the bounds of an integer variable, likewise
        self.names = {item.name for item in text.items} if text else set()
        self.callables = {item.name for item in text.of_kind("callable")} if text else set()
        self.includes = (
            {item.text_of(item.tokens[1:])[1:-1] for item in text.of_kind("include")} if text else set()
        )
        self.tables: dict[str, dict[tuple[int, ...], int]] = {}
        if text:
            self._learn(text)

    def _learn(self, text: ModelText) -> None:
        shop = text.shop
        listed = run_driver("--solver", shop.choice(), "--model-types-only", *shop.arguments).stdout
        types = json.loads(listed)["var_types"]["vars"]
        questions = [
            (item, q) for item in text.items for q in _questions(item, types.get(item.name.strip("'"), {}))
        ]
        probe = "".join(f"constraint fznopt_tell({n}, {q});\n" for n, (_, q) in enumerate(questions))
        bare = [item.removal() for item in text.of_kind("constraint", "solve", "output")]
        quiet = "-c", "--output-fzn-to-stdout", "--no-output-ozn"
        said = run_driver("--solver", shop.choice(), *quiet, *text.copy(bare, _PROBE + probe)).stderr
        answers: dict[Item, list[Any]] = {}
        for number, answer in _REPORT.findall(said):
            answers.setdefault(questions[int(number)][0], []).append(json.loads(answer))
        for item, (values, *ends) in answers.items():
            self._note(
                item,
                types.get(item.name.strip("'"), {}),
                values,
                [range(low, high + 1) for low, high in ends],
            )

    def _note(self, item: Item, type: dict[str, Any], values: Any, ranges: list[range]) -> None:
        if item.kind == "enum":
            self.labels[item.name] = values
            self.names.update(values)
        elif item.is_variable:
            self.enum_of[item.name] = type.get("enum_type", "")
            self.axes[item.name] = [
                Axis(span, _index_set(item, place, len(ranges)), "" if enum == "int" else enum)
                for place, (span, enum) in enumerate(zip(ranges, type.get("dims", ())))
            ]
            if values:
                self.declared[item.name] = values[0], values[1]
        else:
            self.tables[item.name] = dict(zip(product(*ranges), values))
            self.axes[item.name] = [
                Axis(span, "", "" if enum == "int" else enum) for span, enum in zip(ranges, type["dims"])
            ]

    def lists(self) -> Iterator[tuple[str, list[int]]]:
        """The arrays of parameters and their rows, each as an expression whose indices count from 1."""
        for name, table in self.tables.items():
            axes, values = self.axes[name], list(table.values())
            is_list = len(axes) == 1 and axes[0].values.start == 1 and not axes[0].enum
            yield name if is_list else f"array1d({name})", values
            for row in axes[0].values if len(axes) == 2 and table else ():
                cells = [table[row, column] for column in axes[1].values]
                yield f"array1d({name}[{self.label(axes[0].enum, row)},..])", cells

    def label(self, enum: str, value: int) -> str:
        labels = self.labels.get(enum, [])
        return labels[value - 1] if 0 < value <= len(labels) else str(value)


def _asked_index_set(name: str, place: int, count: int) -> str:
    return f"index_set({name})" if count == 1 else f"index_set_{place + 1}of{count}({name})"


def _index_set(item: Item, place: int, count: int) -> str:
    declared = item.index_sets[place] if len(item.index_sets) == count else ()
    if not declared or {"int", "_", "$"} & set(words_of(declared)):
        return _asked_index_set(item.name, place, count)
    return " ".join(item.text_of(declared).split())


def _questions(item: Item, type: dict[str, Any]) -> Iterator[str]:
    """Each gives JSON: first its values, and then the ends of each index set."""
    name, count = item.name, type.get("dim", 0)
    is_plain = type.get("type") == "int" and not {"set", "optional", "enum_type"} & type.keys()
    if item.kind == "enum":
        yield f"showJSON([showDzn(fznopt_each) | fznopt_each in {name}])"
        return
    if item.is_variable and count <= 6:
        if not is_plain or not item.domain or item.has_value:
            yield '"[]"'
        elif words_of(item.domain) == ["int"]:
            yield f'"{list(UNBOUNDED)}"'
        else:
            yield f"fznopt_ends({item.text_of(item.domain)})"
    elif item.kind == "declaration" and is_plain and 1 <= count <= 2:
        listed = f"[fznopt_each | fznopt_each in {name}]"
        yield f'if length({name}) <= {_LONGEST_TABLE} then show({listed}) else "[]" endif'
    else:
        return
    yield from (f"fznopt_ends({_asked_index_set(name, place, count)})" for place in range(count))
