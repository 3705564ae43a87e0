"""The page's plots, drawn by matplotlib as inline SVG."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, product
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from fznopt.compare.analysis import Analysis
from fznopt.compare.text_report import printable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_INK = "#333333"  # the page puts its own colour in its place, to suit light and dark
_MOST_OBJECTIVE_PLOTS = 12  # each takes about a twentieth of a second
_STYLE = {
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), _INK),
    **{"axes.grid": True, "grid.color": _INK, "grid.alpha": 0.2, "font.size": 10},
    **{"axes.spines.top": False, "axes.spines.right": False, "axes.formatter.useoffset": False},
    **{"svg.fonttype": "none", "svg.hashsalt": "", "text.parse_math": False},
}
Dot = tuple[float, float, str]  # with its tooltip


class Pen(NamedTuple):
    colour: str
    dashes: str
    key: str  # stands for the line in a legend


def pens(analysis: Analysis) -> dict[str, Pen]:
    choices = cycle(product((("-", "━━"), ("--", "╍╍"), (":", "┅┅")), COLOURS))
    return {label: Pen(colour, *dashes) for label, (dashes, colour) in zip(analysis.labels, choices)}


@contextmanager
def own_style() -> Iterator[None]:
    """Sets the user's matplotlibrc aside. The browser draws the text, so a missing glyph is no loss."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


class _Plot:
    def __init__(self, width: float, height: float, **settings: Any) -> None:
        self._figure = Figure((width, height), layout="constrained")
        self._tooltips: dict[str, tuple[str, ...]] = {}
        self.axes = self._figure.add_subplot(xscale="log", **settings)

    def dots(self, dots: list[Dot], **style: Any) -> None:
        if dots:
            name = f"dots-{len(self._tooltips)}"
            across, up, self._tooltips[name] = zip(*dots)
            self.axes.plot(across, up, marker="o", gid=name, **{"linestyle": "", **style})

    def svg(self) -> str:
        low, high = self.axes.get_xlim()
        ticks = LogLocator(subs=(1,) if high / low > 300 else (1, 2, 5))
        self.axes.xaxis.set(major_locator=ticks, major_formatter="{x:g}", minor_locator=NullLocator())
        self._figure.savefig(text := io.StringIO(), format="svg", transparent=True)
        root = ElementTree.fromstring(text.getvalue())
        root.remove(root.findall("{*}metadata")[0])  # it holds the date
        for node in list(root.iter()):
            node.tag = node.tag.rpartition("}")[2]  # HTML has no namespaces
            node.attrib = {key.rpartition("}")[2]: value for key, value in node.items()}
            if style := node.get("style"):
                node.set("style", style.replace(_INK, "currentColor"))
            if node.tag == "g" and (tooltips := self._tooltips.get(node.attrib.pop("id", ""))):
                for dot, tooltip in zip(node.findall(".//{*}use"), tooltips):
                    ElementTree.SubElement(dot, "title").text = tooltip
        return ElementTree.tostring(root, "unicode")


def _over_time(analysis: Analysis, height: float, **settings: Any) -> _Plot:
    limits = analysis.floor / 1.3, max(analysis.settings.time_limit, 2 * analysis.floor) * 1.3
    return _Plot(3.6, height, xlim=limits, xlabel="time (s)", **settings)


def speedup_plot(analysis: Analysis, charged: bool) -> str:
    """A row for each comparison, with its instances spread out so that equal ones stay apart."""
    count = len(analysis.comparisons)
    plot = _Plot(4.8, 1.2 + 0.7 * count, yticks=[], ylim=(count - 0.6, -0.6))
    plot.axes.set_xlabel("speed-up (above 1 is faster)")
    plot.axes.axvline(1, color=_INK, linewidth=1)
    plot.axes.update_datalim([(0.5, 0), (2, 0)])
    for up, each in enumerate(analysis.comparisons):
        dots: dict[str, list[Dot]] = {"full": [], "none": []}
        for n, row in enumerate(each.instances):
            if timing := row.timing(charged):
                tooltip = f"{row.instance}: {timing.baseline:.3f} s to {timing.other:.3f} s ({timing.basis})"
                place = up - 0.25 + 0.5 * (n + 0.5) / len(each.instances)
                dots["none" if timing.is_bound else "full"].append((timing.speedup, place, tooltip))
        for fill, some in dots.items():
            plot.dots(some, color=pens(analysis)[each.label].colour, fillstyle=fill, alpha=0.7, markersize=4)
        if mean := (each.charged if charged else each.solver).mean:
            plot.axes.plot([mean.low, mean.value, mean.high], [up] * 3, "d-", markevery=[1], color=_INK)
        name = printable(f"{each.label} against {each.baseline}")
        plot.axes.text(0.01, up - 0.33, name, transform=plot.axes.get_yaxis_transform(), clip_on=True)
    return plot.svg()


def cactus_plot(analysis: Analysis, charged: bool) -> str:
    plot = _over_time(analysis, 2.8, ylabel="instances finished")
    plot.axes.locator_params("y", integer=True)
    plot.axes.update_datalim([(1, 0), (1, 1)])
    for label, pen in pens(analysis).items():
        dots: list[Dot] = [
            (max(time, analysis.floor), count, f"{label}: {name}, {time:.3f} s")
            for count, (time, name) in enumerate(analysis.finish_times(label, charged), 1)
        ]
        plot.dots(dots, color=pen.colour, linestyle=pen.dashes, drawstyle="steps-post", markersize=2)
    return plot.svg()


def most_telling(analysis: Analysis) -> list[str]:
    """The few optimisation instances with a solution on which the configurations differ most."""
    solved = {name: gaps.values() for name, gaps in analysis.gaps.items() if min(gaps.values()) < 1}
    return sorted(solved, key=lambda name: min(solved[name]) - max(solved[name]))[:_MOST_OBJECTIVE_PLOTS]


def objective_plot(analysis: Analysis, instance: str) -> str:
    """With all time charged."""
    plot, sign = _over_time(analysis, 2.4), analysis.sign(instance)
    for label, pen in pens(analysis).items():
        for outcome in analysis.outcomes(label, instance, True) if label in analysis.gaps[instance] else ():
            if outcome.costs:
                steps = *outcome.costs, (min(outcome.finish, outcome.limit), outcome.best)
                times, values = zip(*((max(time, analysis.floor), sign * cost) for time, cost in steps))
                plot.axes.step(times, values, where="post", color=pen.colour, linestyle=pen.dashes)
                tooltip = f"{label}: {values[-1]:.12g}{', proved optimal' * outcome.finished}"
                size = 6 if outcome.finished else 3
                plot.dots([(times[-1], values[-1], tooltip)], color=pen.colour, markersize=size)
    return plot.svg()
