"""The builds that are run, and the volts that their sensors see."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tools.simulator.prepare import merged

from .emulator import SSID, Emulator
from .network import BROKER_NAME, TIME_SERVER_NAME

NAME = "chip"
CA_FILE = "ca.pem"
BATTERY_GPIO, CHARGE_SENSOR_GPIO, LOAD_SENSOR_GPIO, LOAD_RELAY_GPIO = 32, 34, 35, 27
DIVIDER = 7.8
# The reference build at 12.6 V, with 2 A to the load.
REFERENCE_V: dict[int | str, float] = {
    BATTERY_GPIO: 12.6 / DIVIDER,
    33: 2.0,
    CHARGE_SENSOR_GPIO: 1.25,
    LOAD_SENSOR_GPIO: 1.35,
}
# Cells of 3.85, 3.9 and 4.0 V, so that the balancer runs.
_PACK_V: dict[int | str, float] = {"ads0": 3.85 / 2, "ads1": 7.75 / 3.7, "ads2": 11.75 / 5.7}
_LIFEPO4_V = REFERENCE_V | {BATTERY_GPIO: 13.15 / DIVIDER}
_C3_V: dict[int | str, float] = {3: 12.6 / DIVIDER, 4: 2.0, 0: 1.25, 1: 1.35}
# The frugal example at 12.6 V, with 0.4 A to the load through its shunt in the minus lead.
FRUGAL_A = -0.4
_FRUGAL_V: dict[int | str, float] = {"bus": 12.6, "shunt": -FRUGAL_A * 0.0075}
_CALIBRATED_TAPS = {f"tap{n}": {"gain": 1, "offset": 0} for n in (1, 2, 3)}
_NETWORKED = {
    "node": {"name": NAME},
    "wifi": {"ssid": SSID, "time_server": TIME_SERVER_NAME},
    "mqtt": {"host": BROKER_NAME, "commands": True, "home_assistant": True},
    "log": {"target": "flash"},
}
_UPDATES = {"mqtt": {"updates": True}}
_TLS = {"mqtt": {"ca_file": CA_FILE}}
# The emulator has no 1-Wire probe, and a pack with no thermometer would be cut off.
_NO_THERMOMETER = {"temperature": {"sensor": "none"}}
REPORT_INTERVAL_S = 120
_OFTEN = {"power": {"report_interval_s": REPORT_INTERVAL_S}}


@dataclass(frozen=True)
class Case:
    name: str
    config: dict[str, Any]
    volts: dict[int | str, float]
    files: dict[str, Any] = field(default_factory=dict)
    # The load's sensor comes loose after a minute.
    loses_sensor: bool = False
    # Those that it should raise, in order.
    alarms: tuple[str, ...] = ()
    needs_psram: bool = False
    # As `power.sleep` has it, for a node that is to be seen asleep.
    sleeps: str = ""

    @property
    def secure(self) -> bool:
        return "ca_file" in self.config["mqtt"]

    def suits(self, emulator: Emulator) -> bool:
        board = self.config["node"].get("board", "esp32")
        return (board, self.needs_psram) == (emulator.chip.board, emulator.psram)


def example(name: str) -> dict[str, Any]:
    """On the emulator's network."""
    written = json.loads((Path(__file__).parents[2] / "examples" / f"{name}.json").read_text())
    written.pop("wifi", None)
    return merged(merged(written, _NETWORKED), _NO_THERMOMETER)


_FRUGAL = merged(example("frugal-12v"), _OFTEN | {"log": {"target": "none"}})
_LIPO = example("lipo-3s")
# On a supply of its own, the node does not take the bench's power cuts for the BMS opening.
_LIFEPO4 = merged(_NETWORKED, {"battery": {"type": "lifepo4"}, **_NO_THERMOMETER})
_LIFEPO4["power"] = {"regulator": "separate"}
_LIPO_FILES = {"calibration.json": {"version": 1, "channels": _CALIBRATED_TAPS}}

CASES = (
    Case("reference", _NETWORKED, REFERENCE_V),
    Case("lipo-3s", _LIPO, _PACK_V, _LIPO_FILES),
    Case("lost-sensor", _NETWORKED, REFERENCE_V, loses_sensor=True, alarms=("load-sensor-open",)),
    Case("lifepo4", _LIFEPO4, _LIFEPO4_V),
    Case(
        "after-cut",
        merged(_NETWORKED, _OFTEN),
        REFERENCE_V,
        alarms=("low-battery", "under-voltage"),
        sleeps="after-cut",
    ),
    Case("frugal", _FRUGAL, _FRUGAL_V, sleeps="always"),
    Case("page", merged(_NETWORKED, {"page": {"enabled": True}}), REFERENCE_V),
    Case("update", merged(_NETWORKED, _UPDATES), REFERENCE_V, alarms=("over-voltage",)),
    Case("upgrade", merged(_NETWORKED, {"power": {"sleep": "never"}}), REFERENCE_V),
    Case("c3", merged(_NETWORKED, {"node": {"board": "esp32-c3"}}), _C3_V),
    Case("tls", merged(_NETWORKED, _TLS), REFERENCE_V),
    Case("everything", merged(_LIPO, _TLS), _PACK_V, _LIPO_FILES, needs_psram=True),
)
