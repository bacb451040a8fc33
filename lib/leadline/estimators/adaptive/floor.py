"""Where the battery gives out, which may be well before its sound cells are empty.

A weak cell hardly shows in the voltage until it is empty. Under load it then loses most of a volt
within minutes. So the floor is known once that has happened, and until then only bounded.
"""

from math import exp

from leadline.curves import clamp
from leadline.estimators.adaptive.states import DRAG, SOC, TOP, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.adaptive.tracker import Tracker

# A measured weak cell lost 0.8 V, and the under-voltage backstop may act at under half of that.
# It is one cell's fall, so the figure is the whole battery's, however many cells it has.
_COLLAPSE_MV = 200
# From this share of it the voltage corrects nothing, or the filter would follow a slow collapse
# down as an error of the count. It takes more on top of an older fall, or where the sensor's
# offset is large beside the load.
_SUSPECT_SHARE = 0.1
# This share is enough at the voltage where the backstop is about to cut the fall short.
_CUT_SHORT_SHARE = 0.6
# The model's drop may be out by this share of itself, and by this share of any change in it.
_DROP_ERROR_SHARE = 0.2
_STEP_ERROR_SHARE = 0.5
# The fall comes within this much charge. A slower one is an error of the count or the curve.
_COLLAPSE_PCT = 6
# A cell gives out no faster than charge leaves it. A faster fall is a step: a load that bypasses
# the sensor, or a loose terminal.
_STEEPEST_MV_PER_PCT = 1500
_AFTER_STEP_PCT = 3
# A collapse gathers speed. Of each reading's fall, only this multiple of the one before counts,
# and this much more.
_GATHERING = 3
_FIRST_JUMP_MV = 60
# A smaller load neither shows a collapse nor proves that there is none.
_LEAST_RATE = 0.3
# A battery that gives out while fuller than this has a bad connection. Under this warmth, which
# is 0 °C, it may be ice, and that melts.
HIGHEST_FLOOR_PCT = 75
_FREEZING_WARMTH_C = -25
# A load empties the plates' pores this long before the rest. That charge comes back.
_STRANDED_H = 0.15
# A collapse or a load must be this far from the floor to be news.
_NEWS_PCT = 3

# The highest that an unseen floor may be, in 19 cases of 20. Fitted. It is nil on a battery that
# looks sound, and grows with resistance and with wear.
_MOST_UNPROVEN_PCT = 48
_SOUND_DRAG_PCT = 4.4
_UNPROVEN_PER_DRAG = 0.73
_SOUND_WEAR_PCT = 0.5
_UNPROVEN_PER_WEAR = 1.05
# It shrinks as deeper discharges pass without a collapse, to nothing at this SoC.
_PROVEN_SOUND_PCT = 17
_UNPROVEN_PER_DEPTH = 1.9
# But plates that have shed give out with some acid left, however even the cells are.
_SPARE_ACID_PER_WEAR = 0.2
# The floor that is reckoned with is this share of what lies beyond a sound battery's. It starts
# from this wear, under which a weak cell is rare.
_WORN_PCT = 14
_LIKELY_SHARE = 0.4
_SOUND_FLOOR_PCT = 8.8
# Wear that sulphate explains is no sign of one.
_SULPHATE_WEAR_PER_MV = 0.2


