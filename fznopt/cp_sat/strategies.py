"""The model's search annotation as CP-SAT's decision strategies, or the nearest that it has."""

from __future__ import annotations

from fznopt.cp_sat.writer import Writer
from fznopt.flatzinc.model import Array, Call, Variable, elements
from fznopt.optimiser.structure.solve_item import solve_calls
from fznopt.terms import domains as dom
from fznopt.terms.problem import Problem
from fznopt.terms.sets import members_of

_CHOICES = {
    "first_fail": "CHOOSE_MIN_DOMAIN_SIZE",
    "most_constrained": "CHOOSE_MIN_DOMAIN_SIZE",
    "dom_w_deg": "CHOOSE_MIN_DOMAIN_SIZE",
    "anti_first_fail": "CHOOSE_MAX_DOMAIN_SIZE",
    "smallest": "CHOOSE_LOWEST_MIN",
    "largest": "CHOOSE_HIGHEST_MAX",
}
_MEDIAN = "SELECT_MEDIAN_VALUE"
_VALUES = {
    "indomain_max": "SELECT_MAX_VALUE",
    "outdomain_min": "SELECT_MAX_VALUE",
    "indomain_split": "SELECT_LOWER_HALF",
    "indomain_interval": "SELECT_LOWER_HALF",
    "indomain_reverse_split": "SELECT_UPPER_HALF",
    "indomain_median": _MEDIAN,
    "indomain_middle": _MEDIAN,
    "indomain_random": "SELECT_RANDOM_HALF",
    "indomain_split_random": "SELECT_RANDOM_HALF",
}
_MOST_FOR_MEDIAN = 1000  # values, since CP-SAT makes a literal for each


def _decisions(problem: Problem, search: Call) -> tuple[list[int], str, str]:
    """The references, with the names of their choice and of the value that goes first."""
    array, choice, value = search.args[0], str(search.args[1]), str(search.args[2])
    variables = [each for each in elements(array) if type(each) is Variable]
    if search.name != "set_search":
        return [problem.ref_of(each) for each in variables if each in problem.sources], choice, value
    step = -1 if value.endswith("max") else 1
    sets = [list(members_of(problem, each).values()) for each in variables if each.type == "set"]
    refs = [ref for literals in sets for ref in literals[::step]]
    return refs, "input_order", "indomain_min" if value.startswith("outdomain") else "indomain_max"


def add_strategies(model: Writer) -> None:
    for call in solve_calls(model.problem.model):
        is_search = call.name in ("int_search", "bool_search", "set_search") and len(call.args) >= 3
        if not is_search or type(call.args[0]) not in (Array, tuple):
            continue
        refs, choice, value = _decisions(model.problem, call)
        sizes = {ref: size for ref in refs if (size := dom.size(model.domains[ref])) > 1}
        if not sizes:
            continue
        if _VALUES.get(value) == _MEDIAN and max(sizes.values()) > _MOST_FOR_MEDIAN:
            value = "indomain_split"
        strategy = model.proto.search_strategy.add()
        model.fill(strategy.exprs, tuple(sizes))
        strategy.variable_selection_strategy = getattr(strategy, _CHOICES.get(choice, "CHOOSE_FIRST"))
        strategy.domain_reduction_strategy = getattr(strategy, _VALUES.get(value, "SELECT_MIN_VALUE"))
