"""Tells the owner when a config does not fit a board with no PSRAM, and what would cure that."""

from typing import Annotated

import typer

from leadline.heap_fit import (
    FALLBACK_BYTES,
    excess_bytes,
    fit_problem,
    kilobytes,
    optional_parts,
    uses_radio,
)

from ..errors import BadInput
from .config_file import CheckedConfig

PsramFlag = Annotated[
    bool, typer.Option("--psram", help="The board has PSRAM, and runs MicroPython's SPIRAM image.")
]

_PSRAM_CURE = (
    "use a WROVER module, which has PSRAM, with MicroPython's SPIRAM image "
    "(`check` and `build` then need --psram)"
)


def check_fit(config: CheckedConfig, psram: bool) -> None:
    """Refuses what cannot publish, and warns of what would stop when a current sensor fails."""
    settings, profile = config.settings, config.profile
    if psram or not uses_radio(settings):
        return
    if problem := fit_problem(settings, profile):
        raise BadInput(f"{problem}. {_cures(config)}")
    over_bytes = excess_bytes(settings, profile) + FALLBACK_BYTES
    if _may_fall_back(config) and over_bytes > 0:
        print(
            "Warning: if the current sensor fails, a board without PSRAM is "
            f"{kilobytes(over_bytes)} short. It protects the battery, but may drop off the "
            f"network. {_cures(config)}"
        )


def _may_fall_back(config: CheckedConfig) -> bool:
    settings = config.settings
    adaptive = settings["estimator"]["method"] == "adaptive"
    return adaptive and not config.profile.lithium and settings["current"]["sensor"] != "none"


def _cures(config: CheckedConfig) -> str:
    if config.settings["mqtt"]["ca_file"]:
        return f"To cure it, {_PSRAM_CURE}; or do without TLS, on a network that you trust"
    sizes = [f"{key} ({kilobytes(size)})" for key, size in optional_parts(config.settings).items()]
    return f"To cure it, turn off enough of {', '.join(sizes)}; or {_PSRAM_CURE}"
