"""`leadline replay`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from leadline.estimators import METHODS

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
from ..replaying.printing import battery_words
from ..terminal.output_file import check_outputs, whole_file
from ..terminal.progress import progress_bar
from ..terminal.streams import report_beside


@with_log_options
def command(
    path: Annotated[
        Path, typer.Argument(metavar="LOG", help="A log as its logger saved it, or - for a pipe.")
    ],
    options: LogOptions,
    battery: BatteryFlag = None,
    capacity_ah: CapacityFlag = None,
    cells: CellsFlag = None,
    profile: ProfileFlag = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")
    ] = "adaptive",
    initial_soc: InitialSocFlag = None,
    rated_hours: RatedHoursFlag = None,
    out: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Write the estimate for each sample.")
    ] = None,
    plot: PlotFlag = None,
) -> None:
    """Run the firmware's own estimator on a log."""
    from ..logs.asking import open_asking
    from ..logs.battery import choose_profile
    from ..replaying.csv_out import CsvOut
    from ..replaying.run import Run
    from ..replaying.summary import Summary

    check_outputs({"--out": out, "--plot": plot}, [path, profile])
    report_beside(out, plot)
    log, chosen = open_asking(
        path,
        options,
        choose_profile,
        battery=battery,
        capacity_ah=capacity_ah,
        cells=cells,
        profile_path=profile,
    )
    run = Run(log, chosen, method, initial_soc, rated_hours)
    summary, kept, done = Summary(run), [], 0
    with ExitStack() as stack:
        rows = CsvOut(stack.enter_context(whole_file(out)), run) if out else None
        show = stack.enter_context(progress_bar("Replaying"))
        for block, trace in run:
            summary.add(block, trace)
            if rows:
                rows.write(block, trace)
            if plot:
                kept.append((block, trace))
            done += len(block.time_s)
            show(done / len(log))
    summary.print()
    if plot:
        from ..plots.replay import plot_replay

        plot_replay(kept, method, f"{log.name}: {battery_words(chosen, log)}", plot)
