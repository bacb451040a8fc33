"""Which battery a log comes from: what the flags say, checked against its voltages."""

from pathlib import Path
from typing import Any

from leadline.battery import Profile
from leadline.profiles import LITHIUM_TYPES, make_profile

from ..configs.profile_file import read_profile
from ..errors import BadInput
from ..fitting.stock_size import has_stock_capacity
from .doubt import Doubt, choice_of, each
from .flags import MOST_CELLS, check_battery_flags
from .log import Log
from .plateau import PLATEAU_V, USUAL_CELLS, Voltages
from .size import check_size, deepest_ah, likely_ah

# Of one cell: the range that holds nearly all readings, and the usual one.
_LEAD_V = (1.4, 2.8, 2.15)
_LITHIUM_V = (2.45, 4.4, 3.75)
# A discharge may end with a long rest when empty, and a charger's 14.6 V may read a little high.
_LIFEPO4_V = (1.9, 3.8, PLATEAU_V)
_LIFEPO4_MIDDLE_V = 2.5
_LEAD_CELLS = (6, 12, 24, 18, 3, 1)
# Their voltages are more often lithium's, so they are never guessed.
_RARE_LEAD_CELLS = (2, 4)
# Of one cell, in the middle of a long discharge.
_LEAD_DISCHARGE_V, _LITHIUM_DISCHARGE_V = (1.85, 2.14), (3.45, 3.95)
_LIFEPO4_WORKING_V = (3.2, 3.48)
_LITHIUM_FULL_V = 4.23
_DEEP_SHARE = 0.3


def choose_profile(
    log: Log,
    battery: str | None,
    capacity_ah: float | None,
    cells: int | None,
    profile_path: Path | None,
) -> Profile:
    """Whatever is not given is inferred or taken from the profile, and goes into `log.notes`.

    What the log does not show either goes into `log.assumed`, and no verdict may rest on it.
    """
    battery = check_battery_flags(battery, capacity_ah, cells)
    fitted: dict[str, Any] = {}
    if profile_path:
        fitted = read_profile(profile_path)
        if battery not in (None, fitted["battery"]):
            raise BadInput(f"{profile_path} is a profile of {fitted['battery']}, not of {battery}")
        battery = fitted["battery"]
    size_known = capacity_ah is not None or (
        profile_path is not None
        and "capacity_ah" in fitted
        and not has_stock_capacity(profile_path)
    )
    depth = deepest_ah(log) / capacity_ah if capacity_ah else 0
    if battery is None:
        battery = _infer_type(log, cells, depth)
    else:
        _check_type(log, battery, cells, depth)
    if cells is None and _fitting(log, battery, fitted.get("cells", 0)):
        cells = fitted["cells"]
    cells = _infer_cells(log, battery, cells)
    profile = make_profile(battery, capacity_ah, cells, fitted)
    check_size(log, profile, size_known)
    if not size_known:
        stock_ah = profile.capacity_ah
        profile = make_profile(battery, likely_ah(log, profile), cells, fitted)
        why = "" if profile.capacity_ah == stock_ah else ", a rough guess from the log"
        log.notes.append(
            f"Its capacity is taken to be {profile.capacity_ah:g} Ah{why} (--capacity-ah)."
        )
        log.assumed.insert(0, "size")
    return profile


def fitting_cells(log: Log, battery: str, capacity_ah: float | None, cells: int | None) -> int:
    """The checks of `choose_profile`, for a fit, which finds the size itself."""
    _check_type(log, battery, cells)
    cells = _infer_cells(log, battery, cells)
    check_size(log, make_profile(battery, capacity_ah, cells), capacity_ah is not None)
    return cells


def shows_lead_acid(log: Log, profile: Profile) -> bool:
    """Whether a deep discharge rules out lithium. It never tells one lead-acid from another."""
    discharge = Voltages(log).discharge
    if profile.lithium or not discharge or deepest_ah(log) < _DEEP_SHARE * profile.capacity_ah:
        return False
    (highest_v,) = log.voltage_percentiles(100)
    return _within(discharge.middle / profile.cells, _LEAD_DISCHARGE_V) and not any(
        _within(discharge.middle / count, _LITHIUM_DISCHARGE_V)
        and highest_v <= _LITHIUM_FULL_V * count
        for count in _fitting(log, "li-ion", None)
    )


def _within(value: float, span: tuple[float, float]) -> bool:
    return span[0] < value < span[1]


def _infer_type(log: Log, cells: int | None, depth: float) -> str:
    lead = [] if cells is None and _has_lithium_cells(log) else _fitting(log, "agm", cells)
    is_lead = bool(lead) and not Voltages(log).is_above_lead_acid(lead[0])
    battery = "li-ion" if _fitting(log, "li-ion", cells) and not is_lead else "agm"
    verdict, voltages = _is_lifepo4(log, cells, depth)
    if verdict == "no" and battery == "li-ion" and _stays_on_plateau(log, cells):
        verdict = "maybe"
    plateau = f"near {voltages.usual.middle:.1f} V"
    if verdict == "maybe":
        other = "lead-acid" if is_lead else battery
        raise choice_of(
            f"{log.path}: its voltage stays {plateau}, which may be LiFePO4's or {other}'s",
            each("battery", ("lifepo4", battery)),
        )
    if verdict == "yes":
        shown = _shows_plateau(voltages, depth)
        how = "shows the battery to be" if shown else "suggests"
        log.notes.append(f"Its plateau {plateau} {how} lifepo4 (--battery).")
        log.assumed += [] if shown else ["type"]
        return "lifepo4"
    log.notes.append(f"The battery is taken to be {battery} (--battery).")
    log.assumed.append("type")
    return battery


