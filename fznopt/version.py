__version__ = "0.1.0"


def described() -> str:
    """The version, and whether the optimiser's hot modules are compiled."""
    from importlib.machinery import EXTENSION_SUFFIXES
    from os import path

    core = path.join(path.dirname(__file__), "core__mypyc")
    is_compiled = any(path.exists(core + suffix) for suffix in EXTENSION_SUFFIXES)
    return f"{__version__} ({'compiled' if is_compiled else 'plain Python'})"
