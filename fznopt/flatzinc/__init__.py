"""The flat model, with its readers and writers. Knows no optimisation."""
