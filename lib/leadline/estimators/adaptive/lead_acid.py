"""The adaptive method for lead-acid: sums each sample, counts each minute, corrects every eight."""

from math import exp, log

from leadline.curves import clamp
from leadline.estimators.adaptive.cell import STEADY_LOSS_SHARE
from leadline.estimators.adaptive.doubt import Doubt
from leadline.estimators.adaptive.floor import Floor
from leadline.estimators.adaptive.full import UNCONFIRMED_PCT, FullDetector
from leadline.estimators.adaptive.saving import save
from leadline.estimators.adaptive.special import FLOAT_MARGIN_MV, held_up_mv, suspect_rest
from leadline.estimators.adaptive.states import CROWD, DRAG, OFFSET, SOC, TOP, WEAR, sensor_rate
from leadline.estimators.adaptive.tracker import Tracker
from leadline.estimators.base import Estimator
from leadline.tally import MS_PER_HOUR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.fallback import Fallback
    from leadline.sample import Estimate, Sample

# Just short of a minute, so that each row of a one-minute log closes a window.
_WINDOW_MS = 55_000
# While samples come faster than this, as a sleeping node's do too, long work is shared among them.
_BRISK_MS = 6000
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
_FULL_SIGMA_PCT = 2.5
_KNOWN_SIGMA_PCT = 0.51
_BELIEF_SIGMA_PCT = 6
_GAP_SIGMA_PCT = 2
_TESTED_SIGMA_PCT = 2
# After a zeroing, as a share of the prior: one lead's zero may have been found and not the other's.
_ZEROED_SHARE = 0.556

# Hard sulphate lowers a full battery's OCV by up to 90 mV. That shows only once it has been full.
_SULPHATED_SIGMA_MV = 31
# No more than this many sigmas of the sensor's own offset are taken off the current that is shown.
_OFFSET_SIGMAS = 3

# The band is for 95 %, with margins for what the filter cannot know of its own errors.
_BAND_SIGMAS = 2
_ABOVE_PCT = 0.8
_BELOW_PCT = 1.2
# Each point of lasting disagreement adds this much to either side.
_EXCESS_SHARE = 0.21
# A heavy load makes a battery look emptier than it is. Near empty, the band reaches higher by this
# long of the load for each unit of Peukert's exponent above 1.
_HIDDEN_H = 2.1
# In shallow cycles a steep curve passes for wear. Until health is given, this share may be so.
_SEEMING_WEAR_SHARE = 0.56
# Until it has been full, a sulphated battery passes for an emptier one. Its two overpotentials give
# it away: the band reaches higher by this share of the SoC for each percent that they exceed this.
_SULPHATE_PER_SLUGGISH = 0.0045
_SOUND_SLUGGISH_PCT = 8

# Health is given once the capacity's sigma is under this. The curve's own error counts too: this
# many points of SoC, over the depth of the deepest discharge.
_HEALTH_SIGMA_PCT = 7
_CURVE_ERROR_PCT = 2
# A loss beyond this, which leaves 84 % of the label, is given once it is two sigmas clear of it.
_PLAIN_WEAR_PCT = 18
# A battery that seems to have healed is new only if it has less wear than this. The figure that
# it must fall under sinks by a percent in this time, so that the seasons do not pass for a swap.
_NEW_WEAR_PCT = 20
_RENEWAL_H = 72


