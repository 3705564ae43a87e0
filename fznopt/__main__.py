from fznopt.cli.main import run

run()
