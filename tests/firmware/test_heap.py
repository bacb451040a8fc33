"""The flashed image's live heap on the host's MicroPython, scaled to the chip's."""

import json
from pathlib import Path

import pytest

from benchmarks.chip.cases import CASES, LOAD_SENSOR_GPIO, example
from leadline.heap_fit import FALLBACK_BYTES, ROOM_BYTES, live_bytes
from tests.brokers import Mosquitto
from tools.configs.config_file import check_content
from tools.simulator.launch import Simulation
from tools.simulator.prepare import merged

SCRIPT = Path(__file__).parents[1] / "micropython" / "live_heap.py"
# The chip's live heap in `make chip`, less the probe's, over the host's.
CHIP_SHARE = 0.66
TOLERANCE_BYTES = 1500
ON_CHIP = {case.name: case for case in CASES}
REFERENCE, PACK = ON_CHIP["reference"].config, ON_CHIP["lipo-3s"].config
NOTHING_OPTIONAL = {
    "display": {"type": "none"},
    "log": {"target": "none"},
    "temperature": {"sensor": "none"},
    "mqtt": {"commands": False, "home_assistant": False},
}
MUCH_ELSE = {
    "display": {"type": "lcd2004"},
    "log": {"target": "sd"},
    "clock": {"chip": "ds3231"},
    "voltage": {"pin": "ads0"},
    "warning_output": {"pin": 13},
    "equalising": {"every_days": 30},
}
BARE_LIFEPO4 = merged(example("lifepo4-4s-bare"), {"temperature": {"sensor": "ds18b20"}})
BARE_LIFEPO4["log"] = {"target": "none"}
BIG_BANK = {
    "battery": {"cells": 24},
    "current": {"sensor": "ina228", "side": "minus"},
    "midpoint": {"pin": 36},
    "charge_relay": {"pin": None},
}
PAGE = {"page": {"enabled": True, "setup_button": True}}
OFFLINE_PACK = {name: keys for name, keys in (PACK | PAGE).items() if name not in ("wifi", "mqtt")}
BUILDS = {
    "reference": REFERENCE,
    "lost-sensor": REFERENCE,
    "lipo-3s": merged(PACK, {"temperature": {"sensor": "ds18b20"}}),
    "bare": merged(REFERENCE, NOTHING_OPTIONAL),
    "crowded": merged(REFERENCE, MUCH_ELSE),
    "counted pack": merged(PACK, {"current": {"sensor": "ina226"}, "balancer": {"pins": None}}),
    "lifepo4": ON_CHIP["lifepo4"].config,
    "bare lifepo4": BARE_LIFEPO4,
    "big bank": merged(REFERENCE, BIG_BANK),
    "page": merged(REFERENCE, PAGE | {"mqtt": {"updates": True}}),
    "updates": merged(ON_CHIP["lifepo4"].config, {"mqtt": {"updates": True}}),
    "access point": OFFLINE_PACK,
    "blynk": merged(
        REFERENCE, {"mqtt": {"dialect": "blynk", "password": "x", "home_assistant": False}}
    ),
}
RARER = ("crowded", "counted pack", "big bank", "blynk")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in RARER)) for name in BUILDS]
)
def test_a_build_fits_a_wroom_and_weighs_what_check_reckons(micropython, tmp_path, name):
    config, lost = BUILDS[name], name == "lost-sensor"
    checked = check_content(json.dumps(config).encode(), tmp_path)
    taps = checked.settings["taps"]["pins"] or ()
    channels = {f"tap{n + 1}": {"gain": 1, "offset": 0} for n in range(len(taps))}
    calibration = json.dumps({"version": 1, "channels": channels}).encode()
    scenarios = {"lipo": "lipo-3s", "lifepo4": "lifepo4-pack" if taps else "lifepo4"}
    options = {
        "scenario": scenarios.get(checked.profile.battery, "solar"),
        "config": config,
        "files": {"calibration.json": calibration} if taps else {},
        "extra": {"loose_pins": [LOAD_SENSOR_GPIO] * lost},
    }
    reckoned_bytes = live_bytes(checked.settings, checked.profile) + FALLBACK_BYTES * lost
    with Mosquitto(tmp_path) as broker:
        # A stale word can keep a finished job for a whole run. That only ever adds weight.
        for _ in range(3):
            address = (broker.host, broker.port) if "mqtt" in config else None
            with Simulation("micropython", SCRIPT, broker=address, **options) as simulation:
                host_bytes, link, alarms = dict(simulation.messages())["weighed"]
            chip_bytes = round(CHIP_SHARE * host_bytes)
            if chip_bytes <= min(ROOM_BYTES, reckoned_bytes + TOLERANCE_BYTES):
                break
    print(f"{name}: {host_bytes} B on the host, about {chip_bytes} on the chip")
    assert (link, alarms) == ("online" if "wifi" in config else "off", "load-sensor-open" * lost)
    assert chip_bytes <= ROOM_BYTES
    assert chip_bytes == pytest.approx(reckoned_bytes, abs=TOLERANCE_BYTES)
