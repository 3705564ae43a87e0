"""The engine behind every way to solve: a flat list of jobs, a board, a scheduler, a referee and a sink.

An instant answer pays for what is imported before the first solver starts, so little is.
"""
