"""The SAT back end. `clauses` is the store that `encodings` fill, as `translation` tells them to."""
