"""The SAT back end: term graph to clauses, DIMACS files and their answers, and embedded solving."""
