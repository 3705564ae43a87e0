"""Comparison runs: instances under several solver configurations, with scores and reports."""
