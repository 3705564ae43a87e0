"""Generated FlatZinc for cost.py: a realistic mix of any size, and the hard shapes.

Each model has a planted solution, so that no run ends early on a contradiction.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from math import isqrt
from pathlib import Path
from random import Random
from typing import NamedTuple

_INTRODUCED = " ::var_is_introduced :: is_defined_var"
_BLOCK_WIDTH = 12
_BLOCK_NAMES = 100  # numbers kept for the variables of one block


def _name(number: int) -> str:
    return f"X_INTRODUCED_{number}_"


def _names(numbers: Iterable[int]) -> str:
    return f"[{','.join(map(_name, numbers))}]"


def _variable(domain: str, number: int, notes: str = "") -> str:
    return f"var {domain}: {_name(number)}{notes};\n"


def _output(numbers: Sequence[int]) -> str:
    return (
        f"array [1..{len(numbers)}] of var int: x:: output_array([1..{len(numbers)}]) = {_names(numbers)};\n"
    )


def _decisions(domain: str, count: int) -> Iterator[str]:
    yield from (_variable(domain, number) for number in range(count))
    yield _output(range(count))


def _constraint(predicate: str, *args: object, defines: int | None = None) -> str:
    note = "" if defines is None else f":: defines_var({_name(defines)})"
    return f"constraint {predicate}({','.join(map(str, args)).replace(' ', '')}){note};\n"


def _block(index: int) -> tuple[list[str], list[str]]:
    """The declarations and constraints of one day of a roster-like model, tied to the day before."""
    rng = Random(index)
    first = index * _BLOCK_NAMES
    cells = range(first, first + _BLOCK_WIDTH)
    declarations = [_variable("1..20", cell) for cell in cells]
    constraints = [_constraint("all_different_int", _names(cells[:6]))]

    def planted(cell: int) -> int:
        return cell % _BLOCK_NAMES + 4

    def define(domain: str, predicate: str, *args: object) -> int:
        number = first + len(declarations)
        declarations.append(_variable(domain, number, _INTRODUCED))
        constraints.append(_constraint(predicate, *args, _name(number), defines=number))
        return number

    near = [*cells, *(cell - _BLOCK_NAMES for cell in cells if index)]
    for _ in range(4):
        a, b, c = rng.sample(near, 3)
        gap = planted(a) - planted(b) + rng.randint(0, 2)
        before = define("bool", "int_lin_le_reif", [1, -1], _names((a, b)), gap)
        equal = define("bool", "int_eq_reif", _name(c), rng.randint(1, 20))
        constraints.append(_constraint("bool_clause", _names((before,)), _names((equal,))))
        constraints.append(_constraint("int_lin_ne", [1, -1], _names((a, c)), planted(a) - planted(c) + 1))
    flags = [
        define("0..1", "bool2int", _name(define("bool", "int_eq_reif", _name(cell), 5))) for cell in cells
    ]
    for start in (0, 3, 6):
        constraints.append(_constraint("int_lin_le", [1] * 6, _names(flags[start : start + 6]), 2))
        window = cells[start : start + 5]
        constraints.append(_constraint("int_lin_eq", [1] * 5, _names(window), sum(map(planted, window))))
    terms = (
        define("1..400", "int_times", *map(_name, rng.sample(near, 2))),
        define("1..20", "int_max", *map(_name, rng.sample(near, 2))),
        define("1..50", "array_int_element", _name(rng.choice(cells)), rng.choices(range(1, 51), k=20)),
    )
    constraints.append(_constraint("int_lin_le", [1, 3, 2], _names(terms), 380))
    return declarations, constraints


def mix(size: int) -> Iterator[str]:
    """About `size` bytes."""
    blocks = written = 0
    yield "predicate all_different_int(array [int] of var int: x);\n"
    while written < size:
        declarations, constraints = _block(blocks)
        yield from declarations
        written += sum(map(len, declarations + constraints)) + _BLOCK_WIDTH * len(
            _name(blocks * _BLOCK_NAMES)
        )
        blocks += 1
    yield _output([index * _BLOCK_NAMES + cell for index in range(blocks) for cell in range(_BLOCK_WIDTH)])
    for index in range(blocks):
        yield from _block(index)[1]


def _long_sum(terms: int) -> Iterator[str]:
    yield from _decisions("0..9", terms)
    weights = Random(0).choices(range(1, 10), k=terms)
    yield _constraint("int_lin_eq", weights, "x", 4 * sum(weights))


def _overlapping_sums(sums: int) -> Iterator[str]:
    """Any two have terms in common, as each takes more than half of the variables."""
    rng = Random(0)
    yield from _decisions("0..9", 60)
    for _ in range(sums):
        yield _constraint(
            "int_lin_le", [1] * 31, _names(sorted(rng.sample(range(60), 31))), rng.randint(100, 200)
        )


def _chain(length: int) -> Iterator[str]:
    """A running total, declared as a compiler would: link i is variable `length + i`."""
    yield from (_variable("0..1", number) for number in range(length + 1))
    yield from (_variable(f"0..{i + 1}", length + i, _INTRODUCED) for i in range(1, length + 1))
    yield _output(range(length + 1))
    for i in range(1, length + 1):
        terms = _names((length + i - 1, i - 1, length + i))
        yield _constraint("int_lin_eq", [1, 1, -1], terms, 0, defines=length + i)
    yield _constraint("int_le", _name(2 * length), length // 2)


def _clique(pairs: int) -> Iterator[str]:
    members = (1 + isqrt(1 + 8 * pairs)) // 2
    yield from _decisions(f"1..{members}", members)
    for pair in combinations(range(members), 2):
        yield _constraint("int_lin_ne", [1, -1], _names(pair), 0)


def _hub(users: int) -> Iterator[str]:
    yield from _decisions("0..1000", users + 1)
    for number in range(1, users + 1):
        predicate = "int_lin_le" if number % 2 else "int_lin_ne"
        yield _constraint(predicate, [1, -1], _names((0, number)), -(number % 100))


def _wide_domains(values: int) -> Iterator[str]:
    count = 2000
    yield from _decisions(f"1..{values}", count)
    for number in range(0, count, 4):
        a, b, c, d = range(number, number + 4)
        yield _constraint("int_lin_eq", [1, 1, -1], _names((a, b, c)), 0)
        yield _constraint("int_lin_le", [1, -1], _names((a, b)), -1)
        yield _constraint("int_max", _name(b), _name(c), _name(d))
        yield _constraint("int_ne", _name(a), values // 3)
        yield _constraint("all_different_int", _names((a, b, c)))


def _knapsack(items: int) -> Iterator[str]:
    rng = Random(0)
    weights, values = (rng.choices(range(1, 1000), k=items) for _ in range(2))
    yield from (_variable("0..1", number) for number in range(items))
    yield _variable(f"0..{sum(values)}", items, _INTRODUCED)
    yield _output(range(items))
    yield _constraint("int_lin_le", weights, "x", sum(weights) // 3)
    yield _constraint("int_lin_eq", [*values, -1], _names(range(items + 1)), 0, defines=items)
    yield f"solve :: int_search(x,input_order,indomain_max,complete) maximize {_name(items)};\n"


def _interchangeable(count: int) -> Iterator[str]:
    yield from _decisions("0..9", count)
    yield _constraint("int_lin_eq", [1] * count, "x", 4 * count)


def _rising(count: int) -> Iterator[str]:
    yield from (_variable(f"1..{2 * count}", number, ":: output_var") for number in range(count))
    for number in range(1, count):
        yield _constraint("int_lin_le", [1, -1], _names((number - 1, number)), -1)


class Shape(NamedTuple):
    title: str  # with a place for the size
    size: int
    items: Callable[[int], Iterator[str]]


SHAPES = (
    Shape("one sum of {:,} terms", 100_000, _long_sum),
    Shape("{:,} sums that all overlap", 2_000, _overlapping_sums),
    Shape("a chain of {:,} definitions", 100_000, _chain),
    # 500 variables. Counting pairs makes a tenth of the size a tenth of the file.
    Shape("a clique of {:,} disequalities", 500 * 499 // 2, _clique),
    Shape("a variable in {:,} constraints", 100_000, _hub),
    Shape("domains of {:,} values", 1_000_000_000, _wide_domains),
    Shape("a knapsack of {:,} items", 10_000, _knapsack),
    Shape("{:,} interchangeable variables", 10_000, _interchangeable),
    Shape("a chain of {:,} inequalities", 10_000, _rising),
)


def write_model(items: Iterable[str], path: Path) -> Path:
    with path.open("w", encoding="utf-8") as stream:
        last = ""
        for last in items:
            stream.write(last)
        stream.write("" if last.startswith("solve") else "solve satisfy;\n")
    return path
