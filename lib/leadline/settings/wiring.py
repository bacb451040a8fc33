"""Settings of the sensors and relays that every node has."""

from leadline.current_sensors import SHUNT_CHIPS, follows_rail, has_two_sensors, is_hall, is_shunt
from leadline.settings import Group, Setting, on_s3_and_c3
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


def _has_hall(config: "Config") -> bool:
    return is_hall(config["current"])


def _has_rail(config: "Config") -> bool:
    return follows_rail(config["current"])


def _relay(section: str, gpio: int, s3_gpio: int, c3_gpio: int) -> tuple[Setting, ...]:
    return (
        Setting(
            "pin",
            gpio,
            "Drives the coil, or a latching relay's set coil. Null for no relay.",
            pin="output",
            optional=True,
            unless=on_s3_and_c3(s3_gpio, c3_gpio),
        ),
        Setting(
            "kind",
            "relay",
            "`remote` is a contact on an inverter's or a charger's remote on/off input.",
            choices=("relay", "contactor", "remote"),
        ),
        Setting(
            "contact",
            "nc",
            "Normally closed or normally open.",
            choices=("nc", "no"),
            unless=(section + ".kind", {"contactor": "no", "remote": "no"}),
        ),
        Setting("active", "high", "The level that energises a coil.", choices=("high", "low")),
        Setting(
            "isolated",
            False,
            "With `active` low: the input is an optocoupler fed from 3.3 V, with no pull-down.",
        ),
        Setting(
            "reset_pin",
            None,
            "Drives a latching relay's reset coil. Null for an ordinary relay.",
            pin="output",
        ),
        Setting(
            "coil_w",
            None,
            "The coil's power while it is on. Null is 0.9, or 0.36 with a battery of up to 20 Ah "
            "or a sensor of up to 10 A; 1.7 for a contactor; 0.025 for remote.",
            (0, 50),
            "W",
            kind=float,
        ),
    )