class Adaptive(Estimator):
    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile)
        self.settings = settings
        loss = (1 - profile.charge_efficiency) * STEADY_LOSS_SHARE
        efficiency = settings["charge_efficiency"] or 1 - loss
        sensor = sensor_rate(profile.capacity_ah, settings.get("offset_a"))
        self.tracker = Tracker(profile, efficiency, sensor)
        self.doubt = Doubt()
        self.floor = Floor()
        # Whether it has been seen full, and the `ageing` under which it would be another battery.
        self.filled = False
        self.renewed_below: float | None = None
        self.fallback: Fallback | None = None
        # What is left to do for the last window, and whether the estimate has yet to show it.
        self.closing: Iterator[None] | None = None
        self.unpublished = False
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
        if self.unpublished:
            self.publish()
        # A minute's sums are small enough for 32-bit floats.
        self.window_ms += elapsed_ms
        self.current_sum += current_a * elapsed_ms
        if voltage_v is not None:
            self.voltage_ms += elapsed_ms
            self.voltage_sum += voltage_v * elapsed_ms
            if not self.believed and self.cell_mv(voltage_v):
                list(self.check(self.rate(current_a), self.cell_mv(voltage_v)))
                self.publish()
        if self.window_ms >= _WINDOW_MS:
            self.closing = self.close_window(sample, self.rate(current_a))
        if self.closing:
            for _ in self.closing:
                if elapsed_ms < _BRISK_MS:
                    break
            else:
                self.closing = None
        self.estimate.current_a = current_a - self.offset_a
        return self.estimate

    def rate(self, current_a: float) -> float:
        return clamp(100 * current_a / self.profile.capacity_ah, -_HIGHEST_RATE, _HIGHEST_RATE)

    def cell_mv(self, voltage_v: float) -> float:
        """0 for a voltage that no lead-acid cell can have."""
        cell_mv = 1000 * voltage_v / self.profile.cells
        return cell_mv if _LOWEST_MV < cell_mv < _HIGHEST_MV else 0

    def check(self, measured: float, cell_mv: float) -> "Iterator[None]":
        """Find the SoC from the voltage, or drop a belief that the voltage rules out."""
        from leadline.estimators.adaptive.start import check

        return check(self, measured, cell_mv)

    def open_fallback(self) -> "Fallback":
        from leadline.estimators.adaptive.fallback import Fallback

        self.closing = None
        belief = self.save() if self.believed else None
        return Fallback(self.profile, self.settings, self.estimate, belief, self.checked)

    def catch_up(self) -> None:
        """Bring the tracker up to date with the fallback, if that is in charge."""
        if self.fallback:
            self.fallback.hand_back(self.tracker, self.floor)
            self.ceiling = max(UNCONFIRMED_PCT, self.estimate.soc_pct)

    def close_fallback(self) -> None:
        """All that sets the SoC from outside calls this, so a half-done check is dropped too."""
        self.catch_up()
        self.fallback = self.closing = None

    def open_window(self) -> None:
        self.window_ms = self.voltage_ms = 0
        self.current_sum: float = 0
        self.voltage_sum: float = 0

    def close_window(self, sample: "Sample", last_rate: float) -> "Iterator[None]":
        """Pauses between the parts of a check, which together would hold the board too long."""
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
        rate = measured - x[OFFSET]
        if rate < 0 and min(cell_mv, self.mean_mv) > held_up_mv(self.profile):
            # Whatever the sensor says, a battery that a charger holds up is not emptying.
            self.doubt.add(-rate * hours)
            tracker.count_charge(hours, 0, cell_mv)
        else:
            tracker.count_charge(hours, rate + unseen / hours, cell_mv)
        # The variance of an error that is spread evenly up to that size.
        tracker.widen(SOC, unseen * unseen / 3)
        if cell_mv:
            weight = 1 - exp(-hours / _MEAN_H) if self.mean_mv else 1
            self.mean_mv += weight * (cell_mv - self.mean_mv)
            self.mean_rate += weight * (measured - self.mean_rate)
            if not self.checked:
                yield
                yield from self.check(measured, cell_mv)
                self.checked = True
            if self.floor.watch_collapse(tracker, hours, rate, cell_mv):
                self.estimate.sync_reason = "empty"
        reason = self.detector.seek_full(tracker, hours, measured, cell_mv)
        if reason and not self.estimate.full:
            self.estimate.sync_reason = reason
            self.correct_count(rate, 0, True)
        elif tracker.hours > _CORRECTION_H:
            self.correct_count(rate, 0 if reason or self.floor.collapsed else cell_mv, False)
        if reason:
            self.place_soc(100, True)
        # The board loads `publish` from flash, which is too slow to share a step with all this.
        self.unpublished = True
        if self.estimate.sync_reason or sample.elapsed_ms >= _BRISK_MS:
            self.publish()

    def correct_count(self, rate: float, cell_mv: float, full: bool) -> None:
        """By a full charge, or by the voltage unless that is 0."""
        tracker, x, estimate = self.tracker, self.tracker.x, self.estimate
        hours = tracker.hours
        tracker.age()
        soc, variance = x[SOC], tracker.p[SOC]
        if full:
            tracker.widen(TOP, 0 if self.filled else _SULPHATED_SIGMA_MV**2)
            self.filled = True
            tracker.observe((1,), 100 - soc, _FULL_SIGMA_PCT**2)
        elif cell_mv:
            if abs(rate - tracker.recent_rate) < _STEADY_PRIOR_SHARE * tracker.priors[OFFSET]:
                suspect_rest(tracker, rate, cell_mv)
            tracker.weigh_voltage(hours, self.mean_rate - x[OFFSET], self.mean_mv)
        tracker.limit()
        step = (100 if full else x[SOC]) - soc
        # At a charger's voltage or past full, charge that goes missing is gas and no hidden load.
        charged = soc > 100 or self.mean_mv > 1000 * self.profile.float_v - FLOAT_MARGIN_MV
        self.doubt.add(max(0, step) if charged else step, variance - tracker.p[SOC])
        estimate.doubt = self.doubt.answer(tracker, hours, estimate.doubt)
        if self.renewed_below is not None:
            self.renewed_below -= hours / _RENEWAL_H
            if tracker.ageing() < self.renewed_below and x[WEAR] < _NEW_WEAR_PCT:
                self.floor, self.renewed_below = Floor(), None
                estimate.health_pct, estimate.sync_reason = None, "new-battery"

    def publish(self) -> None:
        tracker, x, estimate, floor = self.tracker, self.tracker.x, self.estimate, self.floor
        self.unpublished = False
        usable, least = floor.usable(tracker)
        most = 1 - floor.seen / 100
        health = most * exp(-x[WEAR] / 100)
        drawn = 100 - x[SOC]
        soc = estimate.soc_pct = float(clamp(100 - drawn / usable, 0, self.ceiling))
        self.ceiling = max(UNCONFIRMED_PCT, soc)
        estimate.full = estimate.full and soc > UNCONFIRMED_PCT
        estimate.full_missing = "" if estimate.full else self.detector.missing
        reach = _BAND_SIGMAS * tracker.sigma(SOC) + _EXCESS_SHARE * self.doubt.excess
        estimate.soc_low_pct = clamp(100 - (drawn + reach) / least - _BELOW_PCT, 0, soc)
        hidden = _HIDDEN_H * (self.profile.peukert - 1) * max(0, -tracker.recent_rate)
        if estimate.health_pct is None:
            most += _SEEMING_WEAR_SHARE * max(0, x[WEAR]) / 100 * floor.proven / 100
        high = 100 - (drawn - reach) / most + hidden * (1 - soc / 100) ** 2
        if not self.filled:
            high += soc * _SULPHATE_PER_SLUGGISH * max(0, x[DRAG] + x[CROWD] - _SOUND_SLUGGISH_PCT)
        estimate.soc_high_pct = clamp(high + _ABOVE_PCT, soc, 100)
        estimate.capacity_ah = self.profile.capacity_ah * health
        sigma = tracker.sigma(WEAR) + 100 * _CURVE_ERROR_PCT / (101 - floor.proven)
        known = sigma < max(_HEALTH_SIGMA_PCT, (x[WEAR] + floor.seen - _PLAIN_WEAR_PCT) / 2)
        # A current that bypasses the sensor passes for a change of capacity.
        known = not estimate.doubt and (known or estimate.health_pct is not None)
        estimate.health_pct = 100 * health if known else None
        furthest = _OFFSET_SIGMAS * tracker.sensor
        self.offset_a = clamp(x[OFFSET], -furthest, furthest) * self.profile.capacity_ah / 100

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        self.place_soc(soc_pct, trusted)
        self.publish()

    def place_soc(self, soc_pct: float, trusted: bool) -> None:
        self.close_fallback()
        sigma = _KNOWN_SIGMA_PCT if trusted else _BELIEF_SIGMA_PCT
        self.tracker.reset(SOC, self.floor.sound_soc(self.tracker, soc_pct), sigma)
        self.believed, self.checked = True, trusted
        self.estimate.full = trusted
        self.ceiling = 100 if trusted else UNCONFIRMED_PCT

    def suggest_soc(self, soc_pct: float) -> None:
        from leadline.estimators.adaptive.renewal import take_guess

        take_guess(self, soc_pct)

    def set_capacity(self, capacity_ah: float) -> None:
        self.floor.proven = 0
        sound_ah = capacity_ah / self.floor.usable(self.tracker)[0]
        self.tracker.reset(WEAR, 100 * log(self.profile.capacity_ah / sound_ah), _TESTED_SIGMA_PCT)
        self.publish()

    def new_battery(self) -> None:
        from leadline.estimators.adaptive.renewal import forget_battery

        self.skip_gap()
        forget_battery(self)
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
        return save(self)

    def restore(self, saved: "dict[str, Any]") -> None:
        """Take what `save` gave for this battery, or the SoC alone from any other state."""
        from leadline.estimators.adaptive.restoring import restore

        self.set_soc(saved["soc_pct"])
        restore(self, saved)
