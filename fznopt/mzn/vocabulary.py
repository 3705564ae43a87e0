"""The model's enums, index sets and parameters, as MiniZinc evaluates them for this instance."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from fznopt.mzn.includes import included_name
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.probe import answers_to
from fznopt.mzn.tree import Expr, apply, call, name, number
from fznopt.mzn.writer import is_writable
from fznopt.terms.domains import INFINITY, UNBOUNDED
from fznopt.toolchain.registered import run_driver

_LONGEST_TABLE = 20_000
_ENUM2INT = "show(enum2int(1))"
_ENDLESS = re.compile(r"(?<=[-[ ])infinity(?=[],])")


class Axis(NamedTuple):
    """One index of an array."""

    values: range
    set: Expr  # the index set, in the model's words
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
        self.includes = {included_name(item.tree) for item in text.of_kind("include")} if text else set()
        self.has_enum2int = False  # then MiniZinc warns of an enum's value that stands for a number
        self.tables: dict[str, dict[tuple[int, ...], int]] = {}
        self.types: dict[Item, dict[str, Any]] = {}  # as MiniZinc reports them
        if text:
            self._learn(text)

    def _learn(self, text: ModelText) -> None:
        shop = text.shop
        listed = run_driver("--solver", shop.choice(), "--model-types-only", *shop.arguments).stdout
        by_name = json.loads(listed)["var_types"]["vars"]
        types = self.types = {item: by_name.get(item.name.strip("'"), {}) for item in text.items}
        questions = [(item, each) for item in text.items for each in _questions(text, item, types[item])]
        asked = [question for _, question in questions] + [_ENUM2INT] * bool(text.of_kind("enum"))
        said, answers = answers_to(text, asked), dict[Item, list[Any]]()
        self.has_enum2int = _ENUM2INT in said
        for item, question in questions:
            answer = _ENDLESS.sub(str(INFINITY), said.get(question, "null"))
            answers.setdefault(item, []).append(json.loads(answer))
        for item, (values, *ends) in answers.items():
            if None not in (values, *ends):
                self._note(text, item, types[item], values, [range(low, high + 1) for low, high in ends])

    def _note(
        self, text: ModelText, item: Item, type: dict[str, Any], values: Any, ranges: list[range]
    ) -> None:
        if item.kind == "enum":
            self.labels[item.name] = values
            self.names.update(values)
            return
        self.axes[item.name] = [
            Axis(span, _index_set(text, item, place, len(ranges)), "" if enum == "int" else enum)
            for place, (span, enum) in enumerate(zip(ranges, type.get("dims", ())))
        ]
        if not text.is_variable(item):
            self.tables[item.name] = dict(zip(product(*ranges), values))
            return
        self.enum_of[item.name] = type.get("enum_type", "")
        if values:
            self.declared[item.name] = values[0], values[1]

    def lists(self) -> Iterator[tuple[Expr, tuple[int, ...]]]:
        """The arrays of parameters and their rows, each as an expression whose indices count from 1."""
        for word, table in self.tables.items():
            axes, array = self.axes[word], name(word)
            is_list = len(axes) == 1 and axes[0].values.start == 1 and not axes[0].enum
            yield array if is_list else call("array1d", array), tuple(table.values())
            for row in axes[0].values if len(axes) == 2 and table else ():
                cells = apply("access", array, number(row), Expr("literal", (), ".."))
                yield call("array1d", cells), tuple(table[row, column] for column in axes[1].values)

    def member(self, enum: str, value: int) -> Expr:
        """Or the number, if the enum has no such member."""
        labels = self.labels.get(enum, [])
        is_member = 0 < value <= len(labels)
        return Expr("member", (name(enum), number(value)), labels[value - 1]) if is_member else number(value)


def index_set_function(place: int, count: int) -> str:
    return "index_set" if count == 1 else f"index_set_{place + 1}of{count}"


def _index_set(text: ModelText, item: Item, place: int, count: int) -> Expr:
    declared = item.index_sets[place] if len(item.index_sets) == count else name("_")
    if is_writable(declared) and {"int", "_", "type"}.isdisjoint(text.with_aliases(declared)):
        return declared
    return call(index_set_function(place, count), name(item.name))


def _questions(text: ModelText, item: Item, type: dict[str, Any]) -> Iterator[str]:
    """Each gives JSON: first its values, and then the ends of each index set."""
    word, count = item.name, type.get("dim", 0)
    is_plain = type.get("type") == "int" and not {"set", "optional", "enum_type"} & type.keys()
    if item.kind == "enum":
        yield f"showJSON([showDzn(fznopt_each) | fznopt_each in {word}])"
        return
    if text.is_variable(item) and count <= 6:
        if not is_plain or not item.domain or item.value or "type" in text.with_aliases(item.domain):
            yield '"[]"'
        elif item.domain == name("int"):
            yield f'"{list(UNBOUNDED)}"'
        else:
            yield f"fznopt_ends({item.text_of(item.domain)})"
    elif is_plain and 1 <= count <= 2 and item in text.model_declarations:
        listed = f"[fznopt_each | fznopt_each in {word}]"
        yield f'if length({word}) <= {_LONGEST_TABLE} then show({listed}) else "[]" endif'
    else:
        return
    yield from (f"fznopt_ends({index_set_function(place, count)}({word}))" for place in range(count))
