"""Holds the current against the deepest fall of the voltage that it later climbs back from.

A battery's voltage rises with its charge and with its current. So where it comes back to a level,
it cannot have both less of each than it had there before, nor much more of each.
"""

from typing import NamedTuple

import numpy as np

from .log import Outline
from .smoothing import smoothed
from .survey import correlation

# Of the voltage. A discharge's first dip, and a day's warmth, move it by less.
_LEAST_DEPTH = 0.03
# Of the depth. The last of the way back is slow, and lost in noise.
_RIM_SHARE = 0.8
_LEAST_ROWS = 10
# Of the current that flowed: a smaller change does not explain the dip, and a larger is no noise.
_SAME_SHARE, _OTHER_SHARE = 0.1, 0.3
_NOISE_SIGMAS = 3
_FOLLOWED = 0.35
# Of the label. A full battery takes less than this to climb back to its charger's voltage.
_REFILL_SHARE = 0.2
# In longer than this, a battery may lose that much by itself, or to a load too small to measure.
_LONGEST_FALL_S = 2 * 86_400


class Dip(NamedTuple):
    """Rows of the outline: the last at the rim before the fall, the lowest, and the first back."""

    before: int
    lowest: int
    after: int
    low_v: float
    rim_v: float

    def __str__(self) -> str:
        return f"the voltage falls to {self.low_v:.2f} V and climbs back to {self.rim_v:.2f}"


def deepest_dip(outline: Outline) -> Dip | None:
    rows = outline.longest_run()
    volts = smoothed(outline.voltage_v[rows])
    rims = np.minimum(np.maximum.accumulate(volts), np.maximum.accumulate(volts[::-1])[::-1])
    lowest = int(np.argmax(rims - volts))
    depth_v = rims[lowest] - volts[lowest]
    rim_v = volts[lowest] + _RIM_SHARE * depth_v
    high = np.flatnonzero(volts >= rim_v)
    # A cold cell that warms under its load gets back only part of what it lost.
    if depth_v < _LEAST_DEPTH * rims[lowest] or volts.max() - rims[lowest] > 2 * depth_v:
        return None
    before, after = int(high[high < lowest][-1]), int(high[high > lowest][0])
    if after - before < _LEAST_ROWS:
        return None
    first = int(rows[0])
    return Dip(first + before, first + lowest, first + after, float(volts[lowest]), float(rim_v))


def unexplained_dip(outline: Outline) -> str:
    """What the current fails to account for, or ""."""
    dip = deepest_dip(outline)
    if not dip:
        return ""
    # The voltage and the current may be read a row apart.
    rows = slice(max(0, dip.before - 2), dip.after + 3)
    amps, read_a = smoothed(outline.current_a), outline.current_a[rows]
    noise_a = _NOISE_SIGMAS * np.median(np.abs(np.diff(read_a)))
    # A restless load looks like noise, but the voltage follows it.
    followed = correlation(np.diff(read_a), np.diff(outline.voltage_v[rows])) > _FOLLOWED
    if not followed and np.ptp(amps[rows]) < _SAME_SHARE * np.abs(amps[rows]).max() + noise_a:
        return f"{dip} while the current stays the same, so it may be another circuit's"
    was_at_rim = outline.voltage_v[dip.before] - dip.rim_v < (dip.rim_v - dip.low_v) / 3
    heavier_a = amps[dip.before] - amps[dip.after : rows.stop].max()
    heaviest_a = -amps[rows].min()
    uncharged = amps[dip.lowest : rows.stop].max() < 0
    if was_at_rim and uncharged and heavier_a > _OTHER_SHARE * heaviest_a + noise_a:
        return f"{dip} while it is still discharging, so the current may have lost its sign"
    return ""


def unseen_discharge(outline: Outline, label_ah: float) -> str:
    """Where a dip takes much charge to refill, though none was logged as leaving. Else ""."""
    dip = deepest_dip(outline)
    if not dip or outline.time_s[dip.lowest] - outline.time_s[dip.before] > _LONGEST_FALL_S:
        return ""
    before_ah, lowest_ah, after_ah = outline.level_ah[[dip.before, dip.lowest, dip.after]]
    amps = smoothed(outline.current_a)
    refill_ah = after_ah - lowest_ah
    if (
        refill_ah > _REFILL_SHARE * label_ah
        and before_ah - lowest_ah < _SAME_SHARE * refill_ah
        and amps[dip.after] >= (1 - _SAME_SHARE) * amps[dip.before]
    ):
        return f"{dip} on {refill_ah:.3g} Ah, but none left it, so the current misses a load's"
    return ""
