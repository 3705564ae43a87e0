"""The clauses for integers and for each constraint on them. They know nothing of the term graph."""
