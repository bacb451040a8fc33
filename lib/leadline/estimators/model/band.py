"""How far a SoC from voltage alone may be out."""

from math import exp, sqrt

from leadline.estimators.model.parameters import (
    AFTER_CHARGE_FACTOR,
    COLD_ERROR_SHARE,
    FADE_LAGS,
    TAP_ERROR_V,
    WIDEST_PCT,
)
from leadline.units import AS_PER_PCT_AH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.cell import Cell

TRANSIENT = True


def widening_by_taps(sigma_pct: float, slope_v: float) -> float:
    """What the taps' errors add to this standard deviation."""
    taps_pct = min(WIDEST_PCT, TAP_ERROR_V / slope_v)
    return sqrt(sigma_pct * sigma_pct + taps_pct * taps_pct) - sigma_pct


def faded(sigma_pct: float, cell: "Cell", slope_v: float, span_ms: int, moved_pct: float) -> float:
    """The doubt fades as an error would, towards what the model's own errors leave."""
    circuit = cell.circuit
    ohm = cell.settled_ohm(moved_pct > 0)
    share = circuit.tables["resistance_error"] + COLD_ERROR_SHARE * abs(1 - 1 / circuit.cold_factor)
    load_pct = share * (ohm * abs(cell.slow_a) / slope_v + abs(cell.surface_pct))
    curve_pct = circuit.tables["ocv_error_v"] / slope_v
    if cell.surface_pct > 0:
        curve_pct *= AFTER_CHARGE_FACTOR
    floor_pct = min(WIDEST_PCT, sqrt(load_pct * load_pct + curve_pct * curve_pct))
    lag_s = circuit.cold_factor * circuit.tables["surface_lag_s"]
    fade_s = AS_PER_PCT_AH * circuit.capacity_ah * ohm / slope_v + FADE_LAGS * lag_s
    return sigma_pct + (floor_pct - sigma_pct) * (1 - exp(-span_ms / 1000 / fade_s))
