"""`leadline check`."""

from pathlib import Path
from typing import Annotated

import typer

from ..configs.config_file import check_file
from ..configs.fitting_in import PsramFlag, check_fit
from ..device.summary import print_summary


def command(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The file to check.")] = Path(
        "config.json"
    ),
    psram: PsramFlag = False,
) -> None:
    """Check a config as the board will, and show the wiring that it describes."""
    checked = check_file(config)
    check_fit(checked, psram)
    print(f"{config} is valid.")
    print_summary(checked)
