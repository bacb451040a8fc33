"""What only the host says of a valid config: what is allowed, but unwise."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from leadline.battery import Profile
from leadline.config import declared, findings, modules
from leadline.current_sensors import (
    drift_a,
    follows_rail,
    hall_levels_v,
    is_hall,
    volts_per_a,
)
from leadline.flash_room import LARGEST_FLASH_LOG_KB
from leadline.settings.battery import is_bare
from leadline.settings.pins import pins_in_use

from .drain import drain_warnings
from .labels import nominal_v
from .ratings import rating_warnings
from .reach import reach_warnings
from .unit_slips import slip_warnings

if TYPE_CHECKING:
    from leadline.config import Config

_PIN_DOUBTS: dict[str, dict[tuple[int, ...], str]] = {
    "esp32": {
        (16, 17): "is wired to the RAM or flash of WROVER and PICO modules; a WROOM leaves it free",
        (37, 38): "is not brought out on WROOM or WROVER modules",
    },
    "esp32-s3": {(33, 34, 35, 36, 37): "is wired to the RAM of modules with octal PSRAM"},
}
_PULLED_UP_IN_RESET = {"esp32": 14, "esp32-s3": 39, "esp32-c3": 6}
# Four cells of so many amp-hours are nearly always a 12.8 V battery.
_DROP_IN_AH = 40


def warnings(config: "Config", profile: Profile) -> list[str]:
    """Each starts with its key. What destroys a part or a battery comes first."""
    return [
        *_chemistry_warnings(profile),
        *slip_warnings(config, profile),
        *rating_warnings(config, profile),
        *_relay_warnings(config),
        *drain_warnings(config, profile),
        *_pin_warnings(config),
        *_sensor_warnings(config, profile),
        *_room_warnings(config),
        *reach_warnings(config),
        *(line for module in modules() for line in findings(module, "warnings", config, profile)),
    ]


def _chemistry_warnings(profile: Profile) -> Iterator[str]:
    battery, cells = profile.battery, profile.cells
    if battery in ("li-ion", "lipo") and cells == 4 and profile.capacity_ah >= _DROP_IN_AH:
        yield (
            f"battery.type: {battery} is charged to {cells * profile.absorption_v:.1f} V. If the "
            'label says 12 or 12.8 V, that would ruin it: use "lifepo4"'
        )
    elif not profile.lithium and cells in (4, 8, 16):
        yield (
            f"battery.cells: {cells} cells of lead-acid make {nominal_v(profile):g} V. For "
            f'LiFePO4 of {3.2 * cells:g} V, set battery.type to "lifepo4"'
        )


def _relay_warnings(config: "Config") -> Iterator[str]:
    if config["warning_output"]["pin"] is not None and config["warning_output"]["active"] == "low":
        yield (
            "warning_output.active: the common low-trigger module is unsafe on a GPIO, and could "
            'start a generator unasked. See "Relay modules" in docs/hardware.md'
        )
    for name, side in (("charge_relay", "the charger"), ("load_relay", "the load")):
        relay = config[name]
        if relay["pin"] is None:
            yield f"{name}.pin: no relay is fitted, so the node warns but cannot disconnect {side}"
            continue
        if relay["active"] == "low" and not relay["isolated"]:
            yield (
                f"{name}.active: the common low-trigger module is unsafe on a GPIO. Its input "
                "rests near 4.3 V, which is over the pin's limit; 3.3 V does not turn it off; and "
                "a pull-down pulls it in whenever the node restarts. Drive it through a transistor "
                'and use "high", or see "Relay modules" in docs/hardware.md for `isolated`'
            )
        if is_bare(config) and relay["reset_pin"] is not None:
            yield (
                f"{name}.reset_pin: a latching relay stays closed when the node is dead, which "
                "leaves a lithium pack unprotected. Keep a hardware protection board"
            )
        elif is_bare(config) and relay["contact"] == "nc":
            yield (
                f"{name}.contact: normally closed contacts leave a lithium pack unprotected when "
                'the node is dead. Use "no", and keep a hardware protection board'
            )


def _room_warnings(config: "Config") -> Iterator[str]:
    if (
        config["log"]["target"] == "flash"
        and (config["log"]["size_kb"] or 0) > LARGEST_FLASH_LOG_KB
    ):
        yield (
            f"log.size_kb: the flash keeps only {LARGEST_FLASH_LOG_KB}, to leave room for "
            "`leadline flash`. Log to a card for more"
        )


def _pin_warnings(config: "Config") -> Iterator[str]:
    board = config["node"]["board"]
    doubts = _PIN_DOUBTS.get(board, {})
    for key, kind, pin, _ in pins_in_use(config, declared()):
        yield from (f"{key}: GPIO {pin} {why}" for pins, why in doubts.items() if pin in pins)
        if pin == _PULLED_UP_IN_RESET[board] and kind == "output":
            yield f"{key}: GPIO {pin} is pulled up during a reset; hold it off with a resistor"


def _sensor_warnings(config: "Config", profile: Profile) -> Iterator[str]:
    current, limits = config["current"], config["protection"]
    if follows_rail(current) and config["rail"]["pin"] is None:
        supply_v, zero_v = hall_levels_v(current)
        yield (
            f"rail.pin: without it, a 1 % change in the {supply_v:g} V rail reads as "
            f"{0.01 * zero_v / volts_per_a(current):.2f} A"
        )
    if current["sensor"] != "none" and drift_a(current) > profile.capacity_ah / 20:
        yield (
            f"current.sensor: its zero may wander by {drift_a(current):.2f} A, more than this "
            "battery's 20 h current, so SoC will lean on the voltage. "
            + (
                "An INA226 does better"
                if is_hall(current)
                else "A shunt for fewer amps does better"
            )
        )
    idle = []
    if config["temperature"]["sensor"] == "none":
        idle += [key for key in limits if key.endswith("_c")]
    if current["sensor"] == "none" and not profile.lithium:
        idle += [key for key in limits if key.endswith("_limit_a")]
    for key in idle:
        if limits[key] is not None:
            yield f"protection.{key}: does nothing, since no sensor measures it"
