"""The term graph: domains, nodes, and the problem that holds them.

For speed, tables that are keyed by a variable are lists, and a cheap fingerprint rules out most candidates
before anything is sorted or hashed.
"""
