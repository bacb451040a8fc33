"""Settings of the relays' policy and backstops."""

from leadline.settings import Group, Setting
from leadline.thresholds import (
    CHARGE_OFF_RANGE,
    CHARGE_ON_RANGE,
    EQUALISING_RANGE,
    LOAD_OFF_RANGE,
    LOAD_ON_RANGE,
    REST_PCT,
    WARN_MARGIN_RANGE,
    misordered,
)

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.battery import Profile
    from leadline.settings import Config

SECTIONS = {
    "protection": (
        Setting(
            "policy",
            "cycle",
            "`standby` leaves a full battery on float; `cycle` disconnects the charger.",
            choices=("cycle", "standby"),
        ),
        Setting(
            "charge_off_pct",
            100.0,
            "The charge relay disconnects at this SoC.",
            CHARGE_OFF_RANGE,
            "%",
        ),
        Setting(
            "charge_on_pct", 70.0, "The charge relay reconnects at this SoC.", CHARGE_ON_RANGE, "%"
        ),
        Setting(
            "load_off_pct", 20.0, "The load relay disconnects at this SoC.", LOAD_OFF_RANGE, "%"
        ),
        Setting("load_on_pct", 40.0, "The load relay reconnects at this SoC.", LOAD_ON_RANGE, "%"),
        Setting(
            "warn_margin_pct",
            10.0,
            "The `low-battery` alarm comes this many points of SoC before the load is cut.",
            WARN_MARGIN_RANGE,
            "%",
        ),
        Setting(
            "rest_pct",
            REST_PCT,
            "LiFePO4 that has stood nearly full for a day is kept within 10 points above this. "
            "Null lets it stay full.",
            (40, 85),
            "%",
            optional=True,
        ),
        Setting(
            "full_every_days",
            14,
            "LiFePO4 that is being kept below full still gets a full charge this often. "
            "Null is never.",
            (2, 90),
            "days",
            optional=True,
        ),
        Setting(
            "frost_floor",
            True,
            "In a frost, cut the load before a lead-acid battery is empty enough to freeze.",
        ),
        Setting(
            "dwell_s",
            60,
            "A relay rests this long between moves, except to disconnect for safety.",
            (5, 3600),
            "s",
        ),
        Setting(
            "over_voltage_v",
            None,
            "The charge relay disconnects above this, at 25 °C. Null takes the profile's.",
            (2, 70),
            "V",
            kind=float,
        ),
        Setting(
            "under_voltage_v",
            None,
            "The load relay disconnects below this, allowing for the sag under load. "
            "Null takes the profile's: 11.6 per 12 V, or 11.2 for bare LiFePO4.",
            (1.5, 60),
            "V",
            kind=float,
        ),
        Setting(
            "under_voltage_delay_s",
            None,
            "How long under-voltage must last. Null is 60, 10 with a BMS, or 3 for other lithium.",
            (1, 600),
            "s",
            kind=int,
        ),
        Setting(
            "charge_limit_a",
            None,
            "The charge relay disconnects above this. Null takes the profile's, "
            "or the sensor's rating if that is lower.",
            (0.05, 1000),
            "A",
            kind=float,
        ),
        Setting(
            "load_limit_a",
            None,
            "The load relay disconnects above this. Null takes the profile's, "
            "or the sensor's rating if that is lower.",
            (0.05, 1000),
            "A",
            kind=float,
        ),
        Setting("over_current_delay_s", 10, "How long over-current must last.", (1, 120), "s"),
        Setting(
            "charge_min_c",
            None,
            "No charging below this. Null takes the profile's, which gives way to keep a "
            "lead-acid battery from freezing.",
            (-40, 20),
            "°C",
            kind=float,
        ),
        Setting(
            "charge_max_c",
            None,
            "No charging above this. Null takes the profile's.",
            (25, 60),
            "°C",
            kind=float,
        ),
        Setting(
            "load_min_c",
            None,
            "No load below this. Null takes the profile's.",
            (-50, 20),
            "°C",
            kind=float,
        ),
        Setting(
            "load_max_c",
            None,
            "No load above this. Null takes the profile's.",
            (25, 70),
            "°C",
            kind=float,
        ),
    ),
    "equalising": (
        Setting(
            "every_days",
            None,
            "Let the charger's equalising charge through this often. Null is only by command.",
            (1, 365),
            "days",
            kind=int,
        ),
        Setting(
            "hours",
            24.0,
            "How long the charger then stays connected to the full battery.",
            EQUALISING_RANGE,
            "h",
        ),
        Setting(
            "over_voltage_v",
            None,
            "A higher over-voltage level, which applies only while equalising.",
            (2, 70),
            "V",
            kind=float,
        ),
    ),
    "capacity_test": (
        Setting(
            "start",
            "command",
            "`when-full` makes a bench tester: it runs one test after each power-on, "
            "once the battery is full.",
            choices=("command", "when-full"),
        ),
        Setting(
            "rated_hours",
            None,
            "How long the label says that the test's load should run. "
            "Null takes it from Peukert's law.",
            (0.1, 200),
            "h",
            kind=float,
        ),
    ),
}


def conflicts(config: "Config") -> "Iterator[str]":
    yield from misordered(config["protection"])


def warnings(config: "Config", profile: "Profile") -> "Iterator[str]":
    if (config["equalising"]["over_voltage_v"] or 0) > profile.over_voltage_v * profile.cells and (
        profile.battery != "flooded"
    ):
        yield (
            "equalising.over_voltage_v: a sealed battery cannot be topped up, and dries out at "
            "such a voltage. Use it only if its maker says so"
        )


GROUP = Group(SECTIONS, conflicts=conflicts)
