"""The referee and the reader of a solver's output, with no process running and on a simulated clock."""

import pytest

from fznopt.engine.board import Entrant
from fznopt.engine.listing import Listing
from fznopt.engine.referee import Referee, Rules
from fznopt.engine.standing import Standing
from fznopt.solvers.output import COMPLETE, UNBOUNDED, UNSATISFIABLE, Output, Solution
from fznopt.solvers.output_values import values_in

APPROXIMATE, NARROWED = Standing(is_approximate=True), Standing(cut=500)


def costing(*values):
    return [Solution(f"x = {v};\n".encode(), f"FZNOPT_RACE_goal = [{v}];\n".encode()) for v in values]


def entrant(solver="one", **facts):
    return Entrant(solver, "search", object(), **facts)


class Match(Referee):
    def __init__(self, *rules, is_true=True, **more):
        """`is_true` is the ruling on a disputed solution."""
        self.text, self.warnings = b"", []
        super().__init__(self.show, lambda _: is_true, self.warnings.append)
        self.rules = Rules(*rules, **more)

    def show(self, _, text):
        self.text += text

    def finds(self, *costs, status=None, **facts):
        who = entrant(**facts)
        self.take(who, costing(*costs))
        if status:
            self.conclude(who, status)
        return who

    def printed(self):
        self.print_best()
        text = self.text + (self.status or b"")
        return text.replace(b"x = ", b"").replace(b";\n----------", b"").decode().split()


@pytest.mark.parametrize(("sign", "expected"), [(1, ["5", "3", "-2"]), (-1, ["5", "7"])])
def test_only_improvements_are_printed(sign, expected):
    match = Match(sign)
    match.finds(5, 3)
    match.finds(7, 3, -2)
    assert match.printed() == expected


def test_unsatisfiable_under_a_bound_is_a_proof_of_the_best():
    match = Match(1, prints_each=False)
    match.finds(5, 3)
    match.finds(bound=2, status=UNSATISFIABLE)
    assert match.printed() == ["3", "=========="]


@pytest.mark.parametrize("status", [COMPLETE, UNSATISFIABLE])
def test_an_incomplete_search_decides_nothing(status):
    match = Match(1)
    match.finds(can_prove=False, status=status)
    assert not match.winner and match.printed() == []


def test_a_bolder_bound_proves_only_once_a_solution_meets_it():
    match = Match(1)
    match.finds(90)
    match.finds(bound=40, status=UNSATISFIABLE)
    assert not match.winner and match.board.floor == 41
    assert match.finds(41) is match.winner and match.printed() == ["90", "41", "=========="]


@pytest.mark.parametrize("is_true", [True, None])
def test_a_solution_that_is_not_shown_false_beats_a_proof(is_true):
    match = Match(1, is_true=is_true)
    match.finds(1)
    prover = match.finds(3, status=COMPLETE)
    assert (match.banned, match.printed()) == ([prover.file], ["1"]) and "CONTRADICTION" in match.warnings[0]


def test_after_a_false_solution_the_proof_has_the_last_word():
    match = Match(1, is_true=False)
    match.finds(1)
    match.finds(3, status=COMPLETE)
    assert match.printed() == ["1", "3", "=========="]


def test_a_bound_that_came_from_a_false_solution_proves_nothing():
    match = Match(1, is_true=False)
    match.finds(9)
    match.finds(1)
    match.finds(bound=4, status=UNSATISFIABLE)
    assert not match.winner and match.printed() == ["9", "1", "9"]


def test_unsatisfiable_after_a_solution_is_worth_nothing():
    match = Match(1)
    match.finds(4, status=UNSATISFIABLE)
    match.tick(99, 0)
    assert match.printed() == ["4"] and "and then" in match.doubt


def test_a_provisional_proof_counts_once_it_has_stood_for_its_time():
    match = Match(1)
    match.finds(4, status=COMPLETE, standing=APPROXIMATE)
    for now, is_over in (10, False), (11.9, False), (12, True):
        match.tick(now, 2)
        assert bool(match.winner) == is_over


def test_a_better_solution_refutes_it_in_silence():
    match = Match(1)
    match.finds(4, status=COMPLETE, standing=APPROXIMATE)
    match.tick(10, 2)
    match.finds(3)
    match.tick(99, 2)
    assert (match.printed(), match.warnings, match.banned) == (["4", "3"], [], [])


@pytest.mark.parametrize(
    ("solver", "cost", "status", "is_over"),
    [
        ("two", 4.00001, COMPLETE, True),
        ("one", 4, COMPLETE, False),
        ("two", 3.9, COMPLETE, False),
        ("two", 4, UNBOUNDED, False),
    ],
)
def test_only_the_same_word_from_another_solver_confirms_it(solver, cost, status, is_over):
    match = Match(1, has_whole_costs=False)
    match.finds(4.0, status=COMPLETE, standing=APPROXIMATE)
    match.finds(cost, solver=solver, status=status, standing=APPROXIMATE)
    assert bool(match.winner) == is_over


@pytest.mark.parametrize(("objection", "expected"), [("", ["4", "=========="]), ("x is wide", ["4"])])
def test_a_narrowed_proof_never_counts_without_its_audit(objection, expected):
    match = Match(1)
    prover = match.finds(4, status=COMPLETE, standing=NARROWED)
    match.tick(99, 0)
    assert not match.winner and match.unaudited == [prover]
    match.audit(prover, objection)
    assert match.printed() == expected and objection in match.doubt


def test_an_enumeration_that_has_as_many_solutions_but_others_is_disputed():
    match = Match()
    match.finds(1)
    prover = match.finds(2, 2, 2, status=COMPLETE)
    assert (match.banned, match.printed()) == ([prover.file], ["1", "2"])


def test_a_repeat_is_known_in_any_order_of_variables():
    listing = Listing()
    assert listing.new_among([b"a = 1;\nb = 2;\n"], entrant()) and not listing.new_among(
        [b"b=2;\na=1;\n"], entrant()
    )


def test_with_its_memory_full_it_hears_only_one_search():
    match = Match()
    match.listing = Listing(250)
    first, other = match.finds(9), match.finds(1, 2, 3)
    match.take(first, costing(3, 4))
    match.take(other, costing(4, 9, 5))
    assert match.printed() == ["9", "1", "2", "3", "4", "5"]


@pytest.mark.parametrize("size", [1, 3, 7, 1000])
def test_output_is_read_alike_in_pieces_of_any_size(size):
    text = (
        b"% hello\nx = 1;\nFZNOPT_RACE_goal = array1d(1..1,\n [-4]);\n"
        b"FZNOPT_RACE_search0 = array1d(1..2, [true, false]);\n"
        b"----------\nx = 2;\n----------\nx = 3;\n----------\n==========\n%%%mzn-stat: nodes=3"
    )
    output, solutions, comments = Output(10_000), [], b""
    for piece in [*(text[at : at + size] for at in range(0, len(text), size)), b""]:
        found, said = output.take(piece)
        solutions, comments = solutions + found, comments + said
    assert [each.text for each in solutions] == [b"x = 1;\n", b"x = 2;\n", b"x = 3;\n"]
    assert (solutions[0].objective(), values_in(solutions[0])["FZNOPT_RACE_search0"]) == (-4, (True, False))
    assert (comments, output.status, output.statistics) == (
        b"% hello\n",
        COMPLETE,
        [b"%%%mzn-stat: nodes=3\n"],
    )
