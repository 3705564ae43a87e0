"""fznopt: a FlatZinc optimiser.

result = fznopt.optimise(fznopt.read("in.fzn"), fznopt.Options(level=3))
fznopt.write(result.model, "out.fzn")

The names in `__all__` are the public API. Everything else may change between releases.
"""

from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import read
from fznopt.flatzinc.writer import write
from fznopt.options import Options
from fznopt.pipeline import optimise
from fznopt.version import __version__

__all__ = ["FznoptError", "Options", "__version__", "optimise", "read", "write"]
