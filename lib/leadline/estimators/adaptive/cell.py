"""The battery model: a lead-acid cell's settled voltage, and the charge that it loses as gas.

At 25 °C, with s the SoC from 0 to 1, c the current over the learned capacity, and a profile's keys:

    drop       = |c| x resistance_ohm_ah + polarisation_v x ln(1 + |c| / 0.005)
    discharge:   V = OCV(s) - drop x (0.85 + knee / (s + 0.02))
    charge:      V = OCV(s) + drop + crowding_v x (c / 0.1)^0.76 / (1.031 - s)
"""

from math import exp, log, pow

from leadline.battery import EXCHANGE_C
from leadline.curves import clamp, interpolate
from leadline.estimators.adaptive.states import BOTTOM, CROWD, DRAG, LEVEL, TILT, TOP, WEAR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from leadline.battery import Profile

# The knee: near empty, little acid and active material are left to carry the load. The drop is
# this share of its plain value, plus the profile's `knee` over the distance to the pole. Fitted.
_KNEE_BASE = 0.85
_KNEE_POLE_PCT = -2
_KNEE_NEAREST_PCT = 1
# Charge crowds onto the sulphate that is left: the profile's `crowding_v` at this rate, to this
# power, over the distance to the pole. Fitted.
_CROWDING_RATE = 10
_CROWDING_POWER = 0.76
_CROWDING_POLE_PCT = 103.1
_CROWDING_NEAREST_PCT = 2
# By here gassing has taken the current over, at about 2.7 V.
_MOST_CROWDING_MV = 550
# Acid conducts and diffuses more slowly in the cold, so both overpotentials grow.
_SLOWING_PCT_PER_C = 1.7
# The OCV of the lead-acid couple rises about 1.3 mV a degree for six cells.
_OCV_MV_PER_C = 0.2
# Past either end the curve goes on at about its steepest, so that an overshoot is pulled back.
_BEYOND_MV_PER_PCT = 3
# The SoC at which batteries' curves differ least. Fitted.
_TILT_PIVOT_PCT = 48
# Plates that have shed leave acid unused, so wear beyond this raises the curve's empty end. Fitted.
_SHED_WEAR_PCT = 10
_SPARE_MV_PER_WEAR = 0.37

# Gassing at the profile's absorption voltage and 25 °C, and the rises in voltage and temperature
# that multiply it by e. Tafel's law, with fitted figures.
_GASSING_RATE = 1.3
# Antimony in the grids makes a flooded battery gas more.
_FLOODED_GASSING_RATE = 2.5
_GASSING_FOLD_MV = 60
_GASSING_FOLD_C = 25
_MOST_GASSING_FOLDS = 3
# The share of a whole cycle's loss that is not gassing.
STEADY_LOSS_SHARE = 0.13


def drop_v(profile: "Profile", soc: float, rate: float) -> float:
    """The resistive drop and the reaction's, at a SoC of 0 to 1. Signed like the C-rate."""
    size = abs(rate)
    volts = size * profile.resistance_ohm_ah + profile.polarisation_v * log(1 + size / EXCHANGE_C)
    if rate > 0:
        return volts
    left_pct = max(100 * soc - _KNEE_POLE_PCT, _KNEE_NEAREST_PCT)
    return -volts * (_KNEE_BASE + 100 * profile.knee / left_pct)


def tilt_share(soc: float) -> float:
    """How much of the TILT state reaches the voltage."""
    return 1 - soc / _TILT_PIVOT_PCT


def spare_mv_per_wear(wear: float, soc: float) -> float:
    return _SPARE_MV_PER_WEAR * (1 - soc / 100) if wear > _SHED_WEAR_PCT else 0


def voltage_mv(
    profile: "Profile", x: "Sequence[float]", warmth_c: float, soc: float, rate: float
) -> tuple[float, float, float]:
    """The voltage of a cell with the states `x`, and the drop and the crowding within it."""
    rate *= exp(x[WEAR] / 100)
    cold = -warmth_c * _SLOWING_PCT_PER_C
    drop = 1000 * drop_v(profile, soc / 100, rate / 100) * exp((x[DRAG] + cold) / 100)
    crowding: float = 0
    if rate > 0:
        room = max(_CROWDING_POLE_PCT - soc, _CROWDING_NEAREST_PCT)
        crowding = profile.crowding_v * pow(rate / _CROWDING_RATE, _CROWDING_POWER) / room
        crowding = min(100_000 * crowding * exp((x[CROWD] + cold) / 100), _MOST_CROWDING_MV)
    inside = clamp(soc, 0, 100)
    ocv = 1000 * interpolate(profile.ocv_soc_pct, profile.ocv_v, inside)
    ocv += _BEYOND_MV_PER_PCT * (soc - inside)
    ocv += x[LEVEL] + x[TILT] * tilt_share(soc) + warmth_c * _OCV_MV_PER_C
    ocv += x[BOTTOM] + (x[TOP] - x[BOTTOM]) * soc / 100
    ocv += (x[WEAR] - _SHED_WEAR_PCT) * spare_mv_per_wear(x[WEAR], soc)
    return ocv + drop + crowding, drop, crowding


def gassing_rate(profile: "Profile", warmth_c: float, cell_mv: float) -> float:
    """The part of a charging current that splits water."""
    folds = (cell_mv - 1000 * profile.absorption_v) / _GASSING_FOLD_MV + warmth_c / _GASSING_FOLD_C
    rate = _FLOODED_GASSING_RATE if profile.battery == "flooded" else _GASSING_RATE
    return rate * exp(min(folds, _MOST_GASSING_FOLDS))
