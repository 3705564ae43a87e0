"""fznopt: a FlatZinc optimiser."""
