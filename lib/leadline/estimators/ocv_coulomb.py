"""A count that the voltage recalibrates, after Triwijaya, Pradipta, Prasetyo and Wati.

They report mean errors of 5.8 points for the voltage alone, 3.4 for the count and 2.1 for both, on
a 24 V 7 Ah battery. This departs from the paper in these ways:

- The resistive drop is taken off first. A steady load passes the paper's test, but a loaded voltage
  is no OCV: at minute 329 it gave the authors 38.9 % against 56.1 %.
- It does not recalibrate on charge.
- Rest is a setting, and steadiness is judged on one-minute means, since an ACS712 cannot resolve
  the paper's 0.01 A.
- The curve is the profile's; two points give the paper's straight line. A flat step, such as 24.0 V
  for both 90 and 100 % in its table 1, reads as the higher SoC.
- The paper counts with an efficiency of 1. Its table 1 calls 87 minutes at 3.065 A a whole charge,
  which is 4.44 Ah rather than 7.
"""

from leadline.estimators.coulomb import Coulomb
from leadline.estimators.means import BlockMean, rest_current_a

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample

_MINUTE_MS = 60_000
_RECALIBRATE_MS = 10 * _MINUTE_MS
_STEADY_A_PER_MINUTE = 0.1


class OcvCoulomb(Coulomb):
    """After each 10 minutes of steady current, takes the SoC of the voltage less its drop."""

    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile, settings)
        self.rest_a = rest_current_a(profile, settings)
        self.amps = BlockMean(_MINUTE_MS)
        self.volts = BlockMean(_MINUTE_MS)
        self._restart_steady_time()

    def update(self, sample: "Sample") -> "Estimate":
        voltage_v, current_a = sample.voltage_v, sample.current_a or 0.0
        estimate = super().update(sample) if self.started else self.estimate
        estimate.current_a = current_a
        if voltage_v is None:
            self._restart_steady_time()
        elif not self.started:
            self._take_voltage(voltage_v, current_a)
        else:
            self.volts.add(voltage_v, sample.elapsed_ms)
            if self.amps.add(current_a, sample.elapsed_ms):
                self._close_minute()
        return estimate

    def skip_gap(self) -> None:
        self._restart_steady_time()

    def _restart_steady_time(self) -> None:
        self.amps.restart()
        self.volts.restart()
        self.steady_ms = 0
        self.previous_a: float | None = None

    def _close_minute(self) -> None:
        mean_a, span_ms = self.amps.mean, self.amps.span_ms
        change_a = 0.0 if self.previous_a is None else abs(mean_a - self.previous_a)
        self.previous_a = mean_a
        # A charging voltage stands far above OCV plus the resistive drop, and would read as full.
        if mean_a > self.rest_a or change_a * _MINUTE_MS >= _STEADY_A_PER_MINUTE * span_ms:
            self.steady_ms = 0
            return
        self.steady_ms += span_ms
        if self.steady_ms >= _RECALIBRATE_MS:
            self.steady_ms = 0
            before_pct = self.estimate.soc_pct
            self._take_voltage(self.volts.mean, mean_a)
            # Small corrections come every 10 minutes, and are no news.
            if abs(self.estimate.soc_pct - before_pct) >= 5:
                self.estimate.sync_reason = "voltage"

    def _take_voltage(self, voltage_v: float, current_a: float) -> None:
        if abs(current_a) >= self.rest_a:
            voltage_v -= current_a * self.profile.resistance_ohm
        self.set_soc(self.profile.soc_at(voltage_v))
        self.estimate.full = self.estimate.soc_pct >= 100


create = OcvCoulomb
