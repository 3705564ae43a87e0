"""Evidence that two models agree: an evaluator of FlatZinc, and checks with a real solver.

Nothing here imports the optimiser, so that a mistake there cannot hide itself.
"""
