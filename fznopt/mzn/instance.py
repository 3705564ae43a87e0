"""What tells one instance of a model from another, as MiniZinc expressions with their values for this one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fznopt.errors import FznoptError
from fznopt.mzn.items import Item, ModelText
from fznopt.mzn.probe import answers_to
from fznopt.mzn.tree import names_in, walk
from fznopt.mzn.vocabulary import Vocabulary, index_set_function

_DRAWS = (
    *("bernoulli", "binomial", "cauchy", "chisquared", "discrete_distribution", "exponential"),
    *("fdistribution", "gamma", "lognormal", "normal", "poisson", "tdistribution", "uniform", "weibull"),
)
_GROWTH = 10  # a value that is so many times as long as its definition is computed, not listed
_SHORT = 200  # characters


class Datum(NamedTuple):
    name: str
    shown: str  # a string expression
    value: str  # a string literal


class UnknownInstance(FznoptError):
    """Says why the instance could not be recognised again."""


def _draws_at_random(vocabulary: Vocabulary, text: ModelText, data: str) -> bool:
    draws = set(_DRAWS) - vocabulary.callables
    pieces = [
        item.value if item.kind == "solve" else item.tree for item in text.items if item.kind != "output"
    ]
    called = {each.word for each in walk(*filter(None, pieces)) if each.op == "call"}
    return bool(draws & called) or any(re.search(rf"\b{name}\s*\(", data) for name in draws if name in data)


def _shown(value: str, type: dict[str, Any], is_variable: bool, depth: int = 1) -> str:
    """`show` alone leaves out index sets, and the last digit of a float."""
    if count := type.get("dim"):
        each = f"fznopt_e{depth}"
        cell = _shown(each, type | {"dim": 0}, is_variable, depth + 1)
        sets = [f'show({index_set_function(place, count)}({value})) ++ ":"' for place in range(count)]
        if cell == f"show({each})":  # shorter and quicker than a loop
            return " ++ ".join([*sets, f"show(array1d({value}))"])
        return " ++ ".join([*sets, f'join(",", [{cell} | {each} in {value}])'])
    if fields := type.get("field_types"):
        named = fields.items() if isinstance(fields, dict) else enumerate(fields, 1)
        return ' ++ ";" ++ '.join(_shown(f"{value}.{key}", own, is_variable, depth) for key, own in named)
    if is_variable:
        return f'if is_fixed({value}) then {_shown(f"fix({value})", type, False)} else "_" endif'
    is_float = type.get("type") == "float" and not type.get("set") and not type.get("optional")
    return f"format(0, 17, {value})" if is_float else f"show({value})"


def _inputs(text: ModelText, data: str, with_open_variables: bool) -> Iterator[Item]:
    """The parameters, and the variables that get values from the data."""
    assigned = {item.name for item in text.of_kind("assignment")}
    for item in text.model_declarations:
        if "output_only" in names_in(*item.tree.args[1:]) or "ann" in names_in(item.type):
            continue
        if not text.is_variable(item) or "any" in names_in(item.type):
            yield item
        elif not item.value:
            name = re.escape(item.name.strip("'"))
            if with_open_variables or item.name in assigned or re.search(rf"""\b{name}['"]?\s*[=:]""", data):
                yield item


def data_of(vocabulary: Vocabulary, with_open_variables: bool) -> list[Datum]:
    """`with_open_variables` adds those to which this instance gives no value, though another could."""
    if (text := vocabulary.text) is None:
        return []
    data = text.data()
    if _draws_at_random(vocabulary, text, data):
        raise UnknownInstance("the model draws random data")
    # Earlier advice may be among the files, and need not be there later.
    items = [item for item in _inputs(text, data, with_open_variables) if not item.name.startswith("fznopt_")]
    wanted = {item.name: _shown(item.name, vocabulary.types[item], text.is_variable(item)) for item in items}
    if "symmetry_breaking_constraint" in names_in(*(item.tree for item in text.items)):
        wanted["mzn_ignore_symmetry_breaking_constraints"] = (
            "show(mzn_check_ignore_symmetry_breaking_constraints())"
        )
    found = _evaluated(text, wanted)
    # MiniZinc reports some types wrongly, such as an array of arrays.
    found |= _evaluated(text, {name: f"show({name})" for name in wanted if name not in found})
    if missing := [name for name in wanted if name not in found]:
        raise UnknownInstance(f"MiniZinc cannot show `{missing[0]}`")
    for item in items:
        # The other data determine such a table, and it can be far larger than they are.
        is_long = len(found[item.name].value) > _SHORT + _GROWTH * len(item.text_of(item.value))
        if item.value and item.file in text.model_files and is_long:
            del found[item.name]
    return list(found.values())


def _evaluated(text: ModelText, wanted: dict[str, str]) -> dict[str, Datum]:
    questions = {name: f"show({shown})" for name, shown in wanted.items()}  # this quotes it as a literal
    said = answers_to(text, list(questions.values())) if wanted else {}
    return {name: Datum(name, wanted[name], said[each]) for name, each in questions.items() if each in said}
