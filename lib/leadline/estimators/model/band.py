"""How far a SoC from voltage alone may be out."""

from math import exp, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.cell import Cell

TRANSIENT = True

# The standard deviation of knowing nothing.
WIDEST_PCT = 30.0
# A charged cell rests above a discharged one, and the curve is a discharge's.
_AFTER_CHARGE = 1.6
# A cell's voltage is the difference of two divided readings, here by the ESP32's own ADC.
_TAP_ERROR_V = 0.02


def widening_by_taps(sigma_pct: float, slope_v: float) -> float:
    """What the taps' errors add to this standard deviation."""
    taps_pct = min(WIDEST_PCT, _TAP_ERROR_V / slope_v)
    return sqrt(sigma_pct * sigma_pct + taps_pct * taps_pct) - sigma_pct


def faded(sigma_pct: float, cell: "Cell", slope_v: float, span_ms: int, moved_pct: float) -> float:
    """The doubt fades as an error would, towards what the model's own errors leave."""
    circuit = cell.circuit
    ohm = cell.settled_ohm(moved_pct > 0)
    share = circuit.tables["resistance_error"] + 0.1 * abs(1 - 1 / circuit.cold_factor)
    load_pct = share * (ohm * abs(cell.slow_a) / slope_v + abs(cell.surface_pct))
    curve_pct = circuit.tables["ocv_error_v"] / slope_v
    if cell.surface_pct > 0:
        curve_pct *= _AFTER_CHARGE
    floor_pct = min(WIDEST_PCT, sqrt(load_pct * load_pct + curve_pct * curve_pct))
    lag_s = circuit.cold_factor * circuit.tables["surface_lag_s"]
    fade_s = 36 * circuit.capacity_ah * ohm / slope_v + 3 * lag_s
    return sigma_pct + (floor_pct - sigma_pct) * (1 - exp(-span_ms / 1000 / fade_s))
