"""DIMACS and WCNF files, and other solvers' answers to them."""
