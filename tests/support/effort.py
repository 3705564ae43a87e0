"""How many random cases a test tries. `make test THOROUGH=1` tries them all, and so does `make mutants`."""

import os

IS_THOROUGH = bool(os.environ.get("THOROUGH"))


def samples(thorough):
    return thorough if IS_THOROUGH else -(-thorough // 6)


def some(cases):
    return cases if IS_THOROUGH else cases[::6]
