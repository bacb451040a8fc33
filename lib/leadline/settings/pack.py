"""Settings of a lithium pack's cell taps and balancer."""

from leadline.settings import Group, Setting

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.battery import Profile
    from leadline.settings import Config

# Not a strapping pin, so the general rules allow it.
_PULLED_UP_GPIO = 14
_PER_CELL_METHODS = ("adaptive", "sensorless")

SECTIONS = {
    "taps": (
        Setting(
            "pins",
            None,
            "One input for each cell's positive end, from the negative end of the pack. "
            "Null for no taps.",
            pin="analog",
            many=True,
        ),
        Setting(
            "top_ohm",
            [10_000.0, 27_000.0, 47_000.0, 68_000.0],
            "Each tap's resistor from the pack, in the same order.",
            (0, 10_000_000),
            "Ω",
            kind=float,
            many=True,
        ),
        Setting("bottom_ohm", 10_000.0, "Each tap's resistor to ground.", (100, 10_000_000), "Ω"),
    ),
    "balancer": (
        Setting(
            "pins",
            None,
            "The switches SW1, SW2 and so on: two for each pair of neighbours. "
            "Null for no balancer.",
            pin="output",
            many=True,
        ),
        Setting("inductor_mh", 1.0, "Each stage's inductor.", (0.02, 2), "mH"),
        Setting(
            "peak_a",
            1.0,
            "The most that an inductor or a switch may carry. It sets the PWM's frequency.",
            (0.5, 10),
            "A",
        ),
        Setting(
            "loop_ohm",
            0.15,
            "An inductor, a switch, a cell and their wires, for counting the charge moved.",
            (0.01, 2),
            "Ω",
        ),
        Setting("start_pct", 2.0, "Balancing starts at this spread of SoC.", (0.5, 30), "%"),
        Setting("stop_pct", 0.2, "It stops at this spread.", (0.1, 10), "%"),
        Setting(
            "start_mv",
            None,
            "To start, the cells' voltages must also differ by this, so that the taps' errors "
            "start nothing. Null is 12 on an ADS1115 and 50 on the ESP32's ADC. LiFePO4 goes by "
            "this alone, at the top of a charge, and by no less than 40.",
            (1, 300),
            "mV",
            kind=float,
        ),
    ),
}


def battery_conflicts(config: "Config", profile: "Profile") -> "Iterator[str]":
    count = len(config["taps"]["pins"] or ())
    if count and not profile.lithium:
        yield "taps.pins: cell taps are for lithium; set battery.type"
    elif count and profile.cells == 1:
        yield "taps.pins: a single cell needs only voltage.pin"
    elif count and count != profile.cells:
        yield f"taps.pins: give one for each of the {profile.cells} cells, or set battery.cells"
    elif count > len(config["taps"]["top_ohm"]):
        yield f"taps.top_ohm: give a resistor for each of the {count} taps"


def conflicts(config: "Config") -> "Iterator[str]":
    balancer, cells = config["balancer"], len(config["taps"]["pins"] or ())
    if not balancer["pins"]:
        return
    if cells < 2:
        yield "balancer.pins: a balancer needs taps.pins, for 2 to 4 cells"
    elif len(balancer["pins"]) != 2 * (cells - 1):
        yield f"balancer.pins: {cells} cells need {2 * (cells - 1)} switches"
    if _PULLED_UP_GPIO in balancer["pins"]:
        yield "balancer.pins: GPIO 14 goes high during a reset, which would short a cell"
    if balancer["start_pct"] < 2 * balancer["stop_pct"]:
        yield "balancer.start_pct: must be at least twice stop_pct, or the balancer would hunt"
    by_voltage = config["battery"]["type"] == "lifepo4"
    if not by_voltage and config["estimator"]["method"] not in _PER_CELL_METHODS:
        yield "estimator.method: a balancer needs each cell's SoC, from adaptive or sensorless"


def warnings(config: "Config", profile: "Profile") -> "Iterator[str]":
    if not profile.lithium or config["battery"]["bms"]:
        return
    pins, sensor = config["taps"]["pins"] or (), config["temperature"]["sensor"]
    if profile.cells > 1 and not pins:
        yield (
            "taps.pins: without taps, one cell can be overcharged or run flat unseen. "
            "Keep a hardware protection board"
        )
    on_adc = any(isinstance(pin, int) for pin in pins)
    if config["balancer"]["pins"] and on_adc and profile.battery != "lifepo4":
        yield (
            "taps.pins: on the ESP32's ADC, balancing starts only when cells differ by 50 mV, "
            "about 6 points. An ADS1115 does better"
        )
    if sensor == "none":
        yield "temperature.sensor: without one, nothing stops lithium charging below 0 °C"
    elif sensor == "auto":
        yield (
            "temperature.sensor: with auto, a probe that is missing at boot goes unnoticed, and "
            'nothing stops lithium charging below 0 °C. Use "ds18b20"'
        )
    elif sensor == "lm35":
        yield (
            "temperature.sensor: an LM35 cannot read cold, and a lithium pack is disconnected "
            'whenever it is out of range. Use "ds18b20"'
        )


GROUP = Group(SECTIONS, conflicts=conflicts, battery_conflicts=battery_conflicts)
