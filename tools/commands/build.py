"""`leadline build`."""

from pathlib import Path
from typing import Annotated

import typer

from ..configs.fitting_in import PsramFlag
from ..updates.flags import PANEL, KeyFile


def command(
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="A new folder, or one that this command wrote.")
    ] = Path("image"),
    config: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Put this in the image, with the profile and CA file that it names. "
            "Default: ./config.json, if there is one.",
        ),
    ] = None,
    psram: PsramFlag = False,
    chip_id: Annotated[
        str | None,
        typer.Option(
            metavar="ID",
            help="Put this board's key for updates in the image.",
            rich_help_panel=PANEL,
        ),
    ] = None,
    key_file: KeyFile = None,
) -> None:
    """Compile the firmware into a folder, for plain mpremote to copy."""
    from ..build.folder import build_folder
    from ..updates.keys import key_path

    build_folder(out, config, psram, chip_id, key_path(key_file))
