"""ortools cannot join a process that has highspy, as pytest's may. So CP-SAT gets a process of its own."""

import functools
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context


@functools.cache
def _worker():
    return ProcessPoolExecutor(1, get_context("spawn"))


def _call(name, args):
    return getattr(import_module("tests.support.cp_sat"), name)(*args)


def apart(name, *args):
    """The result of a function of tests/support/cp_sat.py."""
    return _worker().submit(_call, name, args).result()
