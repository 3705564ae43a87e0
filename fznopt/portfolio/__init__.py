"""`--solver auto`: several solvers, each on its own compilation of one model, behaving as one solver."""
