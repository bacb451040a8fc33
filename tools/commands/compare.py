"""`leadline compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..logs import LogOptions
from ..logs.flags import (
    BatteryFlag,
    CapacityFlag,
    CellsFlag,
    InitialSocFlag,
    PlotFlag,
    ProfileFlag,
    RatedHoursFlag,
    with_log_options,
)
from ..replaying.printing import battery_words, print_heading, print_table
from ..terminal.output_file import check_outputs
from ..terminal.progress import progress_bar
from ..terminal.streams import report_beside

if TYPE_CHECKING:
    from ..replaying.comparison import Comparison


@with_log_options
def command(
    paths: Annotated[list[Path], typer.Argument(metavar="LOG", help="One log or several.")],
    options: LogOptions,
    battery: BatteryFlag = None,
    capacity_ah: CapacityFlag = None,
    cells: CellsFlag = None,
    profile: ProfileFlag = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this one; may be repeated.")
    ] = None,
    initial_soc: InitialSocFlag = None,
    rated_hours: RatedHoursFlag = None,
    by: Annotated[
        Literal["log", "rate"] | None,
        typer.Option(help="The heat map's columns. Default: rate for one log, else log."),
    ] = None,
    plot: PlotFlag = None,
) -> None:
    """Run every SoC method on the same logs, side by side."""
    from ..logs.asking import open_asking
    from ..logs.battery import choose_profile
    from ..replaying.comparison import Comparison, grid_by_log, grid_by_rate
    from ..replaying.run import methods_for

    check_outputs({"--plot": plot}, [*paths, profile])
    report_beside(plot)
    comparisons = []
    for path in paths:
        log, chosen = open_asking(
            path,
            options,
            choose_profile,
            battery=battery,
            capacity_ah=capacity_ah,
            cells=cells,
            profile_path=profile,
        )
        methods = method or methods_for(log, chosen)
        comparisons.append(Comparison(log, chosen, methods, initial_soc, rated_hours))
    total, done = sum(len(each.log) for each in comparisons), 0
    with progress_bar("Comparing") as show:
        for comparison in comparisons:
            for rows in comparison.run(keep=bool(plot)):
                done += rows
                show(done / total)
    for comparison in comparisons:
        _print_comparison(comparison)
    by_rate = by == "rate" or (by is None and len(paths) == 1)
    grid = grid_by_rate(comparisons) if by_rate else grid_by_log(comparisons)
    print(grid.title)
    rows_of_grid = zip(grid.methods, grid.values.tolist(), strict=True)
    print_table(["Method", *grid.columns], ([name, *values] for name, values in rows_of_grid))
    if plot:
        from ..plots.comparison import plot_comparison

        plot_comparison(comparisons, grid, plot)


def _print_comparison(comparison: "Comparison") -> None:
    log, spread = comparison.log, comparison.spread
    print_heading(log, battery_words(comparison.profile, log))
    print_table(
        [
            "Method",
            "Mean error" if log.has_reference else "From median",
            "RMS",
            "Worst",
            "Last SoC",
        ],
        (
            [
                name,
                errors.mean,
                errors.rms,
                errors.worst,
                comparison.runs[name].estimator.estimate.soc_pct,
            ]
            for name, errors in comparison.errors.items()
        ),
    )
    if not log.has_reference and spread.weight:
        print(
            f"\n  The log has no reference SoC. The methods' spread is {spread.mean:.1f} points "
            f"on average, and {spread.worst:.1f} at most."
        )
    if log.assumed:
        print(f"\n  On an assumed {' and '.join(log.assumed)}, these figures judge no method.")
    if not log.has_current:
        print("\n  The log has no current, so the methods that count it are left out.")
    if comparison.profile.battery == "lifepo4":
        print("\n  LiFePO4's voltage is nearly flat, so the methods that go by it are left out.")
    print()