class Floor:
    """Its figures are SoCs of the sound cells, and its voltages the whole battery's."""

    def __init__(self) -> None:
        # Where the battery has given out, and the lowest that it has carried a load.
        self.seen: float = 0
        self.proven: float = 100
        # Whether it is giving out, or may be.
        self.collapsed = False
        # How far the voltage usually lies under the model's, and the model's usual drop.
        self.usual_mv: float = 0
        self.usual_drop: float = 0
        # How far it lay under at the last reading, and how far it had then just fallen.
        self.last_mv: float = 0
        self.jump_mv: float = 0
        # The charge that must leave at a sound voltage before a fall counts again.
        self.wait_pct: float = 0

    def watch_collapse(self, tracker: "Tracker", hours: float, rate: float, cell_mv: float) -> bool:
        """True when a collapse has shown that the battery is empty sooner than was thought."""
        soc, cells = tracker.x[SOC], tracker.profile.cells
        short_mv = drop = 0.0
        if rate < 0:
            expected, drop, _ = tracker.predict(soc, rate)
            # Surface charge holds the voltage up, and its going is no fall.
            short_mv, drop = max(0, cells * (expected - cell_mv)), -cells * drop
        moved, jump_mv = abs(rate) * hours, short_mv - self.last_mv
        self.usual_mv += max(0, jump_mv - _GATHERING * self.jump_mv - _FIRST_JUMP_MV)
        self.usual_mv = min(self.usual_mv, short_mv)
        self.last_mv, self.jump_mv, fall_mv = short_mv, max(0, jump_mv), short_mv - self.usual_mv
        least_mv = _COLLAPSE_MV + _DROP_ERROR_SHARE * drop
        least_mv += _STEP_ERROR_SHARE * abs(drop - self.usual_drop)
        if jump_mv > _STEEPEST_MV_PER_PCT * moved + least_mv / 2:
            self.wait_pct = _AFTER_STEP_PCT
        elif short_mv < least_mv / 2:
            self.wait_pct = max(0, self.wait_pct - moved)
        weight = 1 - exp(-moved / _COLLAPSE_PCT)
        self.usual_mv += weight * fall_mv
        self.usual_drop += weight * (drop - self.usual_drop)
        before, loaded = self.seen, rate < -_LEAST_RATE
        # A cell that is known to be empty gives out at once, each time that the load comes back.
        self.collapsed = short_mv > least_mv and soc < before + _COLLAPSE_PCT and before > 0
        older = self.usual_mv / least_mv
        if (
            loaded
            and fall_mv > least_mv * min(1, _SUSPECT_SHARE + older - tracker.sensor / rate)
            and not self.wait_pct
            and soc < HIGHEST_FLOOR_PCT
            and tracker.warmth_c > _FREEZING_WARMTH_C
        ):
            self.collapsed = True
            if cell_mv < 1000 * tracker.profile.under_voltage_v:
                least_mv *= _CUT_SHORT_SHARE
            if fall_mv > least_mv:
                self.seen = max(before, soc + _STRANDED_H * min(0, tracker.recent_rate))
                self.proven = 0
        elif loaded and short_mv < least_mv:
            self.seen = clamp(soc + _NEWS_PCT, 0, before)
            self.proven = clamp(soc + tracker.sigma(SOC), 0, self.proven)
        return self.seen > before + _NEWS_PCT

    def usable(self, tracker: "Tracker") -> tuple[float, float]:
        """The share of the sound cells' charge that can be had: the likely, and the least."""
        x = tracker.x
        wear = x[WEAR] - tracker.sigma(WEAR)
        unproven = _UNPROVEN_PER_DRAG * max(0, x[DRAG] - _SOUND_DRAG_PCT)
        unproven += _UNPROVEN_PER_WEAR * max(0, wear - _SOUND_WEAR_PCT)
        most = max(
            _UNPROVEN_PER_DEPTH * (self.proven - _PROVEN_SOUND_PCT),
            min(self.proven, _SPARE_ACID_PER_WEAR * wear),
        )
        unproven = max(0, min(unproven, most, _MOST_UNPROVEN_PCT))
        wear += _SULPHATE_WEAR_PER_MV * x[TOP]
        likely = max(0, min(_LIKELY_SHARE * (unproven - _SOUND_FLOOR_PCT), wear - _WORN_PCT))
        return 1 - (self.seen + likely) / 100, 1 - (self.seen + unproven) / 100

    def sound_soc(self, tracker: "Tracker", shown_pct: float) -> float:
        """The SOC state at which this figure is shown."""
        return 100 - clamp(100 - shown_pct, 0, 100) * self.usable(tracker)[0]
