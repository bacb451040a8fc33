"""`leadline status`."""

from typing import Annotated

import typer

from ..device.ports import DeviceFlag
from ..updates.flags import KeyFile


def command(
    device: DeviceFlag = "auto",
    watch: Annotated[
        bool, typer.Option("--watch", help="Go on until Ctrl-C. Default: for five seconds.")
    ] = False,
    key_file: KeyFile = None,
) -> None:
    """Show a node's live readings, and diagnose its wiring."""
    from ..device.status import show_status
    from ..updates.keys import key_path

    show_status(device, watch, key_path(key_file))