SECTIONS = {
    "current": (
        Setting(
            "sensor",
            "acs712-20",
            "The current sensor. `hall` is any with a voltage output, given by `mv_per_a`.",
            choices=("acs712-5", "acs712-20", "acs712-30", "hall") + SHUNT_CHIPS + ("none",),
        ),
        Setting(
            "side",
            "plus",
            "The battery's lead that a shunt or a lone sensor is in. In either, its IN− or IP− "
            "faces the battery.",
            choices=("plus", "minus"),
        ),
        Setting(
            "includes_node",
            False,
            "Whether that shunt or sensor also measures the node's own supply. In the minus "
            "lead it does, if the node is grounded on the loads' side.",
            unless=("current.side", {"minus": True}),
        ),
        Setting(
            "rated_a",
            None,
            "The shunt's or the sensor's rated current. Null is what gives 75 mV across a shunt, "
            "or a Hall sensor's whole swing.",
            (0.1, 5000),
            "A",
            kind=float,
        ),
        Setting("shunt_ohm", 0.00075, "The shunt: 500 A at 50 mV is 0.0001.", (0.00001, 10), "Ω"),
        Setting("address", 0x40, "The I2C address of the shunt's chip.", (0x40, 0x4F)),
        Setting(
            "charge_pin",
            34,
            "The Hall sensor in the charger's lead, or the only one, in the battery's lead.",
            pin="analog",
            used=_has_hall,
            unless=on_s3_and_c3(4, 0),
        ),
        Setting(
            "load_pin",
            35,
            "The Hall sensor in the load's lead. Null with one bidirectional sensor.",
            pin="analog",
            optional=True,
            used=_has_hall,
            unless=on_s3_and_c3(5, 1),
        ),
        Setting("top_ohm", 10_000.0, "The divider's resistor from each Hall sensor.", _OHMS, "Ω"),
        _BOTTOM,
        Setting(
            "mv_per_a",
            None,
            "A `hall` sensor's gain, at `supply_v`.",
            (0.5, 2000),
            "mV/A",
            kind=float,
        ),
        Setting("supply_v", 5.0, "That sensor's supply; 5 if it has a regulator.", (3, 5.5), "V"),
        Setting(
            "zero_v",
            None,
            "Its output with no current. Null is half the supply.",
            (0.2, 3),
            "V",
            kind=float,
        ),
        Setting(
            "ratiometric",
            None,
            "Its zero and gain follow its supply. Null is true, unless `zero_v` is given.",
            kind=bool,
        ),
    ),
    "voltage": (
        Setting(
            "pin",
            32,
            "The battery's divider. Null takes the voltage from the shunt's chip or the top tap.",
            pin="analog",
            optional=True,
            unless=on_s3_and_c3(1, 3),
        ),
        Setting(
            "top_ohm",
            None,
            "The divider's resistor from the battery. "
            "Null is 68,000 for 12 V, 150,000 for 24 V, and 330,000 for 48 V.",
            _OHMS,
            "Ω",
            kind=float,
        ),
        _BOTTOM,
    ),
    "midpoint": (
        Setting(
            "pin",
            None,
            "A divider from between two batteries in series. Null for none.",
            pin="analog",
        ),
        Setting(
            "cells_below",
            None,
            "Cells between the bank's minus and the tap. Null is half of them.",
            (1, 23),
            kind=int,
        ),
        Setting(
            "top_ohm",
            None,
            "The divider's resistor from the tap. Null is as `voltage.top_ohm`, for those cells.",
            _OHMS,
            "Ω",
            kind=float,
        ),
        _BOTTOM,
        Setting(
            "alarm_pct",
            2.0,
            "`midpoint-imbalance` is raised once the halves differ by this much of their voltage.",
            (0.5, 20),
            "%",
        ),
    ),
    "rail": (
        Setting(
            "pin",
            33,
            "The supply of an ACS712 or a ratiometric sensor. Null assumes that it is exact.",
            pin="analog",
            optional=True,
            used=_has_rail,
            unless=on_s3_and_c3(2, 4),
        ),
        Setting("top_ohm", 15_000.0, "The divider's resistor from the rail.", _OHMS, "Ω"),
        _BOTTOM,
    ),
    "charge_relay": _relay("charge_relay", 26, 16, 7),
    "load_relay": _relay("load_relay", 27, 17, 10),
}


def i2c_chips(config: "Config") -> list[tuple[str, str, int]]:
    """Each configured I2C chip's name, the key that sets its address, and that address."""
    current, display, thermometer = config["current"], config["display"], config["temperature"]
    analog = [config["voltage"]["pin"], config["midpoint"]["pin"]] + (config["taps"]["pins"] or [])
    if is_hall(current):
        analog += [current["charge_pin"], current["load_pin"]]
    if follows_rail(current):
        analog.append(config["rail"]["pin"])
    if thermometer["sensor"] == "lm35":
        analog.append(thermometer["lm35_pin"])
    chips = []
    if config["clock"]["chip"] == "ds3231":
        chips.append(("DS3231", "clock.chip", 0x68))
    if any(pin in ADS1115_PINS for pin in analog):
        chips.append(("ADS1115", "i2c.ads1115_address", config["i2c"]["ads1115_address"]))
    if is_shunt(current):
        chips.append((current["sensor"].upper(), "current.address", current["address"]))
    if display["type"] != "none":
        stock = 0x3C if display["type"] == "ssd1306" else 0x27
        chips.append(("display", "display.address", display["address"] or stock))
    return chips


def uses_i2c(config: "Config") -> bool:
    return bool(i2c_chips(config))


def conflicts(config: "Config") -> "Iterator[str]":
    sensor, method = config["current"]["sensor"], config["estimator"]["method"]
    if config["voltage"]["pin"] is None and not (sensor in SHUNT_CHIPS or config["taps"]["pins"]):
        yield "voltage.pin: is needed, since no shunt's chip or cell tap measures the voltage"
    if config["current"]["side"] == "minus" and has_two_sensors(config["current"]):
        yield "current.side: is for a shunt or a lone sensor; leave it out, or null load_pin"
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
