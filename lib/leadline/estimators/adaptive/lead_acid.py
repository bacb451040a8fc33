"""The adaptive method for lead-acid: sums each sample, counts each minute, corrects every eight."""

from math import exp, log

from leadline.curves import clamp
from leadline.estimators.adaptive.cell import STEADY_LOSS_SHARE
from leadline.estimators.adaptive.full import UNCONFIRMED_PCT, FullDetector
from leadline.estimators.adaptive.saving import save
from leadline.estimators.adaptive.special import suspect_rest
from leadline.estimators.adaptive.states import OFFSET, SOC, WEAR
from leadline.estimators.adaptive.tracker import Tracker
from leadline.estimators.base import Estimator
from leadline.tally import MS_PER_HOUR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.fallback import Fallback
    from leadline.sample import Estimate, Sample

# Just short of a minute, so that each row of a one-minute log closes a window.
_WINDOW_MS = 55_000
# How often the voltage corrects the count, and the time over which it is averaged for that.
_CORRECTION_H = 0.125
_MEAN_H = 1 / 30
# Beyond these, a reading is no lead-acid cell's.
_HIGHEST_RATE = 2000
_LOWEST_MV = 1000
_HIGHEST_MV = 3200
# A current is steady while it keeps within this share of the offset's prior.
_STEADY_PRIOR_SHARE = 0.2

# One sigma of what is learned from outside the filter.
_FULL_SIGMA_PCT = 1
_KNOWN_SIGMA_PCT = 0.5
_BELIEF_SIGMA_PCT = 6
_GAP_SIGMA_PCT = 2
_TESTED_SIGMA_PCT = 2
# After a zeroing, as a share of the prior: one lead's zero may have been found and not the other's.
_ZEROED_SHARE = 0.556

# The band is for 95 %, with a margin for what the filter cannot know of its own errors.
_BAND_SIGMAS = 2
_BAND_MARGIN_PCT = 0.5
# Health is given once the capacity's sigma is under this.
_HEALTH_SIGMA_PCT = 4


