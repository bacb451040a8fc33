"""The adaptive method for lead-acid: sums each sample, counts each minute, corrects every eight."""

from math import exp, log

from leadline.curves import clamp
from leadline.estimators.adaptive.full import FullDetector
from leadline.estimators.adaptive.saving import save
from leadline.estimators.adaptive.tracker import OFFSET, SOC, WEAR, Tracker
from leadline.estimators.base import Estimator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.fallback import Fallback
    from leadline.sample import Estimate, Sample


class Adaptive(Estimator):
    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.settings = settings
        # Most of a whole cycle's loss is gassing, which the tracker counts separately.
        efficiency = settings["charge_efficiency"] or (2 + profile.charge_efficiency) / 3
        self.tracker = Tracker(profile, efficiency)
        self.fallback: Fallback | None = None
        # The highest SoC to report: 99 until full is confirmed.
        self.ceiling: float = 99
        # Whether there is a SoC at all, and whether a minute's voltage has borne it out.
        self.believed = self.checked = False
        self.last_rate: float | None = None
        # Over the last two minutes.
        self.mean_mv: float = 0
        self.mean_rate: float = 0
        self.skip_gap()
        self.publish()

    def update(self, sample: "Sample") -> "Estimate":
        # One at a time: to assign three at once, MicroPython allocates a tuple.
        current_a = sample.current_a
        voltage_v = sample.voltage_v
        elapsed_ms = sample.elapsed_ms
        if current_a is None:
            if not self.fallback:
                self.fallback = self.open_fallback()
            self.fallback.update(sample)
            self.believed = self.believed or voltage_v is not None
            return self.estimate
        if self.fallback:
            self.close_fallback()
        # A minute's sums are small enough for 32-bit floats.
        self.window_ms += elapsed_ms
        self.current_sum += current_a * elapsed_ms
        if voltage_v is not None:
            self.voltage_ms += elapsed_ms
            self.voltage_sum += voltage_v * elapsed_ms
            if not self.believed and self.cell_mv(voltage_v):
                self.check(self.rate(current_a), self.cell_mv(voltage_v))
                self.publish()
        # Just short of a minute, so that each row of a one-minute log closes a window.
        if self.window_ms >= 55_000:
            self.close_window(sample, self.rate(current_a))
        self.estimate.current_a = current_a - self.offset_a
        return self.estimate

    def rate(self, current_a: float) -> float:
        return clamp(100 * current_a / self.profile.capacity_ah, -2000, 2000)

    def cell_mv(self, voltage_v: float) -> float:
        """0 for a voltage that no lead-acid cell can have."""
        cell_mv = 1000 * voltage_v / self.profile.cells
        return cell_mv if 1000 < cell_mv < 3200 else 0

    def check(self, measured: float, cell_mv: float) -> None:
        """Find the SoC from the voltage, or drop a belief that the voltage rules out."""
        from leadline.estimators.adaptive.start import check

        if check(self.tracker, self.believed, measured, cell_mv):
            self.estimate.health_pct = None
            self.estimate.sync_reason = "voltage"
            self.ceiling = 99
        self.believed = True

    def open_fallback(self) -> "Fallback":
        from leadline.estimators.adaptive.fallback import Fallback

        belief = self.save() if self.believed else None
        return Fallback(self.profile, self.settings, self.estimate, belief, self.checked)

    def catch_up(self) -> None:
        """Bring the tracker up to date with the fallback, if that is in charge."""
        if self.fallback:
            self.fallback.hand_back(self.tracker)
            self.ceiling = max(99, self.estimate.soc_pct)

    def close_fallback(self) -> None:
        self.catch_up()
        self.fallback = None

    def open_window(self) -> None:
        self.window_ms = self.voltage_ms = 0
        self.current_sum: float = 0
        self.voltage_sum: float = 0

    def close_window(self, sample: "Sample", last_rate: float) -> None:
        tracker, x = self.tracker, self.tracker.x
        hours = self.window_ms / 3_600_000
        measured = self.rate(self.current_sum / self.window_ms)
        cell_mv = self.cell_mv(self.voltage_sum / (self.voltage_ms or 1))
        self.open_window()
        if sample.temperature_c is not None:
            tracker.set_temperature(sample.temperature_c)
        # Between sparse samples the current changed at an unknown moment: take the middle.
        unseen = 0 if self.last_rate is None else self.last_rate - last_rate
        unseen *= sample.elapsed_ms / 7_200_000
        self.last_rate = last_rate
        tracker.count(hours, measured - x[OFFSET] + unseen / hours, cell_mv)
        tracker.widen(SOC, unseen * unseen / 3)
        if cell_mv:
            weight = 1 - exp(-30 * hours) if self.mean_mv else 1
            self.mean_mv += weight * (cell_mv - self.mean_mv)
            self.mean_rate += weight * (measured - self.mean_rate)
            if not self.checked:
                self.check(measured, cell_mv)
                self.checked = True
        reason = self.detector.update(tracker, hours, measured, cell_mv)
        hours = tracker.hours
        if reason and not self.estimate.full:
            self.estimate.sync_reason = reason
            tracker.age()
            tracker.observe((1,), 100 - x[SOC], 1)
        elif 8 * hours > 1:
            tracker.age()
            if cell_mv and not reason:
                if 5 * abs(measured - x[OFFSET] - tracker.recent_rate) < tracker.priors[OFFSET]:
                    tracker.suspect_rest(measured - x[OFFSET], cell_mv)
                tracker.correct(hours, self.mean_rate - x[OFFSET], self.mean_mv)
            tracker.limit()
        if reason:
            self.set_soc(100, True)
        else:
            self.publish()

    def publish(self) -> None:
        tracker, estimate = self.tracker, self.estimate
        soc = estimate.soc_pct = float(clamp(tracker.x[SOC], 0, self.ceiling))
        self.ceiling = max(99, soc)
        estimate.full = estimate.full and soc > 99
        estimate.full_missing = "" if estimate.full else self.detector.missing
        reach = 2 * tracker.sigma(SOC) + 1 / 2
        estimate.soc_low_pct = max(0, soc - reach)
        estimate.soc_high_pct = min(100, soc + reach)
        health = exp(-tracker.x[WEAR] / 100)
        estimate.capacity_ah = self.profile.capacity_ah * health
        if estimate.health_pct or tracker.sigma(WEAR) < 4:
            estimate.health_pct = 100 * health
        self.offset_a = tracker.x[OFFSET] * self.profile.capacity_ah / 100

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        self.close_fallback()
        self.tracker.reset(SOC, clamp(soc_pct, 0, 100), 1 / 2 if trusted else 6)
        self.believed, self.checked = True, trusted
        self.estimate.full = trusted
        self.ceiling = 100 if trusted else 99
        self.publish()

    def set_capacity(self, capacity_ah: float) -> None:
        self.tracker.reset(WEAR, 100 * log(self.profile.capacity_ah / capacity_ah), 2)
        self.publish()

    def forget_offset(self) -> None:
        # One lead's zero may have been found and not the other's, so much doubt stays.
        self.tracker.fade(OFFSET, 0, self.tracker.priors[OFFSET] * 5 / 9)
        self.offset_a = 0

    def skip_gap(self) -> None:
        self.close_fallback()
        self.open_window()
        self.tracker.widen(SOC, 4)
        self.detector = FullDetector()
        self.checked = False
        self.last_rate = None
        self.mean_mv = 0

    def save(self) -> "dict[str, Any]":
        self.catch_up()
        return save(self.tracker, self.estimate)

    def restore(self, saved: "dict[str, Any]") -> None:
        """Take what `save` gave for this battery, or the SoC alone from any other state."""
        from leadline.estimators.adaptive.restoring import restore

        self.set_soc(saved["soc_pct"])
        flags = restore(self.tracker, saved)
        if flags:
            self.estimate.full, health_known = flags
            # `publish` puts in the true figure.
            self.estimate.health_pct = 100 if health_known else None
            self.ceiling = 100 if self.estimate.full else 99
            self.publish()
