"""`leadline capacity`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import BadInput
from ..logs import LogOptions
from ..logs.flags import (
    BatteryFlag,
    CellsFlag,
    PlotFlag,
    ProfileFlag,
    RatedHoursFlag,
    with_log_options,
)
from ..logs.wording import counted, duration
from ..replaying.printing import battery_words, no_verdict, print_facts, print_heading
from ..terminal.output_file import check_outputs
from ..terminal.streams import report_beside

if TYPE_CHECKING:
    from ..replaying.discharges import Discharge

_REASONS = {
    "stopped-early": "stopped at {volts:.2f} V, short of the end voltage (--end-voltage)",
    "unsteady-load": "had an unsteady load: it moved by over a quarter",
    "gap": "ran into a gap in the log",
    "sensor-fault": "lost its voltage or current reading",
    "too-long": "gave over twice the label (--capacity-ah, --current-unit)",
}
_MOST_LISTED = 5


@with_log_options
def command(
    path: Annotated[Path, typer.Argument(metavar="LOG", help="A log with a steady discharge.")],
    options: LogOptions,
    battery: BatteryFlag = None,
    capacity_ah: Annotated[
        float | None, typer.Option(metavar="AH", help="The label's capacity, to judge health by.")
    ] = None,
    cells: CellsFlag = None,
    profile: ProfileFlag = None,
    rated_hours: RatedHoursFlag = None,
    end_voltage: Annotated[
        float | None,
        typer.Option(
            metavar="V", help="Of the whole battery. For 12 V: 10.5, or 11.2 for LiFePO4."
        ),
    ] = None,
    plot: PlotFlag = None,
) -> None:
    """Report capacity and health from each full discharge in a log."""
    from ..logs.asking import open_asking
    from ..logs.battery import choose_profile
    from ..replaying.discharges import find_discharges, is_judged
    from ..replaying.run import estimator_settings

    check_outputs({"--plot": plot}, [path, profile])
    report_beside(plot)
    if capacity_ah is None and profile is None:
        raise BadInput("give --capacity-ah, the label's capacity, to judge the battery by")
    rated_hours = estimator_settings("time-capacity", rated_hours)["rated_hours"]
    log, chosen = open_asking(
        path,
        options,
        choose_profile,
        battery=battery,
        capacity_ah=capacity_ah,
        cells=cells,
        profile_path=profile,
    )
    if not log.has_current:
        raise BadInput(f"{path}: a capacity test needs a current, and the log has none")
    if "size" in log.assumed:
        raise BadInput(f"{profile} holds no measured capacity; give --capacity-ah, the label's")
    nominal_v = chosen.end_v * chosen.cells
    if end_voltage is not None and not 0.7 * nominal_v <= end_voltage <= 1.4 * nominal_v:
        raise BadInput(f"--end-voltage is that of the whole battery, here near {nominal_v:g} V")
    found = find_discharges(log, chosen, rated_hours, end_voltage)
    done = [each for each in found if each.test.state == "done"]
    others = [each for each in found if each.test.state != "done"]
    others.sort(key=lambda each: -len(each.curve))
    if not done:
        why = _why_not(others[0]) if others else "No load of at least C/100 lasts 5 minutes."
        raise BadInput(f"{path} holds no whole capacity test. {why}")
    judged = is_judged(log, done, rated_hours)
    print_heading(log, f"{counted(len(done), 'capacity test')} of a {battery_words(chosen, log)}")
    for number, discharge in enumerate(done, 1):
        print(f"Test {number}, {duration(discharge.start_s)} into the log")
        print_facts(_facts(discharge, "" if judged[number - 1] else no_verdict(log)))
        print()
    for discharge in others[:_MOST_LISTED]:
        print(f"Not a test: {_why_not(discharge)}")
    if plot:
        from ..plots.capacity import plot_capacity

        plot_capacity(done, judged, f"{log.name}: {battery_words(chosen, log)}", plot)


def _why_not(discharge: "Discharge") -> str:
    test = discharge.test
    why = _REASONS.get(test.reason, test.reason).format(volts=discharge.last_v)
    return (
        f"The discharge {duration(discharge.start_s)} into the log, after "
        f"{test.report()['capacity_by_count_ah']:.2f} Ah, {why}."
    )


def _facts(discharge: "Discharge", unjudged: str) -> Iterator[tuple[str, str]]:
    report = discharge.test.report()
    label_ah, hours = report["label_ah"], report["duration_s"] / 3600
    # Unless it is given, the rated time comes from the battery's type.
    rated = not unjudged or discharge.test.rated_hours
    yield "Load", f"{report['load_a']:.3g} A (C/{label_ah / report['load_a']:.3g})"
    against = f", against {report['rated_hours']:.2f} h rated" if rated else ""
    yield "Time", f"{hours:.2f} h to {report['end_v']:g} V{against}"
    for way in ("time", "count") if rated else ("count",):
        found_ah = report[f"capacity_by_{way}_ah"]
        share = "" if unjudged else f" ({100 * found_ah / label_ah:.1f} % of the label)"
        yield f"Capacity by {way}", f"{found_ah:.2f} Ah{share}"
    if rated:
        yield (
            "Count less time",
            f"{report['difference_ah']:+.2f} Ah ({report['difference_pct']:+.1f} %)",
        )
    yield "Energy", f"{report['energy_wh']:.1f} Wh"
    if discharge.temperature_c is not None:
        yield "Temperature", f"{discharge.temperature_c:.0f} °C at the start, not corrected for"
    if unjudged:
        yield "Verdict", unjudged
        return
    yield (
        "Health",
        f"{report['health_pct']:.1f} % ({discharge.test.capacity_ah:.2f} Ah at the slow rate)",
    )
    if not report["rating_fits"]:
        yield "Warning", "--rated-hours does not fit this load and label; health goes by the count"
    if not discharge.from_full:
        yield "Warning", "the battery may not have been full, so its capacity may be higher"
    elif report["health_pct"] < 80:
        yield "Warning", "health is under 80 %: replace the battery"
