"""One cell as a circuit: its OCV, a series resistance, two RC pairs and a lagging surface.

    V = OCV(surface SoC) + R_series x I + R_fast x I_fast + R_slow x I_slow

I_fast and I_slow flow in the pairs' resistors. The surface's SoC runs ahead of the bulk's under a
long current, which stands for diffusion. At a start under load that lead is unknown, and takes
about an hour to fade.
"""

from math import exp

from leadline.curves import clamp, interpolate
from leadline.estimators.model.parameters import LEAST_SLOPE_V, OVERRUN_PCT, STEP_CHORD_PCT
from leadline.units import (
    AS_PER_PCT_AH,
    COLDEST_C,
    HOTTEST_C,
    MAS_PER_PCT_AH,
    REFERENCE_C,
    ZERO_CELSIUS_K,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile

TRANSIENT = True


class Circuit:
    """What the cells share: the profile's tables, at today's temperature and step length."""

    def __init__(self, profile: "Profile") -> None:
        self.profile = profile
        tables = getattr(profile, "circuit", None)
        if not tables:
            from leadline.profiles.lead_acid_circuit import circuit_of

            tables = circuit_of(profile)
        self.tables: dict[str, Any] = tables
        self.capacity_ah = profile.capacity_ah
        self.highest_pct = 100 + OVERRUN_PCT if profile.lithium else 100.0
        self.step_ms = 1000
        self.set_temperature(REFERENCE_C)

    def set_temperature(self, celsius: float) -> None:
        kelvin = ZERO_CELSIUS_K + clamp(celsius, COLDEST_C, HOTTEST_C)
        coldness = 1 / kelvin - 1 / (ZERO_CELSIUS_K + REFERENCE_C)
        self.cold_factor = exp(self.tables["activation_k"] * coldness)
        self.unit_ohm = self.cold_factor * self.profile.resistance_ohm_ah / self.profile.capacity_ah
        self.set_step(self.step_ms)

    def set_capacity(self, capacity_ah: float) -> None:
        """It takes effect with the next `set_step` or `set_temperature`."""
        self.capacity_ah = capacity_ah

    def set_step(self, step_ms: int) -> None:
        self.step_ms = step_ms
        self.pct_per_a = step_ms / (MAS_PER_PCT_AH * self.capacity_ah)
        # How far each pair moves towards the present current in one step.
        self.fast_gain = 1 - exp(-step_ms / (1000 * self.tables["fast_s"]))
        self.slow_gain = 1 - exp(-step_ms / (1000 * self.tables["slow_s"]))
        self.fast_keep, self.slow_keep = 1 - self.fast_gain, 1 - self.slow_gain
        self.surface_gain = 1 - exp(-step_ms / (1000 * self.tables["surface_s"]))
        lag_s = self.cold_factor * self.tables["surface_lag_s"]
        self.lag_pct_per_a = self.surface_gain * lag_s / (AS_PER_PCT_AH * self.capacity_ah)

    def ohm(self, table: str, soc_pct: float) -> float:
        return self.unit_ohm * interpolate(self.tables["soc_pct"], self.tables[table], soc_pct)

    def ocv_at(self, soc_pct: float) -> float:
        """The rested voltage, with the table's end slopes carried on past its ends."""
        socs, volts = self.profile.ocv_soc_pct, self.profile.ocv_v
        if soc_pct > 100:
            return volts[-1] + (soc_pct - 100) * (volts[-1] - volts[-2]) / (socs[-1] - socs[-2])
        if soc_pct < 0:
            return volts[0] + soc_pct * (volts[1] - volts[0]) / (socs[1] - socs[0])
        return interpolate(socs, volts, soc_pct)

    def soc_at(self, ocv_v: float) -> float:
        return interpolate(self.profile.ocv_v, self.profile.ocv_soc_pct, ocv_v)

    def slope_v(self, soc_pct: float, reach_pct: float) -> float:
        """Volts a point, averaged over `reach_pct` either side."""
        rise_v = self.ocv_at(soc_pct + reach_pct) - self.ocv_at(soc_pct - reach_pct)
        return max(LEAST_SLOPE_V, rise_v / (2 * reach_pct))


class Cell:
    """The circuit's state, and its values near one SoC, so that a step needs no table."""

    def __init__(self, circuit: Circuit, soc_pct: float) -> None:
        self.circuit = circuit
        # The SoC is the sum of these two: one 32-bit float would lose a small step.
        self.anchor_pct = soc_pct
        self.moved_pct = 0.0
        # The current in each pair's resistor.
        self.fast_a = 0.0
        self.slow_a = 0.0
        # The voltage follows the SoC at the electrodes' surface, which is this far from the bulk's.
        self.surface_pct = 0.0
        self.refresh()

    def refresh(self, shift_pct: float = 0.0) -> None:
        """Read the tables again, after moving the SoC by `shift_pct`."""
        circuit = self.circuit
        soc_pct = self.anchor_pct + self.moved_pct + shift_pct
        self.anchor_pct = soc_pct = clamp(soc_pct, -OVERRUN_PCT, circuit.highest_pct)
        self.moved_pct = 0.0
        soc_pct += self.surface_pct
        self.slope_v = circuit.slope_v(soc_pct, STEP_CHORD_PCT)
        self.rested_v = circuit.ocv_at(soc_pct) - self.slope_v * self.surface_pct
        self.fast_ohm = circuit.ohm("fast", soc_pct)
        self.slow_ohm = circuit.ohm("slow", soc_pct)
        # Part of the pairs' response, and of the OCV's, comes within the step itself.
        within_ohm = (
            self.fast_ohm * circuit.fast_gain
            + self.slow_ohm * circuit.slow_gain
            + self.slope_v * (circuit.pct_per_a + circuit.lag_pct_per_a)
        )
        self.discharge_ohm = within_ohm + circuit.ohm("series", soc_pct)
        self.charge_ohm = within_ohm + circuit.ohm("charging", soc_pct)

    def disturb(self, fast_a: float, slow_a: float, surface_pct: float) -> None:
        """Add what an unseen past has left."""
        self.fast_a += fast_a
        self.slow_a += slow_a
        self.surface_pct += surface_pct

    def rest(self, surface_pct: float = 0.0) -> None:
        """Forget the past current, all but what it has left at the surface."""
        self.fast_a = self.slow_a = 0.0
        self.surface_pct = surface_pct

    def coast(self) -> float:
        """Let one step pass with no current, and give the voltage that the cell would show."""
        circuit = self.circuit
        self.fast_a *= circuit.fast_keep
        self.slow_a *= circuit.slow_keep
        self.surface_pct -= self.surface_pct * circuit.surface_gain
        self.idle_v: float = (
            self.rested_v
            + self.slope_v * (self.moved_pct + self.surface_pct)
            + self.fast_ohm * self.fast_a
            + self.slow_ohm * self.slow_a
        )
        return self.idle_v

    def carry(self, current_a: float) -> None:
        """Add what this current did during the step."""
        circuit = self.circuit
        self.fast_a += current_a * circuit.fast_gain
        self.slow_a += current_a * circuit.slow_gain
        self.surface_pct += current_a * circuit.lag_pct_per_a
        self.moved_pct += current_a * circuit.pct_per_a

    def settled_ohm(self, charging: bool = False) -> float:
        """The resistance to a current that has lasted."""
        series_ohm = self.circuit.ohm("charging" if charging else "series", self.anchor_pct)
        return series_ohm + self.fast_ohm + self.slow_ohm
