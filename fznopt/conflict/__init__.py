"""`fznopt explain --conflict`: a minimal set of a model's constraints that cannot hold together.

It works on copies of the model's text. In FlatZinc, each constraint has already simplified the others.
"""
