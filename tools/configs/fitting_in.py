"""Whether a config's parts fit the memory of an ESP32 that has no PSRAM.

The figures are bytes of Python's heap on the chip. docs/chip.md says how they were found, and
tests/firmware/test_heap.py keeps them true.
"""

from collections.abc import Iterator
from typing import Annotated

import typer

from leadline.current_sensors import ACS712_V_PER_A

from ..errors import BadInput
from .config_file import CheckedConfig

PsramFlag = Annotated[
    bool, typer.Option("--psram", help="The board has PSRAM, and runs MicroPython's SPIRAM image.")
]

# The heap's size, less what jobs and the gaps between objects need.
ROOM_BYTES = 109_400
# A networked lead-acid node with no optional part.
_BARE_BYTES = 81_400
# What lead-acid loads when its current sensor fails.
FALLBACK_BYTES = 11_700
_DISPLAY_BYTES = {"none": 0, "lcd1602": 2400, "lcd2004": 2400}
_OLED_BYTES = 5600
_LOG_BYTES = {"none": 0, "flash": 4300, "sd": 8800}
_PSRAM_CURE = (
    "use a WROVER module, which has PSRAM, with MicroPython's SPIRAM image "
    "(`check` and `build` then need --psram)"
)


def live_bytes(config: CheckedConfig) -> int:
    """What a networked node holds while its sensors work."""
    return _BARE_BYTES + sum(_optional_parts(config).values()) + sum(_fixed_parts(config))


def check_fit(config: CheckedConfig, psram: bool) -> None:
    """Refuses what cannot publish, and warns of what would stop when a current sensor fails."""
    # With no radio to leave room for, the heap grows as far as any build needs.
    if psram or config.settings["wifi"]["ssid"] is None:
        return
    if config.settings["mqtt"]["ca_file"]:
        raise BadInput(
            "mqtt.ca_file: TLS needs more memory than a board without PSRAM has beside Wi-Fi. "
            f"To cure it, {_PSRAM_CURE}; or do without TLS, on a network that you trust"
        )
    over_bytes = live_bytes(config) - ROOM_BYTES
    if over_bytes > 0:
        raise BadInput(
            f"this build needs {_kilobytes(over_bytes)} more memory than a board without PSRAM "
            f"has beside Wi-Fi, and would not stay online. {_cures(config)}"
        )
    if _may_fall_back(config) and (over_bytes := over_bytes + FALLBACK_BYTES) > 0:
        print(
            "Warning: if the current sensor fails, a board without PSRAM is "
            f"{_kilobytes(over_bytes)} short. It protects the battery, but may drop off the "
            f"network. {_cures(config)}"
        )


def _may_fall_back(config: CheckedConfig) -> bool:
    settings = config.settings
    adaptive = settings["estimator"]["method"] == "adaptive"
    return adaptive and not config.profile.lithium and settings["current"]["sensor"] != "none"


def _optional_parts(config: CheckedConfig) -> dict[str, int]:
    """By the setting that leaves each out. The protection needs none of them."""
    settings = config.settings
    parts = {
        "log.target": _LOG_BYTES[settings["log"]["target"]],
        "display.type": _DISPLAY_BYTES.get(settings["display"]["type"], _OLED_BYTES),
        "clock.chip": 1400 * (settings["clock"]["chip"] != "none"),
        "mqtt.commands": 1000 * settings["mqtt"]["commands"],
        "mqtt.home_assistant": 900 * settings["mqtt"]["home_assistant"],
    }
    return {key: size for key, size in parts.items() if size}


def _fixed_parts(config: CheckedConfig) -> Iterator[int]:
    settings, sensor = config.settings, config.settings["current"]["sensor"]
    if config.profile.lithium:
        yield 8100 + (0 if sensor == "none" else 5000 if sensor in ACS712_V_PER_A else 2100)
        yield 4700 * bool(settings["balancer"]["pins"])
    elif settings["estimator"]["method"] != "adaptive":
        yield -2300
    elif sensor == "none":
        yield 8200
    yield 1600 * (settings["temperature"]["sensor"] != "none")
    yield 800 * isinstance(settings["voltage"]["pin"], str)
    yield 900 * any(settings[name]["reset_pin"] for name in ("charge_relay", "load_relay"))
    yield 900 * (settings["warning_output"]["pin"] is not None)
    yield 900 * bool(settings["equalising"]["every_days"])
    yield 1600 * (settings["mqtt"]["dialect"] == "blynk")


def _cures(config: CheckedConfig) -> str:
    sizes = [f"{key} ({_kilobytes(size)})" for key, size in _optional_parts(config).items()]
    return f"To cure it, turn off enough of {', '.join(sizes)}; or {_PSRAM_CURE}"


def _kilobytes(size_bytes: int) -> str:
    return f"{max(size_bytes, 100) / 1000:.1f} KB"
