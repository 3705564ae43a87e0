"""`fznopt explain`: advice on a model, the parts that it shares, and the rebuilt model."""

from __future__ import annotations

import argparse
import gc
import os
import signal
from collections.abc import Iterable, Sequence
from contextlib import suppress
from time import monotonic

from fznopt import read
from fznopt.cli.inputs import (
    INPUT_HELP,
    add_model_options,
    for_solver,
    ozn_beside,
    parse_in_any_order,
    sources_from,
)
from fznopt.cli.protection import protect
from fznopt.cli.shared_flags import add_optimiser_options, options_from
from fznopt.conflict.inquiry import Inquiry
from fznopt.conflict.report import report_lines
from fznopt.errors import FznoptError
from fznopt.explain import SECTIONS, explain, renaming
from fznopt.explain.advice_file import HEADERS, advice_lines
from fznopt.explain.compiling import from_model
from fznopt.explain.measuring import measured
from fznopt.explain.page import conflict_page, html_page
from fznopt.explain.places import SourceMap
from fznopt.explain.study import Study
from fznopt.flatzinc.model import Model
from fznopt.mzn.data_files import instances_in
from fznopt.mzn.items import ModelText
from fznopt.mzn.vocabulary import Vocabulary
from fznopt.optimiser.pipeline import enabled_passes
from fznopt.options import Options
from fznopt.system.files import atomic_output, input_name
from fznopt.system.text import whole_text
from fznopt.toolchain.flags import natural, seconds
from fznopt.toolchain.models import Sources, Workshop, workshop

_CONFLICT_SECONDS = 60.0


def _examples(text: str) -> int | None:
    if text != "all" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is neither a count nor 'all'")
    return None if text == "all" else int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fznopt explain",
        description="Say what to write differently in a model, and where, in the modeller's names.",
    )
    add = parser.add_argument
    add("inputs", nargs="+", metavar="input", help=INPUT_HELP)
    add(
        "--show",
        choices=SECTIONS,
        default=SECTIONS[0],
        help="the first of each (default), the findings, the shared parts, the rebuilt model, the model after"
        " the passes, or all but that",
    )
    add(
        "--examples",
        type=_examples,
        default=3,
        metavar="N",
        help="examples of each pattern, or all (default: 3)",
    )
    add("--html", metavar="FILE", help="also write a page with the findings beside the model's lines")
    add("--write", metavar="FILE", help="also write the advice that can be added to the model, as MiniZinc")
    add("--measure", action="store_true", help="run the solver with and without each finding, and rank them")
    add("--conflict", action="store_true", help="say which constraints cannot hold together")
    add("--time-limit", type=seconds, metavar="SECONDS", help="for --conflict (default: 60)")
    add("-t", dest="milliseconds", type=natural, metavar="MS", help="--time-limit, in milliseconds")
    add("--ozn", metavar="FILE", help="the names for a FlatZinc file (default: the .ozn file beside it)")
    add_model_options(parser, "the solver to compile and optimise for (default: MiniZinc's)")
    add_optimiser_options(parser)
    return parser


def _from_flatzinc(path: str, ozn_path: str | None) -> tuple[Model, SourceMap]:
    model, beside = read(path), ozn_beside(path)
    if ozn_path or (beside and os.path.isfile(beside)):
        ozn = whole_text(ozn_path or beside or "")
        if renaming.belongs_to(model, ozn):
            renaming.apply_ozn(model, ozn)
        elif ozn_path:
            raise FznoptError(f"{ozn_path}: was not compiled together with {input_name(path)}")
    sources = SourceMap(model)
    renaming.name_the_rest(model, sources)
    return model, sources


def _save(path: str, lines: Iterable[str]) -> None:
    with atomic_output(path) as stream:
        stream.writelines(f"{line}\n" for line in lines)


def _title(args: argparse.Namespace) -> str:
    return os.path.basename(input_name(args.inputs[0]))


def _show_conflict(args: argparse.Namespace, shop: Workshop) -> None:
    seconds = _CONFLICT_SECONDS if args.time_limit is None else args.time_limit
    inquiry = Inquiry(ModelText(shop), monotonic() + seconds)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so `timeout` also gets the set so far
    inquiry.run()
    if inquiry.has_solution is False and len(inquiry.conflict.members) <= 1:
        with suppress(FznoptError):
            shop.compile()  # its warning has the place, and a cause such as an index out of range
    if args.html:
        _save(args.html, [conflict_page(inquiry, _title(args)).rstrip()])
    if args.html != "-":
        _save("-", report_lines(inquiry))


def _other_instance(given: Sources, options: Options) -> Study:
    with workshop(given) as shop:
        return Study(*from_model(shop), shop.options(options), Vocabulary(ModelText(shop)))


def _show_advice(
    args: argparse.Namespace,
    model: Model,
    sources: SourceMap,
    options: Options,
    shop: Workshop | None = None,
    others: Sequence[Sources] = (),
) -> None:
    study = None
    if args.html or args.write or args.show not in ("model", "optimised"):
        study = Study(model, sources, options, Vocabulary(ModelText(shop) if shop else None))
        study.advice_path = args.write or ""
        study.check_against([_other_instance(each, options) for each in others])
        if shop and args.measure:
            study.findings, study.is_measured = measured(shop, model, study.findings, study.guard), True
        if args.write:
            _save(args.write, advice_lines(study.addable(), study.where, study.guard))
        if args.html:
            _save(args.html, [html_page(study, _title(args)).rstrip()])
    if "-" not in (args.html, args.write):
        _save("-", explain(model, options, args.show, args.examples, study))


def _is_our_advice(path: str) -> bool:
    return os.path.isfile(path) and whole_text(path).startswith(HEADERS)


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parse_in_any_order(parser, argv)
    args.time_limit = args.milliseconds / 1000 if args.milliseconds else args.time_limit
    options, given = options_from(args), sources_from(parser, args, args.inputs)
    enabled_passes(options)
    if not given and (args.write or args.measure or args.conflict):
        parser.error("--write, --measure and --conflict need the model, whose name ends in .mzn")
    if args.conflict and (args.write or args.measure):
        parser.error("--conflict goes with neither --write nor --measure")
    inputs = [*args.inputs, *args.data_files, args.ozn or ""]
    protect(inputs, args.html)
    protect(inputs, args.write, replaceable=bool(args.write) and _is_our_advice(args.write))
    gc.disable()
    if given is None:
        _show_advice(args, *_from_flatzinc(args.inputs[0], args.ozn), for_solver(options, args.solver))
        return 0
    first, *others = [given] if args.conflict else instances_in(given)
    with workshop(first) as shop:
        if args.conflict:
            _show_conflict(args, shop)
        else:
            _show_advice(args, *from_model(shop), shop.options(options), shop, others)
    return 0
