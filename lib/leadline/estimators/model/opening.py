"""Finds the SoC at the start, when a load and a low SoC look alike.

With no current reading, two signs tell them apart within minutes. A load that varies draws, on
average, about as much as it varies by. A steady one makes the voltage fall as fast as it is large.
"""

from math import exp, sqrt

from leadline.curves import clamp
from leadline.estimators.model.parameters import (
    BAND_SIGMAS,
    GATE_SIGMAS,
    HIDDEN_LOAD_FOLDS,
    HIDDEN_LOAD_SHARE,
    INFERRED_LOAD_ERROR,
    KNOWN_SIGMA_PCT,
    LEAD_ACID_OPENING_S,
    LEAD_ACID_USUAL_C,
    LEAST_SCATTER_V2,
    LITHIUM_OPENING_S,
    LITHIUM_USUAL_C,
    LOAD_BELIEVED_SHARE,
    LOAD_PER_SWING,
    MEASURED_LOAD_ERROR,
    ON_CHARGE_PCT,
    ON_CHARGE_SIGMA_PCT,
    ON_CHARGE_V,
    OPENING_CHORD_PCT,
    QUICK_SHARE,
    RAISE_SHARE,
    RISE_FACTOR,
    SLOW_SHARE,
    SURFACE_SHARE,
    TREND_SIGMAS,
    UNSEEN_CHARGE_SIGMA_PCT,
    WIDEST_PCT,
)
from leadline.units import AS_PER_PCT_AH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.model.series import Series

TRANSIENT = True


