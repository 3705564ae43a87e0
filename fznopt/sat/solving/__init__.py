"""The embedded SAT solver."""
