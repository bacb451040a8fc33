"""How fast the whole firmware balances a simulated 75/80/85 % pack, and whether it stays so."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tests.rig import Rig
from tools.build.sources import stage
from tools.simulator.world.dice import Dice

SEEDS = range(1, 11)
WITHIN_PCT = 1.0
TARGET_S = 450
WATCHED_S = 1800
DAY_S = 86_400


@dataclass
class Build:
    name: str
    changes: dict[str, Any] = field(default_factory=dict)
    # How far each tap's gain may be out, on top of what calibration leaves.
    tap_error: float = 0.0


BUILDS = (
    Build("the example"),
    Build("100 µH inductors", {"balancer": {"inductor_mh": 0.1}}),
    Build("2 A peak", {"balancer": {"peak_a": 2.0}}),
    Build("method sensorless", {"estimator": {"method": "sensorless"}}),
    Build("taps drifted by 0.03 %", tap_error=0.0003),
    Build("taps out by 0.2 %", tap_error=0.002),
    Build("taps on the ESP32's ADC", {"taps": {"pins": [34, 35, 36]}}),
)


class Outcome:
    """Watches the true cells, once a second."""

    def __init__(self, rig: Rig) -> None:
        self.pack = rig.plant.battery
        self.balanced_s: int | None = None
        self.spread_pct = self.widest_after_pct = 0.0
        self.runs = 0
        self._rig = rig

    def watch(self, duration_s: int) -> Iterator[float]:
        was_running = False
        for time_s in range(1, duration_s + 1):
            yield 1
            self.spread_pct = max(self.pack.socs_pct) - min(self.pack.socs_pct)
            if self.balanced_s is None and self.spread_pct <= WITHIN_PCT:
                self.balanced_s = time_s
            if self.balanced_s is not None:
                self.widest_after_pct = max(self.widest_after_pct, self.spread_pct)
            running = bool(self._rig.node and self._rig.node.balancer.status)
            self.runs += running and not was_running
            was_running = running


def at_rest(rig: Rig, tap_error: float = 0.0, duration_s: int = WATCHED_S) -> Outcome:
    outcome, dice = Outcome(rig.steady()), Dice(rig.job["seed"])
    taps = outcome.pack.taps
    taps.errors = [error + dice.spread(tap_error) for error in taps.errors]
    rig.run(outcome.watch(duration_s))
    return outcome


def meets_target(outcome: Outcome) -> bool:
    in_time = outcome.balanced_s is not None and outcome.balanced_s <= TARGET_S
    stayed = outcome.widest_after_pct <= WITHIN_PCT and outcome.runs == 1
    return in_time and stayed and not outcome.pack.converter.violations


def span(values: list[float], digits: int = 0) -> str:
    return f"{min(values):.{digits}f} to {max(values):.{digits}f}" if values else "never"


def report(build: Build, outcomes: list[Outcome]) -> None:
    times_s: list[float] = [o.balanced_s for o in outcomes if o.balanced_s is not None]
    converters = [outcome.pack.converter for outcome in outcomes]
    print(
        f"{build.name}: {sum(map(meets_target, outcomes))} of {len(outcomes)} meet the target; "
        f"{len(times_s)} within {WITHIN_PCT:g} point, after {span(times_s)} s; "
        f"spread after 30 min {span([o.spread_pct for o in outcomes], 1)}; "
        f"at most {max(o.runs for o in outcomes)} runs; "
        f"peak {max(c.highest_peak_a for c in converters):.1f} A; "
        f"{span([100 * c.given_c / c.taken_c for c in converters if c.taken_c])} % efficient",
        flush=True,
    )


def measure(make_rig: Callable[[dict[str, Any], int], Rig]) -> bool:
    print(f"Target, for the example: within {WITHIN_PCT:g} point in {TARGET_S} s, in one run.")
    met = True
    for build in BUILDS:
        outcomes = [at_rest(make_rig(build.changes, seed), build.tap_error) for seed in SEEDS]
        report(build, outcomes)
        met &= not any(outcome.pack.converter.violations for outcome in outcomes)
        if build is BUILDS[0]:
            met &= all(map(meets_target, outcomes))
    rig = make_rig({}, SEEDS[0])
    outcome = Outcome(rig)
    rig.run(outcome.watch(DAY_S))
    print(
        f"A day of cycling: {outcome.runs} runs; widest spread once balanced "
        f"{outcome.widest_after_pct:.1f}; {len(rig.events('alarm'))} alarms"
    )
    return met and not outcome.pack.converter.violations


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        image = stage(Path(folder) / "image")

        def make_rig(changes: dict[str, Any], seed: int) -> Rig:
            flash = Path(tempfile.mkdtemp(dir=folder))
            return Rig(flash, image, changes, "lipo-3s", seed=seed)

        return 0 if measure(make_rig) else 1


if __name__ == "__main__":
    sys.exit(main())