class Opening:
    """Fits a line to the mean cell voltage, and moves the cells to the SoC that explains it."""

    def __init__(self, series: "Series", believed: bool, sigma_pct: float) -> None:
        self.series = series
        self.believed = believed
        self.sigma_pct = sigma_pct
        self.done = False
        lithium = series.circuit.profile.lithium
        self.length_s = LITHIUM_OPENING_S if lithium else LEAD_ACID_OPENING_S
        self.usual_c = LITHIUM_USUAL_C if lithium else LEAD_ACID_USUAL_C
        self.placed = False
        # The load that the cells have been moved to allow for.
        self.allowed_a = self.lag_given_pct = 0.0
        self.count = 0
        self.first_v = self.seconds = 0.0
        self.sum_t = self.sum_tt = self.sum_v = self.sum_vv = self.sum_tv = 0.0

    def update(self, elapsed_ms: int, cell_v: float, current_a: float | None) -> None:
        series, circuit = self.series, self.series.circuit
        series.refresh()
        if current_a is None:
            self._add(elapsed_ms, cell_v)
            self.done = self.seconds >= self.length_s
            load_a, ocv_v, doubt_a = self._infer_load()
        else:
            self.done = True
            load_a, doubt_a = -current_a, MEASURED_LOAD_ERROR * abs(current_a)
            ocv_v = cell_v + load_a * self._ohm(current_a > 0)
        surface_pct = circuit.soc_at(ocv_v)
        slope_v = circuit.slope_v(surface_pct, OPENING_CHORD_PCT)
        error_v = circuit.tables["ocv_error_v"] + doubt_a * self._ohm(False)
        sigma_pct = min(WIDEST_PCT, error_v / slope_v + abs(self._lag_pct(load_a)))
        if not circuit.profile.lithium and cell_v > circuit.ocv_at(100.0) + ON_CHARGE_V:
            surface_pct, sigma_pct, load_a, self.done = (
                ON_CHARGE_PCT,
                ON_CHARGE_SIGMA_PCT,
                0.0,
                True,
            )
        cell = series.cells[0]
        if self.believed:
            self._judge_belief(surface_pct - cell.surface_pct - series.mean_pct, sigma_pct)
            if self.believed:
                return
        if self.placed and current_a is None:
            share = 1 - exp(-elapsed_ms / (1000 * RAISE_SHARE * self.length_s))
            self._raise(surface_pct, load_a, slope_v, share)
        else:
            self.placed = True
            soc_pct = clamp(surface_pct + self._lag_pct(load_a), 0.0, 100.0)
            fast_a, slow_a = -load_a - cell.fast_a, -SLOW_SHARE * load_a - cell.slow_a
            behind_pct = surface_pct - soc_pct - cell.surface_pct
            series.load(fast_a, slow_a, behind_pct, soc_pct - series.mean_pct)
        if load_a > 0 and self.seconds > self.length_s * LOAD_BELIEVED_SHARE:
            # A discharging cell lies between its unraised reading and full.
            reading_pct = series.mean_pct - self.allowed_a * self._ohm(False) / slope_v
            sigma_pct = min(sigma_pct, KNOWN_SIGMA_PCT + (100 - reading_pct) / (2 * BAND_SIGMAS))
        self.sigma_pct = sigma_pct

    def _raise(self, surface_pct: float, load_a: float, slope_v: float, share: float) -> None:
        """The cells were placed as if at rest, so they may go up from there, but not down."""
        series = self.series
        pct_per_a = self._ohm(False) / slope_v
        now_pct = series.mean_pct + series.cells[0].surface_pct
        full_pct = 100 - load_a * self.seconds / (AS_PER_PCT_AH * series.circuit.capacity_ah)
        more_a = max(-self.allowed_a, share * (min(surface_pct, full_pct) - now_pct) / pct_per_a)
        raised_pct = more_a * pct_per_a
        shift_pct = min(raised_pct + self._lag_pct(more_a), max(0.0, full_pct - series.mean_pct))
        if more_a < 0:
            # Take back only the lag that was given, which the top may have cut short.
            shift_pct = raised_pct + self.lag_given_pct * more_a / self.allowed_a
        self.allowed_a += more_a
        self.lag_given_pct += shift_pct - raised_pct
        series.load(-more_a, -SLOW_SHARE * more_a, raised_pct - shift_pct, shift_pct)

    def _lag_pct(self, load_a: float) -> float:
        """How far such a load is taken to have drawn the surface below the bulk."""
        circuit = self.series.circuit
        lag_s = SURFACE_SHARE * circuit.cold_factor * circuit.tables["surface_lag_s"]
        return float(load_a * lag_s / (AS_PER_PCT_AH * circuit.capacity_ah))

    def _ohm(self, charging: bool) -> float:
        cell = self.series.cells[0]
        return cell.settled_ohm(charging) - (1 - SLOW_SHARE) * cell.slow_ohm

    def _judge_belief(self, gap_pct: float, sigma_pct: float) -> None:
        if gap_pct > 0:
            sigma_pct = min(sigma_pct, UNSEEN_CHARGE_SIGMA_PCT)
        variance = sigma_pct * sigma_pct + self.sigma_pct * self.sigma_pct
        if gap_pct * gap_pct > GATE_SIGMAS**2 * variance:
            self.believed = False
        elif self.done:
            # What an unseen load could explain is no reason to move.
            excess_pct = gap_pct - clamp(gap_pct, -sigma_pct / 2, sigma_pct / 2)
            self.series.refresh(excess_pct * self.sigma_pct * self.sigma_pct / variance)
            self.sigma_pct = min(self.sigma_pct, sigma_pct)

    def _add(self, elapsed_ms: int, cell_v: float) -> None:
        if self.count:
            self.seconds += elapsed_ms / 1000
        else:
            self.first_v = cell_v
        change_v = cell_v - self.first_v
        self.count += 1
        self.sum_t += self.seconds
        self.sum_tt += self.seconds * self.seconds
        self.sum_v += change_v
        self.sum_vv += change_v * change_v
        self.sum_tv += self.seconds * change_v

    def _infer_load(self) -> tuple[float, float, float]:
        """The mean load so far, the OCV now, and how far that load may be out."""
        circuit, cell, count = self.series.circuit, self.series.cells[0], self.count
        spread_t = self.sum_tt - self.sum_t * self.sum_t / count
        spread_tv = self.sum_tv - self.sum_t * self.sum_v / count
        rate = spread_tv / spread_t if spread_t > 0 else 0.0
        variance = max(0.0, self.sum_vv - self.sum_v * self.sum_v / count) / count
        scatter = max(0.0, variance - rate * spread_tv / count)
        rise_v = rate * self.seconds
        quick_ohm = cell.settled_ohm() - cell.slow_ohm
        slope_v = circuit.slope_v(cell.anchor_pct, OPENING_CHORD_PCT)
        fall_v_per_a = slope_v * self.seconds / (AS_PER_PCT_AH * circuit.capacity_ah)
        # As if the load had only just begun: the least that can explain the fall.
        slow_ohm = cell.slow_ohm * (1 - exp(-self.seconds / circuit.tables["slow_s"]))
        steady_a = rise_v / (fall_v_per_a + slow_ohm + quick_ohm * QUICK_SHARE)
        steady_a *= (
            rise_v * rise_v / (rise_v * rise_v + TREND_SIGMAS**2 * scatter + LEAST_SCATTER_V2)
        )
        # A rise may be a charge or the recovery from a load, so it only widens the band.
        load_a = max(LOAD_PER_SWING * sqrt(variance) / quick_ohm, -steady_a)
        ocv_v = self.first_v + self.sum_v / count + load_a * (self._ohm(False) - fall_v_per_a / 2)
        unseen_c = self.usual_c * (
            HIDDEN_LOAD_SHARE + exp(-HIDDEN_LOAD_FOLDS * self.seconds / self.length_s)
        )
        error_a = INFERRED_LOAD_ERROR * max(load_a, RISE_FACTOR * steady_a)
        return load_a, ocv_v, unseen_c * circuit.capacity_ah + error_a
