"""The picture of `capacity --plot`."""

from itertools import cycle
from pathlib import Path

from ..replaying.discharges import Discharge
from .style import COLOURS, add_title, new_figure, save_figure

_ORDER = ("estimate", "voltage", "charge", "load", "pink", "sky")
_MOST_NAMED = 12


def plot_capacity(discharges: list[Discharge], judged: list[bool], title: str, path: Path) -> None:
    figure, (axes,) = new_figure(1, [3.2])
    for number, (discharge, colour) in enumerate(zip(discharges, cycle(_ORDER)), 1):
        report = discharge.test.report()
        health = f", health {report['health_pct']:.0f} %" if judged[number - 1] else ""
        label = f"test {number}: {report['load_a']:.3g} A{health}"
        curve = [*discharge.curve, (report["capacity_by_count_ah"], discharge.last_v)]
        named = label if number <= _MOST_NAMED else None
        axes.plot(*zip(*curve, strict=True), color=COLOURS[colour], label=named)
    test = discharges[0].test
    axes.axhline(
        test.end_v, color=COLOURS["truth"], linestyle="--", linewidth=1, label="end voltage"
    )
    axes.axvline(test.profile.capacity_ah, color=COLOURS["muted"], linestyle=":", label="label")
    axes.set_xlim(0, 1.03 * axes.dataLim.x1)
    axes.set_xlabel("Charge taken out (Ah)")
    axes.set_ylabel("Voltage (V)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 0.08))
    add_title(figure, title)
    save_figure(figure, path)
