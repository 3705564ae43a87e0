"""`fznopt explain`: the rebuilt model and its shared parts, in the modeller's own names."""

from __future__ import annotations

from collections.abc import Iterator

from fznopt.explain.listing import Listing
from fznopt.explain.parts import describe_parts
from fznopt.explain.patterns import part_lines
from fznopt.flatzinc.model import Model
from fznopt.options import Options
from fznopt.pipeline import enabled_passes, optimise_problem
from fznopt.targets.target import named_target, target_for

SECTIONS = ("all", "model", "parts", "optimised")
_UNSATISFIABLE = "% The model has no solution."


def explain(model: Model, options: Options, show: str = "all", examples: int | None = 3) -> Iterator[str]:
    """The lines of the explanation. `examples` is how many parts of each pattern to list; None is all."""
    enabled_passes(options)
    target = target_for(model, options)
    if show != "parts":
        # Lex is the one global that a file is much harder to read without.
        shown = options if show == "optimised" else Options(level=0, enable=("lex",))
        problem, _ = optimise_problem(model, shown, target if show == "optimised" else named_target("gecode"))
        yield from [_UNSATISFIABLE] if problem.unsatisfiable else Listing(problem).lines()
        if show != "all" or problem.unsatisfiable:
            return
        yield ""
    # Both runs number their references alike. The first keeps the names that the passes fix or merge.
    rebuilt, _ = optimise_problem(model, Options(level=0), target)
    if rebuilt.unsatisfiable:
        yield _UNSATISFIABLE
        return
    optimised, report = optimise_problem(model, options, target, record=True)
    printer = Listing(rebuilt, "p").printer
    parts = describe_parts(printer, optimised)
    yield from part_lines(parts, printer.labelled, examples)
    if not parts and options.extract != "all" and "ac-cse" in enabled_passes(options):
        yield f"% --extract all also finds parts that are not expected to pay for target {target.name}."
    if report.timed_out:
        yield "% The time limit ended the search for shared parts early."
    if optimised.unsatisfiable:
        yield _UNSATISFIABLE
