"""`--measure`: a short run of the solver with each finding's addition, and one without any."""

from __future__ import annotations

import math

from fznopt.compare.measures import DEFAULT_FLOOR, time_pair
from fznopt.compare.trial import Trial
from fznopt.errors import FznoptError
from fznopt.explain.advice_file import saved_advice
from fznopt.explain.findings import Finding
from fznopt.explain.guard import Guard
from fznopt.explain.searching import solved, tried
from fznopt.flatzinc.model import Model
from fznopt.toolchain.models import Workshop

SECONDS = 2.0  # for each run


def _run(shop: Workshop, findings: list[Finding], guard: Guard) -> Trial:
    if shop.solver is None or not shop.solver.flatzinc_command:
        raise FznoptError(
            "fznopt explain: --measure needs a solver that reads FlatZinc, such as --solver gecode"
        )
    path = shop.compile(saved_advice(shop, findings, guard), quiet=True).flatzinc
    return solved(shop, path, SECONDS)


def _compared(plain: Trial, advised: Trial) -> tuple[float, str]:
    if plain.has_failed or advised.has_failed:
        when = (
            "either way"
            if plain.has_failed == advised.has_failed
            else "without it"
            if plain.has_failed
            else "with it"
        )
        return math.inf ** (plain.has_failed - advised.has_failed), f"the solver stops with an error {when}"
    timing = time_pair([plain.outcome], [advised.outcome], DEFAULT_FLOOR)
    if timing is None:
        return 1.0, f"neither run found a solution in {SECONDS:g} s"
    if (
        plain.outcome.finished
        and advised.outcome.finished
        and plain.nodes is not None
        and advised.nodes is not None
    ):
        nodes = f"{advised.nodes:,} nodes with it, {plain.nodes:,} without"
        if timing.baseline == timing.other:
            # Too quick to time, so the nodes only break the tie.
            return 1 + math.log((plain.nodes + 1) / (advised.nodes + 1)) / 1000, nodes
        return timing.speedup, f"{timing.speedup:.2f} times as fast; {nodes}"
    bound = ("at least " if timing.speedup > 1 else "at most ") * timing.is_bound
    return timing.speedup, f"{bound}{timing.speedup:.2f} times as fast, by {timing.basis}"


def measured(shop: Workshop, model: Model, findings: list[Finding], guard: Guard) -> list[Finding]:
    """The best first, and last those that have nothing to try."""
    plain, ranked, others = _run(shop, [], guard), [], []
    for finding in findings:
        if finding.addition or finding.searches:
            advised = (
                _run(shop, [finding], guard)
                if finding.addition
                else tried(shop, model, finding.searches, SECONDS)
            )
            gain, seen = _compared(plain, advised)
            ranked.append((gain, finding._replace(measured=seen)))
        else:
            others.append(finding)
    return [finding for _, finding in sorted(ranked, key=lambda entry: -entry[0])] + others
