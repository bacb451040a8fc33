"""Whether a config's parts fit the memory of an ESP32 that has no PSRAM.

The figures are bytes of Python's heap on the chip. docs/chip.md says how they were found, and
tests/firmware/test_heap.py keeps them true.
"""

from leadline.current_sensors import is_hall

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.battery import Profile
    from leadline.config import Config

# The heap's size, less what jobs and the gaps between objects need.
ROOM_BYTES = 107_700
# A lead-acid node on a broker, with no optional part.
_BARE_BYTES = 81_400
# Of that, what a node with only its page does not load.
_BROKER_BYTES = 13_200
# LiFePO4's estimator loads a large job at each step for a while, which can meet the discovery.
_OVERLAP_BYTES = 2500
# With a page the heap is so much smaller, which leaves ESP-IDF room for its sockets. With no
# broker there is enough to spare for the access point too.
CEDED_TO_PAGE_BYTES = 2048
CEDED_TO_LONE_PAGE_BYTES = 4096
# What lead-acid loads when its current sensor fails.
FALLBACK_BYTES = 12_200
_DISPLAY_BYTES = {"none": 0, "lcd1602": 2400, "lcd2004": 2400}
_OLED_BYTES = 5600
_LOG_BYTES = {"none": 0, "flash": 4300, "sd": 8800}
# Against the reference build's two Hall sensors.
_SENSOR_BYTES = {"none": -3900, "ina226": -700, "ina228": 800, "ina238": 800}
_ADC_BYTES = 2700


def uses_radio(config: "Config") -> bool:
    """With no radio to leave room for, the heap grows as far as any build needs."""
    page = config["page"]
    return bool(config["wifi"]["ssid"] is not None or page["enabled"] or page["setup_button"])


def live_bytes(config: "Config", profile: "Profile") -> int:
    """What a node with a radio holds while its sensors work."""
    return _BARE_BYTES + sum(optional_parts(config).values()) + sum(_fixed_parts(config, profile))


def excess_bytes(config: "Config", profile: "Profile") -> int:
    """How much too heavy it is. Zero or less if it fits."""
    overlapping = profile.battery == "lifepo4" and config["mqtt"]["home_assistant"]
    ceded_bytes = CEDED_TO_PAGE_BYTES if config["mqtt"]["host"] else CEDED_TO_LONE_PAGE_BYTES
    room_bytes = ROOM_BYTES - ceded_bytes * any(config["page"].values())
    return live_bytes(config, profile) + _OVERLAP_BYTES * bool(overlapping) - room_bytes


def fit_problem(config: "Config", profile: "Profile") -> str:
    """Why it would not stay online, or ""."""
    if not uses_radio(config):
        return ""
    if config["mqtt"]["ca_file"]:
        return "mqtt.ca_file: TLS needs more memory than a board without PSRAM has beside Wi-Fi"
    over_bytes = excess_bytes(config, profile)
    if over_bytes <= 0:
        return ""
    return (
        f"this build needs {kilobytes(over_bytes)} more memory than a board without PSRAM "
        "has beside Wi-Fi, and would not stay online"
    )


def kilobytes(size_bytes: int) -> str:
    return f"{max(size_bytes, 100) / 1000:.1f} KB"


def optional_parts(config: "Config") -> dict[str, int]:
    """By the setting that leaves each out. The protection needs none of them."""
    parts = {
        "log.target": _LOG_BYTES[config["log"]["target"]],
        "display.type": _DISPLAY_BYTES.get(config["display"]["type"], _OLED_BYTES),
        "clock.chip": 1400 * (config["clock"]["chip"] != "none"),
        "mqtt.commands": 1000 * config["mqtt"]["commands"],
        "mqtt.home_assistant": 900 * config["mqtt"]["home_assistant"],
        "mqtt.updates": 1400 * config["mqtt"]["updates"],
        "page": 2600 * (config["page"]["enabled"] or config["page"]["setup_button"]),
    }
    return {key: size for key, size in parts.items() if size}


def _battery_bytes(config: "Config", profile: "Profile") -> int:
    """Its estimator and its protection, against those of the reference build."""
    adaptive: bool = config["estimator"]["method"] == "adaptive"
    measured: bool = config["current"]["sensor"] != "none"
    if profile.battery == "lifepo4":
        return (7900 if config["battery"]["bms"] else 12_600) - 4700 * (not adaptive)
    if profile.lithium:
        return 12_700 + 1900 * measured
    return -2300 if not adaptive else 0 if measured else 10_900


def _fixed_parts(config: "Config", profile: "Profile") -> "Iterator[int]":
    relays = config["charge_relay"], config["load_relay"]
    pins = [config["voltage"]["pin"], config["midpoint"]["pin"]]
    pins.extend(config["taps"]["pins"] or ())
    yield _battery_bytes(config, profile)
    yield -_BROKER_BYTES * (config["mqtt"]["host"] is None)
    yield _SENSOR_BYTES.get(config["current"]["sensor"], 0)
    if not is_hall(config["current"]) and not any(isinstance(pin, int) for pin in pins):
        yield -_ADC_BYTES
    yield 2600 * (config["midpoint"]["pin"] is not None)
    yield 4700 * bool(config["balancer"]["pins"])
    yield 700 * any(relay["pin"] is None for relay in relays)
    yield 1600 * (config["temperature"]["sensor"] != "none")
    yield 800 * isinstance(config["voltage"]["pin"], str)
    yield 900 * any(relay["reset_pin"] for relay in relays)
    yield 900 * (config["warning_output"]["pin"] is not None)
    yield 900 * bool(config["equalising"]["every_days"])
    yield 3000 * (config["mqtt"]["dialect"] == "blynk")
