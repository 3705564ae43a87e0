"""Which earlier runs still hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fznopt.compare.digests import instance_digest
from fznopt.compare.instances import Instance
from fznopt.compare.results import PARTS, Digest, Key, Results
from fznopt.system.plurals import counted


class Review(NamedTuple):
    stale: set[Key]
    unchecked: set[Key]  # their instance or their solver is not at hand
    notes: list[str]


def review(results: Results, instances: Sequence[Instance], digests: Mapping[str, Digest]) -> Review:
    """Checks every stored run, selected or not. `digests` has the present one of each configuration."""
    at_hand = {(instance.name, instance.solver): instance for instance in instances}
    stale: set[Key] = set()
    unchecked: set[Key] = set()
    reasons: Counter[str] = Counter()
    for key, run in (results.stale | results.runs).items():
        solver = results.configurations[run.configuration].solver
        instance = at_hand.get((run.instance, solver)) or at_hand.get((run.instance, None))
        now = digests[run.configuration] | (instance_digest(instance) if instance else {})
        changed = [PARTS[part] for part, then in run.digest.items() if now.get(part, then) != then]
        if changed or not run.digest.keys() <= now.keys():
            (stale if changed or key in results.stale else unchecked).add(key)
        if key in results.runs:
            reasons.update(changed)
    notes = []
    if dropped := len(stale & results.runs.keys()):
        why = ", ".join(f"{part} has changed for {number:,}" for part, number in reasons.items())
        notes.append(f"dropping {counted(dropped, 'stale run')}: {why}")
    if unchecked:
        notes.append(
            f"leaving {counted(len(unchecked), 'run')} out of this report:"
            " the instance is not among the inputs, or the solver is not found"
        )
    return Review(stale, unchecked, notes)
