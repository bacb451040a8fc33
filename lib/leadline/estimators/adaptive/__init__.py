"""The default method: a count that learns its own errors from the voltage."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.estimators.base import Estimator


def create(profile: "Profile", settings: "dict[str, Any]") -> "Estimator":
    if profile.lithium:
        from leadline.estimators.model.estimator import ModelEstimator

        return ModelEstimator(profile, settings)
    from leadline.estimators.adaptive.lead_acid import Adaptive

    return Adaptive(profile, settings)
