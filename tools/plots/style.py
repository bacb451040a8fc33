"""One look for every plot."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..logs.spool import Array
from ..terminal.output_file import whole_file
from . import picture_format

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
COLOURS = {
    "estimate": "#0072B2",
    "truth": "#222222",
    "voltage": "#D55E00",
    "current": "#555555",
    "charge": "#009E73",
    "load": "#E69F00",
    "sky": "#56B4E9",
    "pink": "#CC79A7",
    "muted": "#999999",
}
_MOST_POINTS = 4000

matplotlib.rcParams.update(
    {
        "font.size": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": "#888888",
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.xmargin": 0,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.formatter.useoffset": False,
        "grid.color": "#E6E6E6",
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        # A file's name may hold dollar signs.
        "text.parse_math": False,
    }
)


def new_figure(
    rows: int, height_ratios: Sequence[float] | None = None, sharex: bool = True
) -> tuple[Figure, list[Axes]]:
    """Panels above each other. Each unit of `height_ratios` is about an inch and a half."""
    ratios = list(height_ratios or [1.5] * rows)
    figure = Figure(figsize=(11, 1 + 1.45 * sum(ratios)), layout="constrained")
    panels = figure.subplots(rows, sharex=sharex, height_ratios=ratios, squeeze=False)
    if sharex:
        figure.align_ylabels()
    return figure, list(panels[:, 0])


def save_figure(figure: Figure, path: Path) -> None:
    with whole_file(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=picture_format(path), dpi=120)


def add_title(figure: Figure, title: str) -> None:
    figure.suptitle(title, x=0.008, ha="left", fontweight="bold")


def add_legend(axes: Axes) -> None:
    """In a row above the panel, where it hides no data."""
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=8, borderaxespad=0.1,
        columnspacing=1.2, handlelength=1.6, fontsize=9,
    )  # fmt: skip


def soc_axis(axes: Axes) -> None:
    axes.set_ylabel("State of charge (%)")
    axes.set_ylim(-2, 102)


class Timeline:
    """Draws series against time from the start, thinned, and broken at each gap."""

    def __init__(self, time_s: Array, gap: Array | None = None) -> None:
        span_s = time_s[-1] - time_s[0]
        units = (("days", 86_400, 3 * 86_400), ("h", 3600, 3 * 3600), ("min", 60, 0))
        unit, length_s, _ = next(unit for unit in units if span_s >= unit[2])
        self.label = f"Time ({unit})"
        self._breaks = np.flatnonzero(gap) if gap is not None else np.empty(0, int)
        self.times = (time_s - time_s[0]) / length_s

    def _broken(self, values: Array) -> Array:
        return np.insert(values, self._breaks, np.nan)

    def thinned(self, values: Array) -> tuple[Array, Array]:
        """Keeps each stretch's lowest and highest point, so that no spike is lost."""
        times, values = self._broken(self.times), self._broken(values)
        size = 2 * len(values) // _MOST_POINTS
        if size < 3:
            return times, values
        bins = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
        # argmin and argmax stop at a NaN, which keeps the breaks.
        ends = np.sort([bins.argmin(axis=1), bins.argmax(axis=1)], axis=0).T
        kept = np.minimum((ends + size * np.arange(len(bins))[:, None]).ravel(), len(values) - 1)
        return times[kept], values[kept]

    def line(self, axes: Axes, values: Array, colour: str, **style: Any) -> None:
        axes.plot(*self.thinned(values), color=COLOURS[colour], **style)

    def band(self, axes: Axes, low: Array, high: Array, colour: str, **style: Any) -> None:
        stride = 1 + len(low) // _MOST_POINTS
        columns = [self._broken(values) for values in (self.times, low, high)]
        kept = np.isnan(columns[0])
        kept[::stride] = True
        times, low, high = (column[kept] for column in columns)
        axes.fill_between(times, low, high, color=COLOURS[colour], linewidth=0, **style)
