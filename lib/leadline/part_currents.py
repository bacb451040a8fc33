"""What the node's parts draw, by their datasheets' typical figures."""

from leadline.current_sensors import (
    follows_rail,
    hall_levels_v,
    has_two_sensors,
    is_hall,
    is_shunt,
    rating_a,
)
from leadline.stock_dividers import battery_top_ohm, midpoint_top_ohm

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.config import Config

_LOGIC_V, _RAIL_V = 3.3, 5.0
# Running at 160 MHz, in light sleep, and what a listening radio adds.
_CHIPS_MA = {"esp32": (44, 0.8, 56), "esp32-s3": (42, 0.24, 49), "esp32-c3": (23, 0.13, 61)}
# Sending takes 140 mA more than listening, for 2 ms in each 102.
_BEACONS_MA = 3
# Lit, and dark. An LCD's controller runs on without its backlight.
_SCREENS_MA = {"ssd1306": (12, 0.01), "lcd1602": (22, 1.3), "lcd2004": (42, 1.6), "none": (0, 0)}
_SHUNT_CHIPS_MA = {"ina226": 0.33, "ina228": 0.64, "ina238": 0.64}
_HALL_MA = 10
# A DS18B20 converts for one second in five.
_THERMOMETERS_MA = {"auto": 0.1, "ds18b20": 0.15, "lm35": 0.06, "none": 0}
_CLOCK_MA = 0.11
_CARD_MA = 1
# The converter's efficiency and its own current from the battery, and what a development board's
# linear regulator, USB chip and LED take.
_REGULATORS = {"buck": (0.9, 5, 10), "low-quiescent": (0.78, 0.025, 0)}
_SHUNT_CHIP_OHM = 1_000_000
_COILS_W = {"contactor": 1.7, "remote": 0.025}
# A 10 A relay's coil, which a small system has, and a 30 A relay's.
_SMALL_COIL_W, _LARGE_COIL_W = 0.36, 0.9
_SMALL_A, _SMALL_AH = 10, 20


class PartCurrents:
    """As the battery sees them: a converter takes a steady power, and the rest a steady current."""

    def __init__(self, config: "Config", profile: "Profile") -> None:
        self._regulator = config["power"]["regulator"]
        self.battery_v = profile.ocv_at(50)
        running_ma, asleep_ma, radio_ma = _CHIPS_MA[config["node"]["board"]]
        screen = config["display"]["type"]
        lit_ma, dark_ma = _SCREENS_MA[screen]
        current = config["current"]
        # Where any part needs 5 V, a linear regulator takes at 5 V whatever it gives the others.
        railed = screen.startswith("lcd") or (is_hall(current) and hall_levels_v(current)[0] > 4)
        self._output_v = _RAIL_V if railed or self._regulator == "buck" else _LOGIC_V
        _, idle_ma, board_ma = _REGULATORS.get(self._regulator, (1, 0, 0))
        # What sleep leaves, and what each of these adds to it while it is on.
        self.asleep_w = self._converted_w(asleep_ma + board_ma + _chips_ma(config))
        self.asleep_w += self._converted_w(dark_ma + _hall_ma(config))
        self.processor_w = self._converted_w(running_ma - asleep_ma)
        self.radio_w = self._converted_w(radio_ma) if config["wifi"]["ssid"] else 0
        # An access point listens all the time, and sends a beacon ten times a second.
        self.hosting_w = self._converted_w(radio_ma + _BEACONS_MA) - self.radio_w
        self.screen_w = self._converted_w(lit_ma - dark_ma)
        self.idle_a = idle_ma / 1000 + self.battery_v * _dividers_siemens(config, profile.cells)
        # For the charge relay and the load's: its coil's power while open, and while closed.
        self.coils_w = [self._held_w(config, profile, name) for name in ("charge", "load")]

    def _converted_w(self, current_ma: float) -> float:
        if self._regulator == "separate":
            return 0
        return current_ma / 1000 * self._output_v / _REGULATORS[self._regulator][0]

    def _held_w(self, config: "Config", profile: "Profile", name: str) -> tuple[float, float]:
        relay = config[name + "_relay"]
        if relay["pin"] is None or relay["reset_pin"] is not None:
            return 0, 0
        held_w = coil_w(config, profile, name)
        # A contactor's coil is on the battery itself.
        if relay["kind"] != "contactor":
            held_w = self._converted_w(1000 * held_w / self._output_v)
        return (held_w, 0) if relay["contact"] == "nc" else (0, held_w)


def coil_w(config: "Config", profile: "Profile", name: str) -> float:
    """The power of the "charge" or the "load" relay's coil while it is on."""
    relay = config[name + "_relay"]
    if relay["coil_w"] is not None:
        return float(relay["coil_w"])
    small = profile.capacity_ah <= _SMALL_AH or 0 < (rating_a(config["current"]) or 0) <= _SMALL_A
    return _COILS_W.get(relay["kind"], _SMALL_COIL_W if small else _LARGE_COIL_W)


def _hall_ma(config: "Config") -> float:
    current, rail = config["current"], config["rail"]
    if not is_hall(current):
        return 0
    supply_v, zero_v = hall_levels_v(current)
    each_ma = _HALL_MA + 1000 * zero_v / (current["top_ohm"] + current["bottom_ohm"])
    total_ma = each_ma * (1 + has_two_sensors(current))
    if follows_rail(current) and rail["pin"] is not None:
        total_ma += 1000 * supply_v / (rail["top_ohm"] + rail["bottom_ohm"])
    return float(total_ma)


def _chips_ma(config: "Config") -> float:
    total_ma: float = _SHUNT_CHIPS_MA.get(config["current"]["sensor"], 0)
    total_ma += _THERMOMETERS_MA[config["temperature"]["sensor"]]
    total_ma += _CLOCK_MA * (config["clock"]["chip"] != "none")
    return float(total_ma + _CARD_MA * (config["log"]["target"] == "sd"))


def _dividers_siemens(config: "Config", cells: int) -> float:
    """All that hangs on the battery's own voltage. A tap counts for its share of the cells."""
    voltage, midpoint, taps = config["voltage"], config["midpoint"], config["taps"]
    siemens = is_shunt(config["current"]) / _SHUNT_CHIP_OHM
    if voltage["pin"] is not None:
        siemens += 1 / (battery_top_ohm(config, cells) + voltage["bottom_ohm"])
    if midpoint["pin"] is not None:
        siemens += 0.25 / (midpoint_top_ohm(config, cells) + midpoint["bottom_ohm"])
    for n in range(len(taps["pins"] or ())):
        siemens += ((n + 1) / cells) ** 2 / (taps["top_ohm"][n] + taps["bottom_ohm"])
    return siemens
