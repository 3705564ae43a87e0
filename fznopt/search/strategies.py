"""The searches that can stand in for a model's own: by solver, in the order of their first turns."""

from fznopt.search import chuffed, gecode

STRATEGIES = {"gecode": gecode.STRATEGIES, "chuffed": chuffed.STRATEGIES}