def _shows_plateau(voltages: Voltages, depth: float) -> bool:
    """Its level alone may be a float's, under a sensor's offset."""
    return voltages.usual.has_plateau_and_knee or depth > _DEEP_SHARE


def _stays_on_plateau(log: Log, cells: int | None) -> bool:
    """A lithium-ion cell lies this low only when nearly empty."""
    middle, high = log.voltage_percentiles(50, 98)
    count = _fitting(log, "li-ion", cells)[0]
    return _within(middle / count, _LIFEPO4_WORKING_V) and high <= _LIFEPO4_V[1] * count


def _check_type(log: Log, battery: str, cells: int | None, depth: float = 0) -> None:
    """Note a type that the log's shape speaks against."""
    verdict, voltages = _is_lifepo4(log, cells if battery == "lifepo4" else None, depth)
    if battery != "lifepo4" and verdict == "yes":
        how = "is" if _shows_plateau(voltages, depth) else "may be"
        log.notes.append(
            f"WARNING: its plateau near {voltages.usual.middle:.1f} V {how} LiFePO4's. Read as "
            f"{battery}, such a battery's figures are all wrong (--battery lifepo4)."
        )
    elif battery not in LITHIUM_TYPES:
        counts = _fitting(log, battery, cells)
        if counts and voltages.is_above_lead_acid(counts[0]):
            log.notes.append(
                f"WARNING: it works near {voltages.usual.middle:.1f} V, above lead-acid's voltage. "
                "If the battery is of another type, every figure will be wrong (--battery)."
            )
    elif battery == "lifepo4" and verdict == "no":
        counts = _fitting(log, battery, cells)
        if counts and voltages.slopes(counts[0]):
            log.notes.append(
                "WARNING: its voltage slopes, with none of LiFePO4's plateau. If the battery is of "
                "another type, every figure will be wrong (--battery)."
            )


def _is_lifepo4(log: Log, cells: int | None, depth: float) -> tuple[str, Voltages]:
    voltages = Voltages(log)
    count = cells or (log.cell_count if _has_lithium_cells(log) else voltages.likeliest_cells())
    if count > MOST_CELLS or not _fitting(log, "lifepo4", count):
        return "no", voltages
    lead = [] if _has_lithium_cells(log) else _fitting(log, "agm", cells)
    return voltages.lifepo4(count, lead[0] if lead else None, depth), voltages


def _infer_cells(log: Log, battery: str, cells: int | None) -> int:
    """The number of cells in series. Refuses a type or a count that cannot give these voltages."""
    fitting = _fitting(log, battery, cells)
    low, middle, high = log.voltage_percentiles(10, 50, 98)
    span = f"readings of {low:.1f} to {high:.1f} V"
    usual = f"Readings of about {middle:.1f} V"
    if not fitting:
        what = f"{cells} cells of {battery}" if cells else f"{battery} battery"
        flat = ["lifepo4"] * (_is_lifepo4(log, None, 0)[0] == "yes")
        hints = [
            f"--battery {other} --cells {counts[0]}"
            for other in dict.fromkeys((*flat, battery, "agm", "li-ion"))
            if (counts := _fitting(log, other, None))
        ][:1]
        if battery not in LITHIUM_TYPES:
            hints += [f"--cells {n}" for n in _RARE_LEAD_CELLS if _fitting(log, battery, n)]
        hint = " or ".join(hints) or "--cells, --voltage-column or --voltage-unit"
        raise BadInput(f"{log.path}: its {span} fit no {what}; try {hint}")
    if cells is None:
        count = fitting[0]
        if battery not in LITHIUM_TYPES:
            log.notes.append(f"{usual} make it a {2 * count} V battery of {count} cells (--cells).")
        elif battery != "lifepo4" and len(fitting) > 1 and middle > 3.3 * max(fitting):
            choices = " or ".join(map(str, sorted(fitting)))
            raise Doubt(
                f"{log.path}: its {span} fit {choices} cells; give --cells",
                each("cells", sorted(fitting)),
            )
        else:
            what = "one cell" if count == 1 else f"{count} cells in series"
            log.notes.append(f"{usual} make it {what} (--cells).")
    return fitting[0]


def _has_lithium_cells(log: Log) -> bool:
    count = log.cell_count
    return count > 0 and bool(_fitting(log, "li-ion", count) or _fitting(log, "lifepo4", count))


def _fitting(log: Log, battery: str, cells: int | None) -> list[int]:
    """The counts of cells that could give the log's voltages, the likeliest first."""
    lithium = battery in LITHIUM_TYPES
    lowest_v, highest_v, usual_v = _LITHIUM_V if lithium else _LEAD_V
    if battery == "lifepo4":
        lowest_v, highest_v, usual_v = _LIFEPO4_V
    low, middle, high = log.voltage_percentiles(10, 50, 98)
    if cells is None and lithium and _has_lithium_cells(log):
        cells = log.cell_count
    counts = range(1, MOST_CELLS + 1) if lithium else _LEAD_CELLS
    fitting = [
        count
        for count in (counts if cells is None else [cells])
        if lowest_v * count <= low and high <= highest_v * count
    ]
    fitting.sort(key=lambda count: abs(middle / count - usual_v))
    if battery != "lifepo4":
        return fitting
    fitting = [count for count in fitting if middle > _LIFEPO4_MIDDLE_V * count]
    return sorted(fitting, key=lambda count: count not in USUAL_CELLS or middle < 3.15 * count)
