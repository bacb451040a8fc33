"""What every method offers."""

from leadline.sample import Estimate, Sample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile


class Estimator:
    """Turns samples, at any interval and with any quantity missing, into an estimate."""

    def __init__(self, profile: "Profile") -> None:
        self.profile = profile
        self.estimate = Estimate(profile.capacity_ah)

    def update(self, sample: Sample) -> Estimate:
        raise NotImplementedError

    def set_soc(self, soc_pct: float, trusted: bool = False) -> None:
        """Take a SoC: a starting belief that may be wrong or, if `trusted`, a known one."""
        raise NotImplementedError

    def suggest_soc(self, soc_pct: float) -> None:
        """Take a SoC that someone has typed. A method that can weigh it may find it wrong."""
        self.set_soc(soc_pct, True)

    def set_capacity(self, capacity_ah: float) -> None:
        """Take the result of a capacity test. Methods that learn nothing keep to the label."""

    def new_battery(self) -> None:
        """Another battery with the same label has been fitted: forget what was learned."""

    def forget_offset(self) -> None:
        """The current sensor has just been zeroed."""

    def skip_gap(self) -> None:
        """Anything may have happened since the last sample. The next has `elapsed_ms` 0."""

    def save(self) -> "dict[str, Any]":
        """What should survive a restart, fit for JSON."""
        return {"soc_pct": self.estimate.soc_pct}

    def restore(self, saved: "dict[str, Any]") -> None:
        """Take what `save` of any method gave. Only `soc_pct` is sure to be there."""
        self.set_soc(saved["soc_pct"])
