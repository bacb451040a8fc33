"""Settings of the sensors and relays that every node has."""

from leadline.current_sensors import ACS712_V_PER_A
from leadline.settings import Group, Setting
from leadline.settings.pins import ADS1115_PINS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.settings import Config

_VOLTAGE_METHODS = ("adaptive", "ocv", "sensorless")
_OHMS = (0, 10_000_000)
_BOTTOM = Setting(
    "bottom_ohm", 10_000.0, "The divider's resistor to ground.", (100, 10_000_000), "Ω"
)


def _has_acs712(config: "Config") -> bool:
    return config["current"]["sensor"] in ACS712_V_PER_A


def _relay(pin: int) -> tuple[Setting, ...]:
    return (
        Setting(
            "pin",
            pin,
            "Drives the coil, or a latching relay's set coil. Null for no relay.",
            pin="output",
            optional=True,
        ),
        Setting("contact", "nc", "Normally closed or normally open.", choices=("nc", "no")),
        Setting("active", "high", "The level that energises a coil.", choices=("high", "low")),
        Setting(
            "reset_pin",
            None,
            "Drives a latching relay's reset coil. Null for an ordinary relay.",
            pin="output",
        ),
    )


SECTIONS = {
    "current": (
        Setting(
            "sensor",
            "acs712-20",
            "The current sensor.",
            choices=("acs712-5", "acs712-20", "acs712-30", "ina226", "none"),
        ),
        Setting(
            "charge_pin",
            34,
            "The ACS712 in the charger's lead, or the only one, in the battery's lead.",
            pin="analog",
            used=_has_acs712,
        ),
        Setting(
            "load_pin",
            35,
            "The ACS712 in the load's lead. Null with one bidirectional sensor.",
            pin="analog",
            optional=True,
            used=_has_acs712,
        ),
        Setting("top_ohm", 10_000.0, "The divider's resistor from each ACS712.", _OHMS, "Ω"),
        _BOTTOM,
        Setting("shunt_ohm", 0.00075, "The INA226's shunt.", (0.00001, 10), "Ω"),
        Setting("address", 0x40, "The INA226's I2C address.", (0x40, 0x4F)),
    ),
    "voltage": (
        Setting(
            "pin",
            32,
            "The battery's divider. Null takes the voltage from the INA226 or the top cell tap.",
            pin="analog",
            optional=True,
        ),
        Setting(
            "top_ohm",
            None,
            "The divider's resistor from the battery. Null is 68,000, or 150,000 above 6 cells.",
            _OHMS,
            "Ω",
            kind=float,
        ),
        _BOTTOM,
    ),
    "rail": (
        Setting(
            "pin",
            33,
            "The ACS712s' 5 V supply. Null assumes 5.00 V.",
            pin="analog",
            optional=True,
            used=_has_acs712,
        ),
        Setting("top_ohm", 15_000.0, "The divider's resistor from the rail.", _OHMS, "Ω"),
        _BOTTOM,
    ),
    "charge_relay": _relay(26),
    "load_relay": _relay(27),
}


def i2c_chips(config: "Config") -> list[tuple[str, str, int]]:
    """Each configured I2C chip's name, the key that sets its address, and that address."""
    current, display, thermometer = config["current"], config["display"], config["temperature"]
    analog = [config["voltage"]["pin"]] + (config["taps"]["pins"] or [])
    if _has_acs712(config):
        analog += [current["charge_pin"], current["load_pin"], config["rail"]["pin"]]
    if thermometer["sensor"] == "lm35":
        analog.append(thermometer["lm35_pin"])
    chips = []
    if config["clock"]["chip"] == "ds3231":
        chips.append(("DS3231", "clock.chip", 0x68))
    if any(pin in ADS1115_PINS for pin in analog):
        chips.append(("ADS1115", "i2c.ads1115_address", config["i2c"]["ads1115_address"]))
    if current["sensor"] == "ina226":
        chips.append(("INA226", "current.address", current["address"]))
    if display["type"] != "none":
        stock = 0x3C if display["type"] == "ssd1306" else 0x27
        chips.append(("display", "display.address", display["address"] or stock))
    return chips


def uses_i2c(config: "Config") -> bool:
    return bool(i2c_chips(config))


def conflicts(config: "Config") -> "Iterator[str]":
    sensor, method = config["current"]["sensor"], config["estimator"]["method"]
    if config["voltage"]["pin"] is None and sensor != "ina226" and not config["taps"]["pins"]:
        yield "voltage.pin: is needed, since no INA226 or cell tap measures the battery's voltage"
    if sensor == "none" and method not in _VOLTAGE_METHODS:
        yield (
            f"estimator.method: {method} needs a current sensor, and current.sensor is none. "
            "Without one, use " + ", ".join(_VOLTAGE_METHODS)
        )
    tester = config["capacity_test"]["start"] == "when-full"
    if tester and (sensor == "none" or config["load_relay"]["pin"] is None):
        yield "capacity_test.start: a test needs a current sensor, and a load relay to end it"
    for name in ("charge_relay", "load_relay"):
        if config[name]["pin"] is None and config[name]["reset_pin"] is not None:
            yield f"{name}.pin: a latching relay needs its set coil as well as reset_pin"
    addresses: dict[int, str] = {}
    for chip, key, address in i2c_chips(config):
        if address in addresses:
            yield f"{key}: the {chip} and the {addresses[address]} share I2C address {address}"
        addresses[address] = chip


GROUP = Group(SECTIONS, conflicts=conflicts)
