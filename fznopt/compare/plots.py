"""Scatter plots, cactus plots and objectives over time, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from statistics import median_high
from typing import NamedTuple

from fznopt.compare.analysis import SLOWDOWN, Analysis, Comparison
from fznopt.compare.measures import Outcome

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("none", "7 3", "2 3")
_STEPS_PER_FACTOR_E = 30  # of time
_LEFT, _TOP, _RIGHT, _BOTTOM = 58, 12, 16, 44


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    logarithmic: bool = True
    least_step: float = 1  # between the ticks of a linear one

    def fraction(self, value: float) -> float:
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self) -> Sequence[float]:
        if not self.logarithmic:
            unit = 10.0 ** math.floor(math.log10((self.high - self.low) / 10))
            step = next(each * unit for each in (1, 2, 5, 10) if 10 * each * unit >= self.high - self.low)
            step = max(step, self.least_step)
            return [step * n for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)))
        steps = (1,) if self.high / self.low > 1000 else (1, 2, 5)
        ticks = (step * 10.0**power for power in powers for step in steps)
        return [tick for tick in ticks if self.low <= tick <= self.high]


class Canvas:
    def __init__(self, across: Axis, up: Axis, width: int, height: int) -> None:
        self._across, self._up, self._width, self._height = across, up, width, height
        self.parts: list[str] = []
        for tick in across.ticks():
            self.line([(tick, up.low), (tick, up.high)], 'class="grid"')
            x, y = self.place(tick, up.low)
            self.parts.append(f'<text x="{x}" y="{y + 16}" text-anchor="middle">{tick:g}</text>')
        for tick in up.ticks():
            self.line([(across.low, tick), (across.high, tick)], 'class="grid"')
            x, y = self.place(across.low, tick)
            self.parts.append(f'<text x="{x - 6}" y="{y + 4}" text-anchor="end">{tick:.7g}</text>')
        self.line([(across.low, up.high), (across.low, up.low), (across.high, up.low)], 'class="axis"')
        x, y = (_LEFT + width - _RIGHT) / 2, (_TOP + height - _BOTTOM) / 2
        self.parts += [
            f'<text x="{x}" y="{height - 8}" text-anchor="middle">{across.title}</text>',
            f'<text transform="translate(14 {y}) rotate(-90)" text-anchor="middle">{up.title}</text>',
        ]

    def place(self, across: float, up: float) -> tuple[float, float]:
        x = _LEFT + self._across.fraction(across) * (self._width - _LEFT - _RIGHT)
        y = self._height - _BOTTOM - self._up.fraction(up) * (self._height - _TOP - _BOTTOM)
        return round(x, 1), round(y, 1)

    def line(self, points: Sequence[tuple[float, float]], attributes: str) -> None:
        places = " ".join("{},{}".format(*self.place(*point)) for point in points)
        self.parts.append(f'<polyline points="{places}" {attributes}/>')

    def dot(self, across: float, up: float, attributes: str, tooltip: str) -> None:
        x, y = self.place(across, up)
        self.parts.append(f'<circle cx="{x}" cy="{y}" {attributes}><title>{escape(tooltip)}</title></circle>')

    def figure(self, kind: str, caption: str, legend: str = "") -> str:
        return (
            f'<figure class="{kind}"><figcaption>{escape(caption)}</figcaption>'
            f'<svg viewBox="0 0 {self._width} {self._height}" role="img" aria-label="{escape(caption)}">'
            f"{''.join(self.parts)}</svg>{legend}</figure>"
        )


def _time_axis(analysis: Analysis, title: str) -> Axis:
    return Axis(title, analysis.floor / 1.3, max(analysis.settings.time_limit, 2 * analysis.floor) * 1.3)


def scatter_plot(analysis: Analysis, comparison: Comparison, charged: bool, clock: str) -> str:
    axis = _time_axis(analysis, "plain solver (s)")
    canvas = Canvas(axis, axis._replace(title="this configuration (s)"), 340, 322)
    canvas.line([(axis.low, axis.low), (axis.high, axis.high)], 'class="axis"')
    canvas.line([(axis.low * 2, axis.low), (axis.high, axis.high / 2)], 'class="guide"')
    canvas.line([(axis.low, axis.low * 2), (axis.high / 2, axis.high)], 'class="guide"')
    for row in comparison.instances:
        if timing := row.timing(charged):
            speedup = timing.speedup
            verdict = "faster" if speedup > SLOWDOWN else "slower" if speedup * SLOWDOWN < 1 else "even"
            tooltip = f"{row.instance}: {timing.baseline:.3f} s to {timing.other:.3f} s ({timing.basis})"
            style = f'r="4" class="{verdict}{" bound" * timing.is_bound}"'
            canvas.dot(timing.baseline, timing.other, style, tooltip)
    return canvas.figure("scatter", f"{comparison.title}: {clock}")


def finish_times(analysis: Analysis, label: str, charged: bool) -> list[tuple[float, str]]:
    """The instances that a configuration finished, the quickest first."""
    finishes = (
        (median_high(outcome.finish for outcome in analysis.outcomes(label, name, charged)), name)
        for name in analysis.runs_of[label]
    )
    return sorted((time, name) for time, name in finishes if time < math.inf)


def _pens(analysis: Analysis) -> dict[str, tuple[str, str]]:
    """The colour and the stroke of each configuration."""
    pens = {}
    for index, label in enumerate(analysis.labels):
        colour, dashes = COLOURS[index % len(COLOURS)], _DASHES[index // len(COLOURS) % len(_DASHES)]
        pens[label] = colour, f'class="curve" stroke="{colour}" stroke-dasharray="{dashes}"'
    return pens


def legend(analysis: Analysis) -> str:
    keys = (
        f'<li><svg viewBox="0 0 24 8"><polyline points="0,4 24,4" {stroke}/></svg>{escape(label)}</li>'
        for label, (_, stroke) in _pens(analysis).items()
    )
    return f'<ul class="legend">{"".join(keys)}</ul>'


def cactus_plot(analysis: Analysis, charged: bool, clock: str) -> str:
    curves = {label: finish_times(analysis, label, charged) for label in analysis.runs_of}
    most = max(map(len, curves.values()), default=0)
    across = Axis("instances finished", 0, most + 1, logarithmic=False)
    canvas = Canvas(across, _time_axis(analysis, "time (s)"), 560, 340)
    for label, (colour, stroke) in _pens(analysis).items():
        points = [(count, max(time, analysis.floor)) for count, (time, _) in enumerate(curves[label], 1)]
        canvas.line(points, stroke)
        for point, (time, name) in zip(points, curves[label]):
            canvas.dot(*point, f'r="2.5" fill="{colour}"', f"{label}: {name}, {time:.3f} s")
    return canvas.figure("cactus", clock.capitalize(), legend(analysis))


def _steps(outcome: Outcome, sign: int, floor: float) -> list[tuple[float, float]]:
    """The best objective at each time. Solutions that come too close together to be seen are one step."""
    moments = {
        round(_STEPS_PER_FACTOR_E * math.log(max(time, floor))): (max(time, floor), sign * cost)
        for time, cost in outcome.costs
    }
    points = list(moments.values())
    ends = [time for time, _ in points[1:]] + [max(floor, min(outcome.finish, outcome.limit))]
    return [corner for (time, value), end in zip(points, ends) for corner in ((time, value), (end, value))]


def objective_plot(analysis: Analysis, instance: str) -> str:
    """With all time charged. It is empty if there is no objective to show."""
    sign = analysis.sign(instance)
    curves = [
        (label, outcome, _steps(outcome, sign, analysis.floor))
        for label in analysis.labels
        if sign and instance in analysis.runs_of[label]
        for outcome in analysis.outcomes(label, instance, True)
        if outcome.costs
    ]
    values = [value for _, _, points in curves for _, value in points]
    if not values:
        return ""
    margin = (
        max(0.05 * (max(values) - min(values)), 1e-9 * abs(values[0]))
        if max(values) > min(values)
        else max(1, 0.05 * abs(values[0]))
    )
    up = Axis(
        "", min(values) - margin, max(values) + margin, False, all(value == int(value) for value in values)
    )
    canvas, pens = Canvas(_time_axis(analysis, "time (s)"), up, 340, 240), _pens(analysis)
    for label, outcome, points in curves:
        colour, stroke = pens[label]
        canvas.line(points, stroke)
        tooltip = f"{label}: {points[-1][1]:.12g}{', proved optimal' * outcome.finished}"
        canvas.dot(*points[-1], f'r="{4 if outcome.finished else 2}" fill="{colour}"', tooltip)
    return canvas.figure("objective", f"{instance} ({'minimise' if sign > 0 else 'maximise'})")
