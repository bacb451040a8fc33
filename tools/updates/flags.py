"""The flag that names the owner's key, for each command that needs it."""

from pathlib import Path
from typing import Annotated

import typer

PANEL = "Updates over MQTT"

KeyFile = Annotated[
    Path | None,
    typer.Option(
        "--key-file",
        metavar="FILE",
        envvar="LEADLINE_KEY_FILE",
        show_envvar=False,
        help="The key that signs your updates. Or set LEADLINE_KEY_FILE. "
        "Default: one in your config folder.",
        rich_help_panel=PANEL,
    ),
]
