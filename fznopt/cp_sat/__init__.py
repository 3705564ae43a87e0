"""The term graph as a model for the embedded CP-SAT. Its process must never import highspy."""
