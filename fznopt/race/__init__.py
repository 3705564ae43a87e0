"""Several runs of one solver, on variants of one model, behaving as one solver.

The modules that are needed before the head start ends import nothing heavy: an instant answer pays for them.
"""
