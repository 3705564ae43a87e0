"""What each solver gets wrong, and a form that it gets right.

The race needs the rows before its first runner starts,
so only `workbench` and `repair` import the flat model.
"""
