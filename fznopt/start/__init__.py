"""Turns an earlier solution into values that a run starts from."""
