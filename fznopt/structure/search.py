"""What the search annotation says about how safe it is to rearrange constraints."""

from __future__ import annotations

from fznopt.flatzinc.model import Call, Model

# These choose variables by their domains or their order alone.
_DOMAIN_ONLY = frozenset(
    ("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret", "random_order")
)


def counts_constraints(model: Model) -> bool:
    """Whether the search picks variables by their constraints or failures, as the solvers' defaults do.

    Any change of form then sends the search another way, for better or worse.
    """
    choices = []
    stack = list(model.solve.annotations)
    while stack:
        note = stack.pop()
        if type(note) is tuple:
            stack += note
        elif type(note) is Call and note.name == "seq_search":
            stack += note.args
        elif type(note) is Call and note.name.endswith("_search"):
            choices += [arg for arg in note.args if type(arg) is str][:1]
    return not choices or not _DOMAIN_ONLY.issuperset(choices)
