"""The stock profiles, as data. The board keeps only its own."""

from leadline.battery import Profile

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LITHIUM_TYPES = ("li-ion", "lipo")
BATTERY_TYPES = ("agm", "gel", "flooded") + LITHIUM_TYPES


def make_profile(
    battery: str,
    capacity_ah: float | None = None,
    cells: int | None = None,
    fitted: "dict[str, Any] | None" = None,
) -> Profile:
    """The stock profile of a battery type, overlaid with `fitted`, then with the size given."""
    values = dict(_lithium(battery) if battery in LITHIUM_TYPES else _lead_acid(battery))
    values["battery"] = battery
    values["lithium"] = battery in LITHIUM_TYPES
    values.update(fitted or {})
    if capacity_ah is not None:
        values["capacity_ah"] = capacity_ah
    if cells is not None:
        values["cells"] = cells
    return Profile(values)


def _lead_acid(battery: str) -> "dict[str, Any]":
    from leadline.profiles.lead_acid import PROFILES

    return PROFILES[battery]


def _lithium(battery: str) -> "dict[str, Any]":
    from leadline.profiles.lithium import PROFILES

    return PROFILES[battery]
