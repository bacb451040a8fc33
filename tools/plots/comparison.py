"""The picture of `compare --plot`."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..logs.log import Block
from ..replaying.comparison import Comparison, Grid
from ..replaying.printing import battery_words
from .panels import draw_truth
from .style import Timeline, add_legend, new_figure, save_figure, soc_axis

# The noisiest go behind, and time-capacity is dotted because it often lies on coulomb.
_LINES: dict[str, dict[str, Any]] = {
    "adaptive": {"colour": "estimate", "linewidth": 2.2, "zorder": 3},
    "coulomb": {"colour": "load"},
    "ocv": {"colour": "muted", "linewidth": 0.8, "zorder": 1.6},
    "ocv-coulomb": {"colour": "charge", "linewidth": 1},
    "rate-corrected": {"colour": "voltage", "linewidth": 1},
    "time-capacity": {"colour": "sky", "linewidth": 1.8, "linestyle": ":"},
    "sensorless": {"colour": "pink", "linewidth": 1, "zorder": 1.8},
}
_MOST_PANELS = 8
# The colours span at least this many points, so that small errors look small.
_SCALE_POINTS = 10


def plot_comparison(comparisons: list[Comparison], grid: Grid, path: Path) -> None:
    shown = comparisons[:_MOST_PANELS]
    heights = [2.8 if len(shown) == 1 else 1.7] * len(shown) + [0.4 + 0.2 * len(grid.methods)]
    figure, panels = new_figure(len(heights), heights, sharex=False)
    for axes, comparison in zip(panels, shown, strict=False):
        _draw_socs(axes, comparison)
    _draw_heat_map(panels[-1], grid)
    save_figure(figure, path)


def _draw_socs(axes: Axes, comparison: Comparison) -> None:
    blocks, socs = zip(*comparison.kept, strict=True)
    log = Block.joined(blocks)
    timeline = Timeline(log.time_s, log.gap)
    for name, soc in zip(comparison.runs, np.hstack(socs), strict=True):
        timeline.line(axes, soc, label=name, **_LINES[name])
    draw_truth(axes, timeline, log.reference_pct, "reference")
    soc_axis(axes)
    axes.set_xlabel(timeline.label)
    title = f"{comparison.log.name}: {battery_words(comparison.profile, comparison.log)}"
    axes.set_title(title, pad=22, fontweight="bold")
    add_legend(axes)


def _draw_heat_map(axes: Axes, grid: Grid) -> None:
    axes.set_title(grid.title, fontweight="bold")
    if not grid.values.size:
        axes.set_axis_off()
        return
    top = max(_SCALE_POINTS, np.percentile(np.nan_to_num(grid.values), 95))
    axes.pcolormesh(grid.values, cmap="YlOrRd", vmin=0, vmax=top, edgecolors="white", linewidth=2)
    for (row, column), value in np.ndenumerate(grid.values):
        text = "-" if np.isnan(value) else f"{value:.1f}"
        colour = "white" if value > 0.6 * top else "black"
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour)
    crowded = len(grid.columns) > _MOST_PANELS
    width = 40 if crowded else 110 // len(grid.columns)
    labels = [textwrap.fill(column, width) for column in grid.columns]
    axes.set_xticks(np.arange(len(labels)) + 0.5, labels, rotation=90 if crowded else 0)
    axes.set_yticks(np.arange(len(grid.methods)) + 0.5, grid.methods)
    axes.invert_yaxis()
    axes.grid(False)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
