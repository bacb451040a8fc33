"""The ranges and the order of the SoC thresholds, for the config and for the command alike."""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CHARGE_OFF_RANGE = (20, 100)
CHARGE_ON_RANGE = (5, 99)
LOAD_OFF_RANGE = (0, 90)
LOAD_ON_RANGE = (1, 99)
WARN_MARGIN_RANGE = (0, 60)
# The SoC at which LiFePO4 rests, unless the config gives another.
REST_PCT = 80.0
# What `set_thresholds` may change.
THRESHOLDS = (
    ("charge_off_pct", CHARGE_OFF_RANGE),
    ("charge_on_pct", CHARGE_ON_RANGE),
    ("load_off_pct", LOAD_OFF_RANGE),
    ("load_on_pct", LOAD_ON_RANGE),
    ("warn_margin_pct", WARN_MARGIN_RANGE),
)
# The `id` of a `set_thresholds` whose values the config now has too. MQTT cannot give a list.
FROM_CONFIG = ["config"]
# How long an equalising charge may be given, in hours.
EQUALISING_RANGE = (1, 72)

_ASCENDING = (
    ("charge_on_pct", "charge_off_pct"),
    ("load_off_pct", "load_on_pct"),
    ("load_off_pct", "charge_on_pct"),
    ("load_on_pct", "charge_off_pct"),
    ("under_voltage_v", "over_voltage_v"),
)


def misordered(limits: "dict[str, Any]") -> list[str]:
    """A line for each pair of the `protection` section's levels that is the wrong way round."""
    return [
        f"protection.{lower}: {limits[lower]} must be below {upper}, {limits[upper]}"
        for lower, upper in _ASCENDING
        if None not in (limits.get(lower), limits.get(upper)) and limits[lower] >= limits[upper]
    ]


def rest_conflicts(rest_pct: float | None, load_on_pct: float) -> list[str]:
    """For LiFePO4, whose load would never reconnect while it rests."""
    if rest_pct is not None and rest_pct <= load_on_pct:
        return [f"protection.rest_pct: must be above load_on_pct, {load_on_pct}, or null"]
    return []
