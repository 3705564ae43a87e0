"""The term graph: domains, nodes, the problem that holds them, and the table of builtins."""
