"""fznopt inside the MiniZinc toolchain: the solver wrapper and its configurations."""
