"""The clauses for integers and for each constraint on them. They know nothing of the term graph.

A sum is a tree or chain of partial sums, or adders past the budget. At most one of many literals takes the
product encoding. A circuit is a permutation with ranks that grow along its edges. A cumulative bounds the
load at each time or, on a long horizon, at each task's start.

python-sat's encodings are not used. Those for cardinality needed more conflicts, and its generalised
totalizer solved no more with 3.6 times the clauses.
"""
