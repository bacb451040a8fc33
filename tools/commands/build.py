"""`leadline build`."""

from pathlib import Path
from typing import Annotated

import typer

from ..configs.fitting_in import PsramFlag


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
) -> None:
    """Compile the firmware into a folder, for plain mpremote to copy."""
    from ..build.folder import build_folder

    build_folder(out, config, psram)
