"""Lead-acid as a circuit, loaded only when there is no current reading."""

from math import log

from leadline.battery import EXCHANGE_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile

TRANSIENT = True

# The rate at which the profile's drop is turned into a resistance.
_TYPICAL_C = 0.1
# Shares of that resistance. The steep rise of `charging` is the battery's falling acceptance: near
# full, a high voltage stores almost nothing. These and the circuit's other figures are fitted.
_SHARES = {
    "series": (1.2, 0.55, 0.45, 0.4, 0.4, 0.4, 0.4, 0.4),
    "charging": (1.0, 1.1, 1.7, 2.7, 4.0, 9.0, 18.0, 70.0),
    "fast": (1.05, 0.45, 0.35, 0.35, 0.35, 0.35, 0.35, 0.35),
    "slow": (0.75, 0.3, 0.25, 0.2, 0.2, 0.2, 0.2, 0.2),
}


def circuit_of(profile: "Profile") -> "dict[str, Any]":
    """`leadline.battery.Profile.circuit` explains the keys."""
    reaction_v = profile.polarisation_v * log(1 + _TYPICAL_C / EXCHANGE_C)
    scale = 1 + reaction_v / (_TYPICAL_C * profile.resistance_ohm_ah)
    circuit: dict[str, Any] = {
        "soc_pct": (0.0, 20.0, 50.0, 70.0, 80.0, 90.0, 95.0, 100.0),
        "fast_s": 30.0,
        "slow_s": 1200.0,
        "surface_s": 7200.0,
        "surface_lag_s": 600.0,
        "activation_k": 1500.0,
        "ocv_error_v": 0.014,
        "resistance_error": 0.3,
    }
    for name, shares in _SHARES.items():
        circuit[name] = tuple(scale * share for share in shares)
    return circuit
