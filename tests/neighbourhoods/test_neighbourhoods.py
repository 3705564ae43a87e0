"""The kinds follow the model's structure, and Gecode finds only true solutions in a batch of them."""

import subprocess
from itertools import islice
from random import Random

import pytest

from fznopt.flatzinc.outline import Outline
from fznopt.flatzinc.reader import parse
from fznopt.neighbourhoods.bandit import Bandit
from fznopt.neighbourhoods.batches import Batches
from fznopt.neighbourhoods.kinds import Kinds
from fznopt.neighbourhoods.links import links_of
from fznopt.neighbourhoods.structure import Structure
from fznopt.optimiser.rebuild.graph import rebuild
from fznopt.solvers.gecode import GECODE
from fznopt.solvers.output import Output
from fznopt.solvers.output_values import values_in

NAMES = [f"x{each}" for each in range(36)]
WEIGHTS = [1 + 7 * each % 11 for each in range(36)]


def grid(constraints="", domain="0..5", shape="1..6,1..6"):
    return (
        "".join(f"var {domain}: {name};\n" for name in NAMES)
        + "var 0..9999: cost :: output_var;\n"
        + f"array [1..36] of var int: x :: output_array([{shape}]) = [{','.join(NAMES)}];\n"
        + f"constraint int_lin_eq({[*WEIGHTS, -1]},[{','.join(NAMES)},cost],0) :: defines_var(cost);\n"
        + constraints
        + "solve :: int_search(x,input_order,indomain_max,complete) minimize cost;\n"
    )


def first_of_each_kind(text, values, count, seed):
    structure = Structure(Outline(text.encode()), NAMES)
    kinds = Kinds(structure, links_of(rebuild(parse(text), 2**62), NAMES)).around(values)
    return {name: set(islice(kind(Random(seed)), count)) for name, kind in kinds.items()}


@pytest.mark.parametrize("seed", range(5))
def test_rows_columns_and_bins_are_freed_whole(seed):
    values = [(each + each // 6) % 6 for each in range(36)]
    freed = first_of_each_kind(grid(), values, 12, seed)
    assert (
        len({place // 6 for place in freed["rows 1"]}) == 2
        or len({place % 6 for place in freed["rows 1"]}) == 2
    )
    assert len({values[place] for place in freed["bins 0"]}) == 2 and len(freed["bins 0"]) == 12


@pytest.mark.parametrize("seed", range(5))
def test_a_walk_keeps_to_the_constraints(seed):
    chains = "".join(f"constraint int_ne(x{each},x{each + 3});\n" for each in range(33))
    walked = first_of_each_kind(grid(chains), [0] * 36, 60, seed)["walk"]
    assert len(walked) > 2 and len({place % 3 for place in walked}) == 1


@pytest.mark.parametrize("seed", range(5))
def test_costly_walks_start_only_from_terms_that_have_something_to_gain(seed):
    text = grid("".join(f"constraint int_ne(x{each},x{each + 3});\n" for each in range(33)))
    links = links_of(rebuild(parse(text), 2**62), NAMES)
    assert {term[0]: weight for term, (_, weight) in zip(links.costs, links.prices)} == dict(
        enumerate(WEIGHTS)
    )
    excesses = [9 * (term == [7]) for term in links.costs]
    kinds = Kinds(Structure(Outline(text.encode()), NAMES), links).around([0] * 36, excesses)
    for name in "costly 1", "costly 4":
        walked = list(islice(kinds[name](Random(seed)), 30))
        assert walked[0] == 7 and {place % 3 for place in walked} == {1}


def test_a_path_follows_the_tour():
    text = grid("constraint gecode_circuit(0,x);\n", domain="0..35", shape="1..36")
    successors = [(each + 5) % 36 for each in range(36)]
    paths = [first_of_each_kind(text, successors, 12, seed)["paths"] for seed in range(5)]
    assert all(sum(successors[place] not in path for place in path) <= 3 for path in paths)


def test_what_improves_gets_more_tries_and_the_rest_still_some():
    bandit = Bandit()
    bandit.record("good", wins=20, tries=100)
    bandit.record("bad", tries=100)
    good, bad = bandit.weights(["good", "bad"])
    assert good > 4 * bad > 0.4


@pytest.mark.parametrize("seed", range(3))
def test_a_batch_improves_the_given_solution_by_true_ones(tmp_path, seed):
    outline = Outline(
        grid("".join(f"constraint int_ne(x{each},x{each + 1});\n" for each in range(35))).encode()
    )
    start = [4 + each % 2 for each in range(36)]
    edit = Batches(outline, GECODE, seed).next(dict(zip(NAMES, start)))
    (tmp_path / "batch.fzn").write_bytes(b"".join(outline.edited(*edit[:3])))
    printed = subprocess.check_output(
        ["fzn-gecode", "-a", "-fail", "3000", "-t", "9000", tmp_path / "batch.fzn"]
    )
    found = [values_in(each) for each in Output(1 << 30).take(printed)[0]]
    for each in found:
        assert each["cost"] == sum(map(int.__mul__, WEIGHTS, each["x"])) and all(
            map(int.__ne__, each["x"], each["x"][1:])
        )
    assert sum(map(int.__eq__, found[0]["x"], start)) >= 6 and found[-1]["cost"] < found[0]["cost"] / 2
