"""The adaptive method on lead-acid: dull winters and worn batteries in the simulator, and the
measured flooded, weak and solar logs. ../shared/score.py covers the measured VRLA cycles.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from leadline.config import resolve
from leadline.estimators import make_estimator
from leadline.profiles import make_profile
from leadline.sample import Estimate, Sample
from tools.simulator.study import Study

LOGS = Path(__file__).parent.parent.parent / "shared" / "logs"
WINTER_MEAN_TARGET, WINTER_WORST_TARGET = 2.5, 6.0
WORN_TARGET_PCT = 5.0
FLOODED_TARGET = 10.0
FLOODED_AH = 85
FLOODED_BAND_TARGET = 0.85
COLLAPSED_V, COLLAPSED_TARGET_PCT, WEAK_MEAN_TARGET = 11.2, 15.0, 6.0
FIELD_AH = (15, 20, 25, 30)
_DAY_S = 86_400


class Errors(NamedTuple):
    """In SoC points. `worst` leaves out the first day."""

    mean: float
    worst: float
    in_band: float
    half_band: float

    def __str__(self) -> str:
        band = f", {self.in_band:4.0%} within ±{self.half_band:.1f}" if self.half_band else ""
        return f"mean {self.mean:4.1f}, worst {self.worst:4.1f}{band}"


def charge_to_full(study: Study, step_s: int) -> None:
    """From a mains charger, with no load, until the node confirms it."""
    plant = study.plant
    usual = plant.supply_a, plant.demand_a
    plant.supply_a, plant.demand_a = (lambda _: 15.0), (lambda _: 0.0)
    if not any(study.monitor.estimate.full for _ in study.steps(2, step_s)):
        raise RuntimeError("two days of charge did not confirm full")
    plant.supply_a, plant.demand_a = usual


def dull_winter(
    seed: int, days: int = 30, method: str = "adaptive", full_first: bool = False, step_s: int = 60
) -> Errors:
    study = Study("dull-winter", seed, {"estimator": {"method": method}})
    if full_first:
        charge_to_full(study, step_s)
    errors, inside, halves = [], [], []
    for _ in study.steps(days, step_s):
        estimate, true_pct = study.monitor.estimate, study.plant.battery.soc_pct
        low_pct, high_pct = estimate.soc_low_pct or 0, estimate.soc_high_pct or 0
        errors.append(abs(estimate.soc_pct - true_pct))
        inside.append(low_pct <= true_pct <= high_pct)
        halves.append((high_pct - low_pct) / 2)
    return Errors(mean(errors), max(errors[_DAY_S // step_s :]), mean(inside), mean(halves))


def curve_shift(seed: int) -> float:
    """The points by which this seed's battery, rested at 35 % and read through this seed's
    divider, is off the profile. Only a full or an empty battery can reveal it.
    """
    study = Study("dull-winter", seed)
    battery = study.plant.battery
    battery.soc_pct = 35
    battery.step(3600, 0, 0, 15, 25)
    return study.monitor.profile.soc_at(battery.voltage_v * study.voltage_gain) - 35


def worn(
    seed: int, battery: str = "agm", to_empty: bool = False, step_s: int = 60
) -> tuple[float, float | None]:
    """The capacity's error in percent, and the health, after three cycles to the load's cut."""
    changes = {
        "battery": {"type": battery, "charger": "mains"},
        "protection": {"load_off_pct": 0, "under_voltage_v": 10.7} if to_empty else {},
    }
    study = Study("solar", seed, changes)
    plant = study.plant
    plant.battery.capacity_ah = 0.7 * study.monitor.profile.capacity_ah
    plant.supply_a, plant.demand_a = (lambda _: 0.0), (lambda _: 7.0)
    for _ in range(3):
        charge_to_full(study, step_s)
        if all(plant.load_connected for _ in study.steps(1, step_s)):
            raise RuntimeError("a day's discharge did not cut the load")
    estimate = study.monitor.estimate
    return 100 * (estimate.capacity_ah / plant.battery.capacity_ah - 1), estimate.health_pct


def replayed(
    log: Path, battery: str, label_ah: float
) -> Iterator[tuple[dict[str, str], int, Estimate]]:
    """Each row, the milliseconds since the one before, and the estimate."""
    estimator = make_estimator(make_profile(battery, label_ah), resolve({})["estimator"])
    with log.open(newline="") as file:
        before_s = None
        for row in csv.DictReader(file):
            time_s = float(row["time_s"])
            elapsed_ms = 0 if before_s is None else round(1000 * (time_s - before_s))
            before_s = time_s
            sample = Sample(elapsed_ms, float(row["voltage_v"]), float(row["current_a"]))
            yield row, elapsed_ms, estimator.update(sample)


def flooded(log: Path) -> tuple[float, float]:
    """The mean error, and the share of the time that the band holds the reference."""
    total_ms = error = inside = 0.0
    for row, elapsed_ms, estimate in replayed(log, "flooded", FLOODED_AH):
        true_pct = float(row["soc_ref_pct"])
        low_pct, high_pct = estimate.soc_low_pct or 0, estimate.soc_high_pct or 0
        total_ms += elapsed_ms
        error += elapsed_ms * abs(estimate.soc_pct - true_pct)
        inside += elapsed_ms * (low_pct <= true_pct <= high_pct)
    return error / total_ms, inside / total_ms


class Weak(NamedTuple):
    """The highest SoC shown in a collapse, then figures from the fifth day on."""

    collapsed_pct: float
    mean: float
    in_band: float
    capacity_ah: float


def weak_battery() -> Weak:
    collapsed, errors, inside = [], [], []
    for row, _, estimate in replayed(LOGS / "field" / "weak_battery.csv", "agm", 17):
        true_pct = float(row["soc_ref_pct"])
        if float(row["voltage_v"]) < COLLAPSED_V:
            collapsed.append(estimate.soc_pct)
        if float(row["time_s"]) >= 4 * _DAY_S:
            errors.append(abs(estimate.soc_pct - true_pct))
            inside.append((estimate.soc_low_pct or 0) <= true_pct <= (estimate.soc_high_pct or 0))
    return Weak(max(collapsed), mean(errors), mean(inside), estimate.capacity_ah)


def field(label_ah: float) -> tuple[float, list[int]]:
    """The highest SoC of the first day, and the days, from 1, on which full was confirmed."""
    highest_pct, days = 0.0, set()
    for row, _, estimate in replayed(LOGS / "vrla_solar_field.csv", "agm", label_ah):
        day = 1 + int(float(row["time_s"]) // _DAY_S)
        if day == 1:
            highest_pct = max(highest_pct, estimate.soc_pct)
        if estimate.sync_reason in ("full", "time-limit"):
            days.add(day)
        estimate.sync_reason = ""
    return highest_pct, sorted(days)


def winter_met(errors: Errors) -> bool:
    return errors.mean <= WINTER_MEAN_TARGET and errors.worst <= WINTER_WORST_TARGET


def report_winters(seeds: range) -> bool:
    print(f"30 dull-winter days (mean <= {WINTER_MEAN_TARGET}, worst <= {WINTER_WORST_TARGET})")
    met = True
    for title, method, full_first in (
        ("adaptive, full once beforehand", "adaptive", True),
        ("adaptive, never full", "adaptive", False),
        ("coulomb, never full", "coulomb", False),
    ):
        runs = [dull_winter(seed, method=method, full_first=full_first) for seed in seeds]
        passed = sum(map(winter_met, runs))
        overall = Errors(*map(mean, zip(*runs, strict=True)))
        print(f"  {title}: {passed} of {len(runs)} seeds meet both; on average {overall}")
        if method == "adaptive":
            met &= passed == len(runs)
            for seed, errors in zip(seeds, runs, strict=True):
                shift = curve_shift(seed)
                print(f"    seed {seed:2}, curve {shift:+.1f} off: {errors}", flush=True)
    return met


def report_worn(seeds: range) -> bool:
    print(f"Worn to 70 %: capacity's error after three deep cycles (within {WORN_TARGET_PCT} %)")
    met = True
    for to_empty, battery in product((True, False), ("agm", "gel", "flooded")):
        errors_pct = [worn(seed, battery, to_empty)[0] for seed in seeds]
        title = f"{battery}, to {'empty' if to_empty else '20 %'}"
        print(f"  {title:18}" + "".join(f"{error:+6.1f}" for error in errors_pct), flush=True)
        met &= max(map(abs, errors_pct)) <= WORN_TARGET_PCT
    return met


def report_logs() -> bool:
    if not LOGS.is_dir():
        print(f"skipped: the measured logs are not in {LOGS}")
        return True
    print(f"Measured flooded logs, as {FLOODED_AH} Ah (mean < {FLOODED_TARGET})")
    met = True
    for log in sorted((LOGS / "flooded").glob("*.csv")):
        error, in_band = flooded(log)
        print(f"  {log.stem:20} mean {error:.1f}, {in_band:.0%} in band")
        met &= error < FLOODED_TARGET and in_band >= FLOODED_BAND_TARGET
    weak = weak_battery()
    print(f"Measured weak battery (<= {COLLAPSED_TARGET_PCT} % collapsed, <= {WEAK_MEAN_TARGET})")
    print(
        f"  at most {weak.collapsed_pct:.0f} % under {COLLAPSED_V} V; from day 5 mean "
        f"{weak.mean:.1f}, {weak.in_band:.0%} in band; {weak.capacity_ah:.1f} Ah"
    )
    met &= weak.collapsed_pct <= COLLAPSED_TARGET_PCT and weak.mean <= WEAK_MEAN_TARGET
    print("Measured solar log (not full on day 1)")
    for label_ah in FIELD_AH:
        highest_pct, days = field(label_ah)
        print(f"  as {label_ah} Ah: at most {highest_pct:.0f} % on day 1, full on days {days}")
        met &= 1 not in days
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=8, help="how many, from 1")
    seeds = range(1, parser.parse_args().seeds + 1)
    return int(not all([report_logs(), report_worn(seeds), report_winters(seeds)]))


if __name__ == "__main__":
    sys.exit(main())
