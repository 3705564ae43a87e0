"""What a run has found, and how a notebook shows it."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from minizinc import Status

_LONGEST_SHOWN = 2000  # characters of one value


class Step(NamedTuple):
    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class Result:
    status: Status
    objective: float | None = None
    bound: float | None = None
    solution: Mapping[str, Any] | None = None
    changes: Sequence[str] = ()  # from `start_from`; without `stay_close`, the first solution's, by name
    statistics: Mapping[str, Any] = field(default_factory=dict, repr=False)
    history: Sequence[Step] = field(default=(), repr=False)

    def __getitem__(self, name: str) -> Any:
        if self.solution is None:
            raise KeyError(f"{name}: there is no solution; the status is {self.status}")
        return self.objective if name == "objective" and name not in self.solution else self.solution[name]

    def _plot(self) -> str:
        from matplotlib.figure import Figure

        figure, image = Figure(figsize=(6, 2.5), layout="constrained"), io.StringIO()
        axes = figure.subplots()
        for name in "objective", "bound":
            if points := [
                (each.seconds, y) for each in self.history if (y := getattr(each, name)) is not None
            ]:
                axes.step(*zip(*points), where="post", label=name, marker="." * (len(points) < 50))
        axes.set(xlabel="seconds", xlim=(0, None))
        axes.legend()
        figure.savefig(image, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
        return "<svg" + image.getvalue().partition("<svg")[2]

    def _repr_html_(self) -> str:
        from pprint import pformat

        rows = [("status", str(self.status))]
        named = [("objective", self.objective), ("bound", self.bound)] * (self.objective is not None)
        for name, value in (*named, *(self.solution or {}).items()):
            text = pformat(value, width=120, compact=True)
            rows.append((name, text[:_LONGEST_SHOWN] + " …" * (len(text) > _LONGEST_SHOWN)))
        rows += [("changes", "\n".join(self.changes))] * bool(self.changes)
        cells = "".join(
            f'<tr><th>{escape(name)}</th><td style="text-align: left"><pre>{escape(text)}</pre></td></tr>'
            for name, text in rows
        )
        return f"<table>{cells}</table>" + (
            self._plot() if self.objective is not None and self.history else ""
        )
