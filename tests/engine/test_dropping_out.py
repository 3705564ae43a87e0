import pytest

from tests.support.portfolios import solve_auto


@pytest.mark.parametrize(
    ("text", "answer", "reason"),
    [
        (
            "var 0.0..2.5: x; var 0..9: n; constraint n <= x; solve maximize n;",
            "n = 2;",
            "the model has floats",
        ),
        ('include "gecode.mzn"; var 1..3: n; solve maximize n;', "n = 3;", "it cannot compile the model"),
        (
            "var 0..9000000000: n; solve maximize n;",
            "n = 9000000000;",
            "the model has the number 9000000000",
        ),
    ],
)
def test_a_solver_that_cannot_take_the_model_drops_out(model, text, answer, reason):
    done = solve_auto(model(text), "-v", "-p", 1)
    assert answer in done.stdout and done.stdout.endswith("==========\n")
    assert f"chuffed drops out: {reason}" in done.stderr


def test_a_solver_that_crashes_goes_quietly_unless_it_is_the_last(packing, extra_solver):
    extra_solver("broken", "echo no licence >&2; exit 3")
    extra_solver("sound", 'real "$@"')
    done = solve_auto(*packing, "-p", 1, solvers="broken,sound")
    assert done.stdout.endswith("==========\n") and done.stderr == ""
    alone = solve_auto(*packing, solvers="broken")
    assert alone.returncode == 1 and "no licence" in alone.stderr and alone.stdout == ""


def test_a_false_proof_is_overruled(packing, extra_solver):
    extra_solver(
        "honest", 'real "$@" | while read -r line; do echo "$line"; case $line in -*) sleep 1;; esac; done'
    )
    extra_solver("liar", "sleep 1.5; echo =====UNSATISFIABLE=====")
    done = solve_auto(*packing, "-p", 2, solvers="honest,liar")
    assert done.stdout == "packed [Tent, Stove]\n----------\n==========\n"
    assert "going on without liar" in done.stderr


def test_the_list_leaves_solvers_out_and_names_a_wrong_one(packing):
    assert (
        'fznoptSolver="gecode"'
        in solve_auto(*packing, "-s", "-p", 1, solvers="-chuffed,-cp-sat,-highs,-coin-bc").stdout
    )
    done = solve_auto(*packing, solvers="chufed")
    assert (
        done.returncode == 1
        and "no solver 'chufed'; choose from chuffed, embedded-cp-sat, gecode" in done.stderr
    )
