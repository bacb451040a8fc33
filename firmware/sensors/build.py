"""Puts the configured sensors together. The board needs this only at start-up."""

from firmware.sensors import Channel, Sensors, analog
from firmware.sensors.adc import AdcBank
from leadline.current_sensors import ACS712_V_PER_A, has_two_sensors
from leadline.modules import load, unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.startup.setup import Setup


class Builder:
    """What a sensor's module gets from its `create` function."""

    def __init__(self, setup: "Setup") -> None:
        self.config = setup.config
        self.profile = setup.profile
        self.calibration = setup.calibration
        self._bank = AdcBank()
        self._ads1115: Any = None
        self.sensors = Sensors(self._bank.refresh)

    def pin_v(self, pin: int | str) -> "Callable[[], float]":
        """A function that gives the volts at an analog pin of either kind."""
        if isinstance(pin, int):
            return self._bank.open(pin)
        self._ads1115 = self._ads1115 or load("firmware.sensors.ads1115").Ads1115(self.config)
        volts: Callable[[], float] = self._ads1115.open(int(pin[3]))
        return volts

    def divided_v(self, pin: int | str, top_ohm: float, bottom_ohm: float) -> "Callable[[], float]":
        return analog.divider(self.pin_v(pin), (top_ohm + bottom_ohm) / bottom_ohm)

    def channel(self, name: str, measure: "Callable[[], float | None]") -> Channel:
        return Channel(name, measure, self.calibration.get(name, (1, 0)))

    def add(self, name: str, field: str, measure: "Callable[[], float | None]") -> None:
        self.sensors.channels.append((self.channel(name, measure), field))


def make_sensors(setup: "Setup") -> Sensors:
    builder = Builder(setup)
    config = setup.config
    voltage = config["voltage"]
    if voltage["pin"] is not None:
        top_ohm = voltage["top_ohm"]
        if top_ohm is None:
            top_ohm = 150_000 if setup.profile.cells > 6 else 68_000
        measure = builder.divided_v(voltage["pin"], top_ohm, voltage["bottom_ohm"])
        builder.add("voltage", "voltage_v", measure)
    if config["current"]["sensor"] == "ina226":
        _add_chip(builder, "ina226", "current")
    elif config["current"]["sensor"] != "none":
        _add_acs712s(builder)
    _add_thermometer(builder)
    if config["taps"]["pins"]:
        builder.sensors.taps = load("firmware.sensors.taps").create(builder)
    return builder.sensors


def _add_acs712s(builder: Builder) -> None:
    current, supply = builder.config["current"], builder.config["rail"]
    if supply["pin"] is None:
        rail = analog.Rail(None)
    else:
        rail = analog.Rail(
            builder.divided_v(supply["pin"], supply["top_ohm"], supply["bottom_ohm"])
        )
        builder.add("rail", "", rail.measure)
    leads = [("current", "charge_pin")]
    if has_two_sensors(current):
        leads = [("charge", "charge_pin"), ("load", "load_pin")]
    for name, key in leads:
        output_v = builder.divided_v(current[key], current["top_ohm"], current["bottom_ohm"])
        measure = analog.acs712(output_v, rail, ACS712_V_PER_A[current["sensor"]])
        builder.add(name, name + "_a", measure)


def _add_thermometer(builder: Builder) -> None:
    sensor = builder.config["temperature"]["sensor"]
    if sensor == "auto":
        try:
            found = load("firmware.sensors.ds18b20").answers(builder.config)
        except ImportError:
            found = False  # a MicroPython build with no 1-Wire driver
        except Exception:
            found = True  # for `_add_chip` to try again, and to report
        if not found:
            unload("firmware.sensors.ds18b20", "onewire")
        sensor = "ds18b20" if found else "none"
    if sensor != "none":
        _add_chip(builder, sensor, "temperature")


def _add_chip(builder: Builder, chip: str, name: str) -> None:
    """A driver that cannot run is a missing sensor, and the others go on."""
    try:
        load("firmware.sensors." + chip).create(builder)
    except MemoryError:
        raise  # a restart may cure this one
    except Exception as error:
        print(f"The {chip} driver failed:", type(error).__name__, error)
        builder.add(name, "", load("firmware.sensors.absent").measure)
