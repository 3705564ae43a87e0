"""`fznopt.solve` and `fznopt.solutions`."""
