"""Write the data files of the models in mzn_models/. The same seed gives the same files."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

MODELS = Path(__file__).resolve().parent.parent / "mzn_models"

Value = int | set[int] | Sequence["Value"]
Data = dict[str, Value]
Cell = tuple[int, int]

STATIONS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5))  # at most p of any q cars in a row


def dzn(value: Value) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, set):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    if isinstance(value[0], Sequence):
        return "[|\n  " + " |\n  ".join(dzn(row)[1:-1] for row in value) + " |]"
    return "[" + ", ".join(map(dzn, value)) + "]"


def sudoku_grid(box: int, rng: Random) -> dict[Cell, int]:
    """Fill the most constrained cell at random, and start again at a dead end."""
    size = box * box
    cells = list(itertools.product(range(size), range(size)))
    peers = {
        (i, j): [(p, q) for p, q in cells if p == i or q == j or (p // box, q // box) == (i // box, j // box)]
        for i, j in cells
    }
    while True:
        grid: dict[Cell, int] = {}
        options = {cell: set(range(1, size + 1)) for cell in cells}
        while options and all(options.values()):
            cell = min(options, key=lambda open_cell: len(options[open_cell]))
            grid[cell] = rng.choice(sorted(options.pop(cell)))
            for peer in peers[cell]:
                options.get(peer, set()).discard(grid[cell])
        if not options:
            return grid


def killer_sudoku(box: int, cage_sizes: tuple[int, int], rng: Random) -> Data:
    """Grow random cages over a solved grid. The puzzle may have other solutions too."""
    grid = sudoku_grid(box, rng)
    side = range(box * box)
    cage_of: dict[Cell, int] = {}
    totals: list[int] = []
    for first in sorted(grid):
        if first in cage_of:
            continue
        cage: list[Cell] = []
        frontier = [first]
        size = rng.randint(*cage_sizes)
        while frontier and len(cage) < size:
            cage.append(rng.choice(frontier))
            cage_of[cage[-1]] = len(totals) + 1
            digits = {grid[cell] for cell in cage}
            around = [near for i, j in cage for near in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1))]
            frontier = [near for near in around if near in grid and near not in cage_of]
            frontier = [near for near in frontier if grid[near] not in digits]
        totals.append(sum(grid[cell] for cell in cage))
    return {"box": box, "cage": [[cage_of[i, j] for j in side] for i in side], "total": totals}


def car_sequencing(cars: int, rng: Random) -> Data:
    """Take the classes from a feasible line whose stations are nearly full."""
    fitted: list[list[bool]] = []
    for most, window in STATIONS:
        station: list[bool] = []
        for _ in range(cars):
            station.append(sum(station[1 - window :]) < most and rng.random() < 0.9)
        fitted.append(station)
    line = list(zip(*fitted))
    classes = sorted(set(line), reverse=True)
    return {
        "most": [most for most, _ in STATIONS],
        "window": [window for _, window in STATIONS],
        "needs": [{c for c, has in enumerate(classes, 1) if has[option]} for option in range(len(STATIONS))],
        "quantity": [line.count(has) for has in classes],
    }


def sonet(nodes: int, capacity: int, rng: Random) -> Data:
    """Every node has a demand, and there are about half as many demands again as nodes."""
    demands = {(rng.randrange(1, node), node) for node in range(2, nodes + 1)}
    others = [pair for pair in itertools.combinations(range(1, nodes + 1), 2) if pair not in demands]
    demands.update(rng.sample(others, nodes // 2))
    return {"nodes": nodes, "rings": 10, "capacity": capacity, "demand": sorted(demands)}


def peg_solitaire(holes: list[Cell], start: Cell, steps: int) -> Data:
    rows, columns = zip(*holes)
    return {"row": rows, "column": columns, "start": holes.index(start) + 1, "steps": steps}


def instances(seed: int, large_sudokus: int) -> Iterator[tuple[str, Data]]:
    """Each instance has a generator of its own, so adding one changes no other."""

    def rng(*key: object) -> Random:
        return Random(repr((seed, *key)))

    designs = (6, 3, 2), (7, 3, 1), (7, 3, 2), (8, 4, 3), (7, 3, 5), (8, 4, 6), (9, 3, 3)
    for v, k, pairs in (*designs, (10, 3, 6), (10, 3, 8)):
        yield f"bibd/{v}-{k}-{pairs}", {"v": v, "k": k, "lambda": pairs}
    for nodes, capacity in itertools.product(range(5, 9), (3, 4, 5)):
        yield f"sonet/{nodes}-{capacity}", sonet(nodes, capacity, rng("sonet", nodes))
    for number in range(1, 11):
        yield f"killer_sudoku/9x9-{number:02}", killer_sudoku(3, (2, 4), rng("9x9", number))
    for number in range(1, large_sudokus + 1):
        yield f"killer_sudoku/16x16-{number:02}", killer_sudoku(4, (1, 4), rng("16x16", number))
    for k, d in itertools.product((2, 3), range(2, 6)):
        yield f"molnar/{k}-{d}", {"k": k, "d": d}
    for cars in (10, 20, 40, 60, 100):
        yield f"car_sequencing/{cars}", car_sequencing(cars, rng("cars", cars))
    for problem, sizes in ("queens", (8, 20)), ("peaceable_armies", (4, 5, 6)), ("golomb", range(6, 11)):
        for n in sizes:
            yield f"{problem}/{n}", {"n": n}
    english = [(i, j) for i in range(1, 8) for j in range(1, 8) if 3 <= i <= 5 or 3 <= j <= 5]
    yield "peg_solitaire/3x4", peg_solitaire(list(itertools.product((1, 2, 3), (1, 2, 3, 4))), (1, 1), 10)
    yield "peg_solitaire/4x4", peg_solitaire(list(itertools.product(range(1, 5), range(1, 5))), (1, 3), 14)
    yield "peg_solitaire/english", peg_solitaire(english, (4, 4), 31)
    for p, q, s, rank in (1, 2, 1, 2), (1, 2, 2, 3), (1, 2, 2, 4), (2, 2, 2, 7):
        yield f"brent/{p}x{q}x{s}-{rank}", {"p": p, "q": q, "s": s, "rank": rank}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=MODELS, help="default: mzn_models/")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--large-sudokus", type=int, default=10, metavar="N", help="16x16 grids (default 10)")
    args = parser.parse_args()
    for name, data in instances(args.seed, args.large_sudokus):
        path = args.output / f"{name}.dzn"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{key} = {dzn(value)};\n" for key, value in data.items()))


if __name__ == "__main__":
    main()
