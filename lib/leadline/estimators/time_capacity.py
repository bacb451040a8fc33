"""SoC from the time under load, after Herlina, Leo, Agustina and Pradana.

- The paper's equation 1 is the share used, so the SoC is 100 less that. The clock stops at rest.
- Its "30 % error" of coulomb counting comes from a wrong label. Each count in its table 2 is 0.70
  of the timed figure, and its test currents are those of a 7 Ah battery, not of 10 Ah. Against 7 Ah
  the two agree exactly.
- The ACS712's "100 nV/A" in its table 1 is 100 mV/A.
"""

from leadline.estimators.coulomb import Coulomb
from leadline.estimators.means import BlockMean, rest_current_a

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.sample import Estimate, Sample

# A load that moves further than this is another load, with another rated time.
_SAME_LOAD_SHARE = 0.25


class TimeCapacity(Coulomb):
    """SoC = 100 x (1 - elapsed / rated time), which is a count of the rated current.

    The paper covers discharge only, so charge is counted as `coulomb` counts it.
    """

    def __init__(self, profile: "Profile", settings: "dict[str, Any]") -> None:
        super().__init__(profile, settings)
        self.rest_a = rest_current_a(profile, settings)
        hours = settings["rated_hours"]
        self.given_a: float | None = hours and profile.capacity_ah / hours
        self.amps = BlockMean(60_000)
        # The present load, as measured in its first minute; 0 until then.
        self.load_a = 0.0

    def update(self, sample: "Sample") -> "Estimate":
        load_a = -(sample.current_a or 0.0)
        if load_a <= self.rest_a:
            self.skip_gap()
        elif self.amps.add(load_a, sample.elapsed_ms):
            mean_a = self.amps.mean
            if abs(mean_a - self.load_a) > _SAME_LOAD_SHARE * self.load_a:
                self.load_a = mean_a
        return super().update(sample)

    def counted_a(self, current_a: float) -> float:
        if current_a < -self.rest_a:
            return -(self.given_a or self.load_a or -current_a)
        return super().counted_a(current_a) if current_a > self.rest_a else 0.0

    def skip_gap(self) -> None:
        self.amps.restart()
        self.load_a = 0.0


create = TimeCapacity
