"""The term graph: domains, nodes, and the problem that holds them."""
