"""`fznopt cnf`: a model or FlatZinc to DIMACS."""

from __future__ import annotations

import gc
import sys

from fznopt.cli.inputs import INPUT_HELP, add_model_options, flat_input, parse_in_any_order, sources_from
from fznopt.cli.protection import protect
from fznopt.cli.shared_flags import add_flags, add_optimiser_options, new_parser, options_from
from fznopt.errors import FznoptError
from fznopt.flatzinc.reader import read
from fznopt.sat.formats.dimacs import write_dimacs
from fznopt.sat.translation.encoder import optimise_and_lay_out
from fznopt.sat.translation.refusals import blaming
from fznopt.solvers.sat import MAX_CLAUSES
from fznopt.system.files import input_name
from fznopt.toolchain.flags import CLAUSES, last
from fznopt.toolchain.models import SAT


def main(argv: list[str]) -> int:
    parser = new_parser("fznopt cnf", "Write DIMACS CNF for a SAT solver.")
    parser.add_argument("inputs", nargs="+", metavar="input", help=INPUT_HELP)
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help="default: standard output")
    parser.add_argument("--bound", type=int, metavar="N", help="ask for an objective of N or better")
    forms = parser.add_mutually_exclusive_group().add_argument
    for form, purpose in (
        ("wcnf", "write weighted MaxSAT, with the objective and a `p wcnf` line"),
        ("wcnf-2022", "the same in the format of the MaxSAT Evaluations since 2022"),
    ):
        forms(f"--{form}", dest="form", action="store_const", const=form, default="cnf", help=purpose)
    parser.add_argument("-s", "--stats", action="store_true", help="print the size to standard error")
    add_flags(parser, "encoder options", [CLAUSES])
    add_optimiser_options(parser, with_target=False)
    add_model_options(parser, "compile with this solver's library (default: fznopt's own for SAT)")
    args = parse_in_any_order(parser, argv)
    sources, name = sources_from(parser, args, args.inputs, SAT), input_name(args.inputs[0])
    options = options_from(args)
    protect([*args.inputs, *args.data_files], args.output)

    gc.disable()
    try:
        with flat_input(args.inputs[0], sources, options, args.output) as found, blaming(args.inputs[0]):
            model = read(found.flatzinc)
            has_objective = model.solve.goal != "satisfy"
            if args.bound is not None and not has_objective:
                raise FznoptError(f"{name}: --bound needs an objective, and this is a satisfaction problem")
            layout, _ = optimise_and_lay_out(model, options, last(vars(args), CLAUSES.name, MAX_CLAUSES))
            cnf = write_dimacs(layout, args.output, args.bound, args.form).cnf
    finally:
        gc.enable()
    if has_objective and args.bound is None and args.form == "cnf":
        print(f"{name}: the objective is left out; use --bound N or --wcnf to keep it", file=sys.stderr)
    if args.stats:
        print(f"{cnf.variables} variables, {cnf.clauses} clauses", file=sys.stderr)
    return 0
