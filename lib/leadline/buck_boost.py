"""One balancing stage: an inductor that fills from one cell and empties into its neighbour.

Both limits on the duty ignore resistance and the diode's drop, which only add to the margin.

A stage that resets delivers under a quarter of its peak, so speed takes a large current. 7 A and
1 mH give 302 Hz and 0.9 A into the low cell, from a large and audible inductor. 100 uH moves as
much at 3 kHz, while 1 mH at 10 kHz would move only 0.04 A.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile

# Even with no losses, the inductor is empty for the rest of each period.
_BUSY_SHARE = 0.95
# An inductor may be this share of its label, and then fills faster.
_LEAST_INDUCTANCE = 0.9
_USUAL_CELL_V = 4.0
_DIODE_V = 0.4
_LOWEST_HZ = 100
_HIGHEST_HZ = 20_000


class BuckBoost:
    def __init__(self, settings: "dict[str, Any]", profile: "Profile") -> None:
        self._henry: float = settings["inductor_mh"] / 1000
        self._ohm: float = settings["loop_ohm"]
        # A stage's mean current is under a quarter of its peak, and a cell may be fed by two.
        cell_peak_a = 2 * profile.charge_limit_c * profile.capacity_ah
        peak_a = min(_LEAST_INDUCTANCE * settings["peak_a"], cell_peak_a)
        self._volt_seconds: float = peak_a * self._henry
        # The most charge moves where the two limits on the duty meet.
        best_hz = _BUSY_SHARE / 2 * _USUAL_CELL_V / self._volt_seconds
        self.frequency_hz = min(_HIGHEST_HZ, max(_LOWEST_HZ, round(best_hz)))

    def duty(self, source_v: float, sink_v: float) -> float:
        """The longest that stays under the peak current and lets the inductor reset."""
        resetting = _BUSY_SHARE * sink_v / (source_v + sink_v)
        return min(resetting, self._volt_seconds * self.frequency_hz / source_v)

    def currents_a(self, duty: float, source_v: float, sink_v: float) -> tuple[float, float]:
        """The mean currents out of the source and into the sink."""
        henry, ohm = self._henry, self._ohm
        on_s = duty / self.frequency_hz
        peak_a = source_v * on_s / (henry + ohm * on_s / 2)
        off_s = henry * peak_a / (sink_v + _DIODE_V + ohm * peak_a / 2)
        # Resistance bows each ramp: the rising one outwards, the falling one inwards.
        bow_per_s = ohm / (6 * henry)
        taken_a = peak_a / 2 * duty * (1 + bow_per_s * on_s)
        return taken_a, peak_a / 2 * off_s * self.frequency_hz / (1 + bow_per_s * off_s)
