"""`leadline simulate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..logs.flags import PlotFlag
from ..simulator.scenarios import SCENARIOS
from ..terminal.streams import report_beside


def command(
    scenario: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"One of {', '.join(SCENARIOS)}. Default: solar, or lipo-3s for a lithium config.",
        ),
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your config.json, in place of the scenario's."),
    ] = None,
    days: Annotated[float, typer.Option(metavar="N", help="How long to simulate.")] = 1,
    seed: Annotated[
        int, typer.Option(metavar="N", help="Picks the weather, the battery and the sensors.")
    ] = 1,
    out: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Write a row for every 10 s.")
    ] = None,
    plot: PlotFlag = None,
    runtime: Annotated[
        Literal["cpython", "micropython"], typer.Option(help="What runs the firmware.")
    ] = "cpython",
    broker: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Let the node publish to this broker.")
    ] = None,
    speed: Annotated[
        float | None,
        typer.Option(metavar="N", help="Simulated seconds per real second. Default: flat out."),
    ] = None,
) -> None:
    """Run the unchanged firmware on a simulated ESP32, battery, charger and load."""
    from ..simulator.report import simulate

    report_beside(out, plot)
    simulate(scenario, config, days, seed, out, plot, runtime, broker, speed)
