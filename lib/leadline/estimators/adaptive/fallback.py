"""Carries on from the voltage alone while no current is measured."""

from leadline.estimators.adaptive.full import UNCONFIRMED_PCT
from leadline.estimators.adaptive.states import SOC
from leadline.estimators.model.estimator import ModelEstimator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.adaptive.floor import Floor
    from leadline.estimators.adaptive.tracker import Tracker
    from leadline.sample import Estimate, Sample

TRANSIENT = True

_BAND_SIGMAS = 2


class Fallback:
    """Lends a saved belief to the voltage model, and keeps `estimate` up to date from it."""

    def __init__(
        self,
        profile: "Profile",
        settings: "dict[str, Any]",
        estimate: "Estimate",
        belief: "dict[str, Any] | None",
        checked: bool,
    ) -> None:
        self.estimate = estimate
        self.model = ModelEstimator(profile, settings)
        # What the band allowed for beyond its sigmas, such as a weak cell, still holds.
        self.below_pct = self.above_pct = 0.0
        if belief:
            reach = _BAND_SIGMAS * belief["sigma_pct"]
            self.below_pct = max(0, estimate.soc_pct - reach - (estimate.soc_low_pct or 0))
            self.above_pct = max(0, (estimate.soc_high_pct or 0) - estimate.soc_pct - reach)
            # With no sigma, the model checks the belief against the voltage.
            self.model.restore(belief if checked else dict(belief, sigma_pct=None))

    def update(self, sample: "Sample") -> None:
        ours, theirs = self.estimate, self.model.update(sample)
        ours.soc_pct, ours.current_a = theirs.soc_pct, theirs.current_a
        ours.soc_low_pct = max(0, (theirs.soc_low_pct or 0) - self.below_pct)
        ours.soc_high_pct = min(100, (theirs.soc_high_pct or 0) + self.above_pct)
        ours.full = theirs.full or (ours.full and ours.soc_pct > UNCONFIRMED_PCT)
        ours.full_missing = "" if ours.full else theirs.full_missing
        if theirs.sync_reason:
            ours.sync_reason, theirs.sync_reason = theirs.sync_reason, ""

    def hand_back(self, tracker: "Tracker", floor: "Floor") -> None:
        tracker.widen(SOC, max(0, self.model.sigma_pct**2 - tracker.sigma(SOC) ** 2))
        tracker.place(SOC, floor.sound_soc(tracker, self.estimate.soc_pct))
