from fznopt.portfolio.facts import Facts, facts_of, largest_integer
from fznopt.portfolio.shares import Claim, claim_of, in_order, share_of, widths

FLATZINC = b"""% Command line invocation: minizinc --random-seed 9999999999

predicate chuffed_cumulative(var int: x);
var 1..600000000: X_INTRODUCED_7000000000_;
var 0.5..0.12345678901: y;
constraint int_lin_le([1],[x],3);
constraint int_times(x,x,x);
solve minimize x;
"""


def test_the_facts_of_a_file():
    assert facts_of(FLATZINC) == Facts(True, True, 0.5, True, len(FLATZINC))
    assert largest_integer(FLATZINC) == 600_000_000


def test_the_facts_move_the_shares():
    floats, linear, plain = Facts(has_floats=True), Facts(linear_share=1), Facts()
    assert share_of("mip", floats) > share_of("mip", linear) > share_of("mip", plain)
    scheduling, satisfaction = Facts(has_scheduling=True), Facts(optimises=False)
    assert share_of("cp-sat", scheduling) > share_of("cp-sat", plain) > share_of("cp-sat", satisfaction)


def test_a_solver_waits_for_its_start_and_then_has_its_opening_in_one_piece():
    def first(chuffed, cp_sat):
        paid = {"chuffed": chuffed, "cp-sat": cp_sat}
        return in_order(
            {kind: claim_of(kind, at, paid[kind], Facts(), 0.25) for at, kind in enumerate(paid)}
        )[0]

    assert [first(0.9, 0), first(1.1, 0), first(1.1, 2), first(1.1, 2.2)] == [
        "chuffed",
        "cp-sat",
        "cp-sat",
        "chuffed",
    ]


def test_the_one_that_has_had_least_for_its_share_is_next():
    assert in_order({"a": Claim(6, 3), "b": Claim(1, 1), "c": Claim(2, 0.5)}) == ["c", "a", "b"]


def test_spare_cores_go_to_those_that_can_use_them():
    shares = {"a": 6, "b": 3, "c": 9}
    assert widths(shares, 2, ["a", "b"]) == dict.fromkeys(shares, 1)
    assert widths(shares, 7, ["a", "b"]) == {"a": 4, "b": 2, "c": 1}
