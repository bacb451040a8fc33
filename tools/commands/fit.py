"""`leadline fit`."""

from pathlib import Path
from typing import Annotated

import typer

from leadline.profiles import BATTERY_TYPES, make_profile

from ..configs.profile_file import profile_text
from ..errors import BadInput
from ..logs import LogOptions
from ..logs.flags import CellsFlag, check_battery_flags, with_log_options
from ..terminal.output_file import check_outputs, is_stream, whole_file
from ..terminal.streams import report_beside


@with_log_options
def command(
    options: LogOptions,
    battery: Annotated[
        str, typer.Option(metavar="TYPE", help=f"One of {', '.join(BATTERY_TYPES)}.")
    ],
    out: Annotated[Path, typer.Option(metavar="PROFILE", help="The profile to write, as JSON.")],
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="LOG", help="Slow discharges, pulse tests or ordinary use, of one battery."
        ),
    ] = None,
    cells: CellsFlag = None,
    capacity_ah: Annotated[
        float | None,
        typer.Option(metavar="AH", help="The label's capacity, for when the logs cannot tell it."),
    ] = None,
    datasheet: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="A constant-current discharge table, for rate-corrected."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="PNG", help="Where to draw the fit. Default: beside the profile."),
    ] = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Draw nothing.")] = False,
) -> None:
    """Make a battery's profile from its logs or its datasheet."""
    from ..fitting.fit import Fit, fit_recordings
    from ..fitting.lifepo4.fit import PlateauFit, fit_plateau
    from ..fitting.rates import fit_rates
    from ..fitting.recording import recording_of
    from ..fitting.report import profile_document, report_lines
    from ..fitting.table import read_table
    from ..logs.asking import open_asking
    from ..logs.battery import fitting_cells

    paths = list(dict.fromkeys(paths or []))
    if not paths and not datasheet:
        raise BadInput("give at least one LOG, or --datasheet")
    battery = check_battery_flags(battery, capacity_ah, cells) or battery
    if no_plot:
        plot = None
    elif plot is None and not is_stream(out):
        plot = out.with_suffix(".fit.png")
    check_outputs({"--out": out, "--plot": plot}, [*paths, datasheet])
    report_beside(out, plot)
    recordings = []
    for path in paths:
        log, cells = open_asking(
            path, options, fitting_cells, battery=battery, capacity_ah=capacity_ah, cells=cells
        )
        recordings.append(recording_of(log, cells, options.max_gap_s))
        for note in log.notes:
            print(f"{log.name}: {note}")
    stock = make_profile(battery, cells=cells)
    rates = None
    if datasheet:
        rates = fit_rates(read_table(datasheet, stock.end_v, stock.cells), capacity_ah)
        capacity_ah = rates.capacity_ah
    fit: Fit | PlateauFit | None = None
    if recordings and battery == "lifepo4":
        fit = fit_plateau(recordings, capacity_ah)
    elif recordings:
        fit = fit_recordings(recordings, battery, capacity_ah)
    document = profile_document(battery, stock.cells, fit, rates)
    with whole_file(out) as file:
        file.write(profile_text(document).encode())
    size = f"{document['capacity_ah']:g} Ah"
    if isinstance(fit, Fit) and not fit.capacity_told and capacity_ah is None:
        size = "not known (--capacity-ah)"
    print(*[""] * bool(paths), *report_lines(document, size, fit, rates), sep="\n")
    if plot:
        from ..fitting.plot import plot_fit

        plot_fit(fit, rates, f"{out.name}: {battery}, capacity {size}", plot)
    print(f"\nWrote {out}" + (f" and {plot}." if plot else "."))