class Adaptive(Estimator):
    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.settings = settings
        loss = (1 - profile.charge_efficiency) * STEADY_LOSS_SHARE
        efficiency = settings["charge_efficiency"] or 1 - loss
        self.tracker = Tracker(profile, efficiency)
        self.fallback: Fallback | None = None
        # The highest SoC to report.
        self.ceiling: float = UNCONFIRMED_PCT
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
        if self.window_ms >= _WINDOW_MS:
            self.close_window(sample, self.rate(current_a))
        self.estimate.current_a = current_a - self.offset_a
        return self.estimate

    def rate(self, current_a: float) -> float:
        return clamp(100 * current_a / self.profile.capacity_ah, -_HIGHEST_RATE, _HIGHEST_RATE)

    def cell_mv(self, voltage_v: float) -> float:
        """0 for a voltage that no lead-acid cell can have."""
        cell_mv = 1000 * voltage_v / self.profile.cells
        return cell_mv if _LOWEST_MV < cell_mv < _HIGHEST_MV else 0

    def check(self, measured: float, cell_mv: float) -> None:
        """Find the SoC from the voltage, or drop a belief that the voltage rules out."""
        from leadline.estimators.adaptive.start import check

        if check(self.tracker, self.believed, measured, cell_mv):
            self.estimate.health_pct = None
            self.estimate.sync_reason = "voltage"
            self.ceiling = UNCONFIRMED_PCT
        self.believed = True

    def open_fallback(self) -> "Fallback":
        from leadline.estimators.adaptive.fallback import Fallback

        belief = self.save() if self.believed else None
        return Fallback(self.profile, self.settings, self.estimate, belief, self.checked)

    def catch_up(self) -> None:
        """Bring the tracker up to date with the fallback, if that is in charge."""
        if self.fallback:
            self.fallback.hand_back(self.tracker)
            self.ceiling = max(UNCONFIRMED_PCT, self.estimate.soc_pct)

    def close_fallback(self) -> None:
        self.catch_up()
        self.fallback = None

    def open_window(self) -> None:
        self.window_ms = self.voltage_ms = 0
        self.current_sum: float = 0
        self.voltage_sum: float = 0

    def close_window(self, sample: "Sample", last_rate: float) -> None:
        tracker, x = self.tracker, self.tracker.x
        hours = self.window_ms / MS_PER_HOUR
        measured = self.rate(self.current_sum / self.window_ms)
        cell_mv = self.cell_mv(self.voltage_sum / (self.voltage_ms or 1))
        self.open_window()
        if sample.temperature_c is not None:
            tracker.set_temperature(sample.temperature_c)
        # Between sparse samples the current changed at an unknown moment: take the middle.
        unseen = 0 if self.last_rate is None else self.last_rate - last_rate
        unseen *= sample.elapsed_ms / (2 * MS_PER_HOUR)
        self.last_rate = last_rate
        tracker.count(hours, measured - x[OFFSET] + unseen / hours, cell_mv)
        # The variance of an error that is spread evenly up to that size.
        tracker.widen(SOC, unseen * unseen / 3)
        if cell_mv:
            weight = 1 - exp(-hours / _MEAN_H) if self.mean_mv else 1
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
            tracker.observe((1,), 100 - x[SOC], _FULL_SIGMA_PCT**2)
        elif hours > _CORRECTION_H:
            tracker.age()
            if cell_mv and not reason:
                rate = measured - x[OFFSET]
                if abs(rate - tracker.recent_rate) < _STEADY_PRIOR_SHARE * tracker.priors[OFFSET]:
                    suspect_rest(tracker, rate, cell_mv)
                tracker.correct(hours, self.mean_rate - x[OFFSET], self.mean_mv)
            tracker.limit()
        if reason:
            self.set_soc(100, True)
        else:
            self.publish()

    def publish(self) -> None:
        tracker, estimate = self.tracker, self.estimate
        soc = estimate.soc_pct = float(clamp(tracker.x[SOC], 0, self.ceiling))
        self.ceiling = max(UNCONFIRMED_PCT, soc)
        estimate.full = estimate.full and soc > UNCONFIRMED_PCT
        estimate.full_missing = "" if estimate.full else self.detector.missing
        reach = _BAND_SIGMAS * tracker.sigma(SOC) + _BAND_MARGIN_PCT
        estimate.soc_low_pct = max(0, soc - reach)
        estimate.soc_high_pct = min(100, soc + reach)
        health = exp(-tracker.x[WEAR] / 100)
        estimate.capacity_ah = self.profile.capacity_ah * health
        if estimate.health_pct or tracker.sigma(WEAR) < _HEALTH_SIGMA_PCT:
            estimate.health_pct = 100 * health
        self.offset_a = tracker.x[OFFSET] * self.profile.capacity_ah / 100

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        self.close_fallback()
        self.tracker.reset(
            SOC, clamp(soc_pct, 0, 100), _KNOWN_SIGMA_PCT if trusted else _BELIEF_SIGMA_PCT
        )
        self.believed, self.checked = True, trusted
        self.estimate.full = trusted
        self.ceiling = 100 if trusted else UNCONFIRMED_PCT
        self.publish()

    def set_capacity(self, capacity_ah: float) -> None:
        self.tracker.reset(
            WEAR, 100 * log(self.profile.capacity_ah / capacity_ah), _TESTED_SIGMA_PCT
        )
        self.publish()

    def new_battery(self) -> None:
        from leadline.estimators.adaptive.renewal import forget_battery

        self.skip_gap()
        forget_battery(self.tracker)
        self.estimate.health_pct = None
        self.set_soc(self.estimate.soc_pct)

    def forget_offset(self) -> None:
        self.tracker.fade(OFFSET, 0, self.tracker.priors[OFFSET] * _ZEROED_SHARE)
        self.offset_a = 0

    def skip_gap(self) -> None:
        self.close_fallback()
        self.open_window()
        self.tracker.widen(SOC, _GAP_SIGMA_PCT**2)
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
            self.ceiling = 100 if self.estimate.full else UNCONFIRMED_PCT
            self.publish()
