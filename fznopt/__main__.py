from fznopt.cli.start import fznopt

fznopt()
