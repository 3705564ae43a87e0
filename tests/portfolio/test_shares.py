from fznopt.portfolio.facts import Facts, facts_of, largest_integer
from fznopt.portfolio.shares import Claim, in_order, share_of, widths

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


def test_the_mip_solver_is_favoured_on_linear_models_and_not_on_scheduling():
    linear, plain, scheduling = Facts(linear_share=1), Facts(), Facts(has_scheduling=True)
    assert share_of("mip", linear) > share_of("mip", plain) > share_of("mip", scheduling)


def test_the_one_that_has_had_least_for_its_share_is_next():
    assert in_order({"a": Claim(6, 3), "b": Claim(1, 1), "c": Claim(2, 0.5)}) == ["c", "a", "b"]


def test_spare_cores_go_to_those_that_can_use_them():
    shares = {"a": 6, "b": 3, "c": 9}
    assert widths(shares, 2, ["a", "b"]) == dict.fromkeys(shares, 1)
    assert widths(shares, 7, ["a", "b"]) == {"a": 4, "b": 2, "c": 1}
