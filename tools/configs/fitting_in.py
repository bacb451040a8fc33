"""Whether a config's parts fit the memory of an ESP32 that has no PSRAM."""

from typing import Annotated, Any

import typer

from ..errors import BadInput

PsramFlag = Annotated[
    bool, typer.Option("--psram", help="The board has PSRAM, and runs MicroPython's SPIRAM image.")
]


def check_fit(settings: dict[str, dict[str, Any]], psram: bool) -> None:
    if not psram and settings["mqtt"]["ca_file"] and settings["balancer"]["pins"]:
        raise BadInput("TLS and a balancer do not fit a board without PSRAM; use a WROVER module")
