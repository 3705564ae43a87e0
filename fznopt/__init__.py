"""fznopt: a FlatZinc optimiser and solver.

answer = fznopt.solve("model.mzn", "data.dzn", time_limit=30)

result = fznopt.optimise(fznopt.read("in.fzn"), fznopt.Options(level=3))
fznopt.write(result.model, "out.fzn")

The names in `__all__` are the public API. Everything else may change between releases.
"""

__all__ = [
    "FznoptError",
    "Options",
    "Result",
    "__version__",
    "optimise",
    "read",
    "solutions",
    "solve",
    "write",
]

# Imported on first use, so that the commands start without them.
_HOMES = {
    "FznoptError": "fznopt.errors",
    "Options": "fznopt.options",
    "Result": "fznopt.api.result",
    "solutions": "fznopt.api.solving",
    "solve": "fznopt.api.solving",
    "__version__": "fznopt.version",
    "optimise": "fznopt.optimiser.optimise",
    "read": "fznopt.flatzinc.reader",
    "write": "fznopt.flatzinc.writer",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fznopt.api.result import Result
    from fznopt.api.solving import solutions, solve
    from fznopt.errors import FznoptError
    from fznopt.flatzinc.reader import read
    from fznopt.flatzinc.writer import write
    from fznopt.optimiser.optimise import optimise
    from fznopt.options import Options
    from fznopt.version import __version__
else:

    def __getattr__(name):
        from importlib import import_module

        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(_HOMES[name]), name))

    def __dir__():
        return sorted({*globals(), *__all__})
