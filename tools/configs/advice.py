"""What only the host says of a config: likely spellings, and what is allowed but unwise."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from leadline.battery import Profile
from leadline.config import declared, findings, modules
from leadline.current_sensors import ACS712_V_PER_A, drift_a
from leadline.flash_room import LARGEST_FLASH_LOG_KB
from leadline.settings.pins import pins_in_use

if TYPE_CHECKING:
    from leadline.config import Config

_RELAYS = ("charge_relay", "load_relay")
_PIN_DOUBTS = {
    (
        16,
        17,
    ): "is wired to the RAM or flash of WROVER and PICO modules; only a WROOM leaves it free",
    (37, 38): "is not brought out on WROOM or WROVER modules",
}


def with_suggestion(problem: str, written: Any) -> str:
    """One of ConfigError's lines, with what was probably meant."""
    name, _, complaint = problem.rpartition(": ")
    sections = declared()
    section, _, key = name.partition(".")
    keys = {f"{n}.{s.key}": s for n, settings in sections.items() for s in settings}
    meant: list[str] = []
    if complaint == "no such section":
        meant = _homes(name, keys) or _nearest(name, [*sections, "version"])
        if not meant:
            return f"{problem}. The sections are {', '.join(sections)}"
    elif complaint == "no such setting":
        own = [setting.key for setting in sections[section]]
        meant = [other for other in own if other.startswith(key.lower() + "_")]
        meant = meant or _nearest(key, own, 0.8) or _homes(key, keys) or _nearest(key, own)
        if not meant:
            return f"{problem}. This section has {', '.join(own)}"
    elif name in keys and complaint.startswith("must be one of") and not keys[name].many:
        meant = _nearest(str(written[section][key]), map(str, keys[name].choices))
    return f"{problem}. Did you mean {' or '.join(meant)}?" if meant else problem


def _nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> list[str]:
    return get_close_matches(word.lower(), list(known), 1, likeness)


def _homes(key: str, dotted: Iterable[str]) -> list[str]:
    """Where a key that stands in the wrong section belongs."""
    found = [other.partition(".") for other in dotted if key in (other, other.partition(".")[2])]
    return [f'{name} inside "{section}"' for section, _, name in found[:3]]


def warnings(config: "Config", profile: Profile) -> list[str]:
    return [
        *_relay_warnings(config, profile),
        *_pin_warnings(config),
        *_sensor_warnings(config, profile),
        *_room_warnings(config),
        *(line for module in modules() for line in findings(module, "warnings", config, profile)),
    ]


def _relay_warnings(config: "Config", profile: Profile) -> Iterator[str]:
    for name in _RELAYS:
        relay = config[name]
        if relay["pin"] is None:
            yield f"{name}.pin: with no relay, the node can warn but cannot disconnect"
        elif profile.lithium and relay["reset_pin"] is not None:
            yield (
                f"{name}.reset_pin: a latching relay stays closed when the node is dead, which "
                "leaves a lithium pack unprotected. Keep a hardware protection board"
            )
        elif profile.lithium and relay["contact"] == "nc":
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
    for key, kind, pin, _ in pins_in_use(config, declared()):
        yield from (f"{key}: GPIO {pin} {why}" for pins, why in _PIN_DOUBTS.items() if pin in pins)
        if pin == 14 and kind == "output":
            yield f"{key}: GPIO 14 is pulled up during a reset; hold it off with a resistor"


def _sensor_warnings(config: "Config", profile: Profile) -> Iterator[str]:
    current, limits = config["current"], config["protection"]
    if current["sensor"] in ACS712_V_PER_A:
        if config["rail"]["pin"] is None:
            error_a = 0.025 / ACS712_V_PER_A[current["sensor"]]
            yield f"rail.pin: without it, a 1 % change in the 5 V rail reads as {error_a:.2f} A"
        if drift_a(current) > profile.capacity_ah / 20:
            yield (
                f"current.sensor: its zero may wander by {drift_a(current):.2f} A, more than this "
                "battery's 20 h current, so SoC will lean on the voltage. An INA226 does better"
            )
    idle = []
    if config["temperature"]["sensor"] == "none":
        idle += [key for key in limits if key.endswith("_c")]
    if current["sensor"] == "none" and not profile.lithium:
        idle += [key for key in limits if key.endswith("_limit_a")]
    for key in idle:
        if limits[key] is not None:
            yield f"protection.{key}: does nothing, since no sensor measures it"
