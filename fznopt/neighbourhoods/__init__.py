"""Neighbourhoods from a model's structure: which decisions of the best solution to take again."""
