"""Settings of the SoC methods."""

from leadline.estimators import METHODS, unsuited
from leadline.settings import Group, Setting

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.settings import Config

SECTIONS: dict[str, tuple[Setting, ...]] = {
    "estimator": (
        Setting("method", "adaptive", "How SoC is estimated.", choices=METHODS),
        Setting(
            "charge_efficiency",
            None,
            "Share of the charge that is stored. Null takes the profile's.",
            (0.5, 1),
            kind=float,
        ),
        Setting(
            "rest_current_a",
            None,
            "The published methods count a smaller current as rest. Null is 0.2 % of the capacity.",
            (0, 10),
            "A",
            kind=float,
        ),
        Setting(
            "rated_hours",
            None,
            "`time-capacity`: how long a full battery should carry the load. "
            "Null is capacity over current.",
            (0.1, 200),
            "h",
            kind=float,
        ),
    ),
}


def conflicts(config: "Config") -> "Iterator[str]":
    why = unsuited(config["estimator"]["method"], config["battery"]["type"])
    if why:
        yield "estimator.method: " + why


GROUP = Group(SECTIONS, conflicts=conflicts)
