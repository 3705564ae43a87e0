"""The words that open a report: its result in one sentence, and what that rests on."""

from __future__ import annotations

from fznopt.compare.analysis import Analysis, Comparison
from fznopt.compare.measures import Mean
from fznopt.system.plurals import counted

_CHANCE = {True: "within chance", False: "beyond chance", None: "too few problems to rule out chance"}


def verdict(analysis: Analysis) -> str:
    speed = _speed(analysis)
    if failed := [run for run in analysis.runs if run.failed]:
        speed += f"; {len(failed):,} of {counted(len(analysis.runs), 'run')} failed"
    # A race whose own runners disagree is stored as a failure.
    in_races = {run.instance for run in failed if "CONTRADICTION" in run.message}
    if wrong := in_races | analysis.contradictions.keys():
        warning = f"An answer is wrong on {counted(len(wrong), 'instance')}, which matters more than speed"
        return f"{warning}: with all time charged, {speed}."
    return f"With all time charged, {speed}{'' if failed else '; no answers contradict each other'}."


def _speed(analysis: Analysis) -> str:
    clauses = [
        (mean.value, _clause(each, mean)) for each in analysis.comparisons if (mean := each.charged.mean)
    ]
    if len(clauses) > 2:  # both ends, as the best alone would flatter
        return (
            f"{max(clauses)[1]} in the best of {len(clauses)} comparisons, and {min(clauses)[1]} in the worst"
        )
    reason = "no compared run has an answer" if analysis.comparisons else "no configuration has a baseline"
    return ", while ".join(clause for _, clause in clauses) or f"there is no speed-up to give, as {reason}"


def _clause(comparison: Comparison, mean: Mean) -> str:
    doubt = f"95% interval {mean.low:.2f} to {mean.high:.2f}, {_CHANCE[mean.is_within_chance]}"
    if comparison.charged.counted == 1:  # the interval would have no width
        doubt = "on one instance, too few to rule out chance"
    return f"{comparison.label} runs at {mean.value:.2f} times the speed of {comparison.baseline} ({doubt})"


def scope(analysis: Analysis) -> str:
    return (
        f"{counted(len(analysis.runs), 'run')} on {counted(len(analysis.problem_of), 'instance')}"
        f" of {counted(len(set(analysis.problem_of.values())), 'problem')} ({analysis.selection.describe()});"
        f" {analysis.settings.describe()}, floor {analysis.floor:g} s"
    ) + ", times to the same objective" * analysis.same_objective
