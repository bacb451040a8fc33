"""One LiFePO4 cell: a plateau with graphite's two steps on it, between two knees.

It has hysteresis, an ohmic resistance, charge transfer that saturates, slow diffusion, particles
whose surface leads their bulk, self-discharge and wear. Its constants are in C-rates.

Driven by the measured logs' current, its voltage is 3 to 18 mV out (RMS, from 10 to 95 %) on those
that it was fitted to, and 6 to 23 mV on the others. Its wear is checked against no measurement.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dice import Dice

# Two makes, each fitted to its measured logs: an A123 power cell, and an 18650 energy cell.
# "_at" and "_width" are shares of the capacity, and the drops are volts at 1C and 25 °C.
POWER = {
    "base_v": 3.225,
    "slope_v": 0.0746,
    "first_v": 0.0458,
    "first_at": 0.255,
    "first_width": 0.042,
    "second_v": 0.013,
    "second_at": 0.687,
    "foot_v": 0.59,
    "foot_width": 0.041,
    "shoulder_v": 0.064,
    "hysteresis_v": 0.0188,
    "ohmic_v": 0.0216,
    "transfer_v": 0.0125,
    "diffusion_v": 0.028,
    "lead_s": 470.0,
}
ENERGY = {
    "base_v": 3.222,
    "slope_v": 0.0035,
    "first_v": 0.0742,
    "first_at": 0.224,
    "first_width": 0.045,
    "second_v": 0.034,
    "second_at": 0.609,
    "foot_v": 0.32,
    "foot_width": 0.039,
    "shoulder_v": 0.001,
    "hysteresis_v": 0.0188,
    "ohmic_v": 0.104,
    "transfer_v": 0.0207,
    "diffusion_v": 0.028,
    "lead_s": 330.0,
}

_SECOND_WIDTH = 0.025
_SHOULDER_WIDTH = 0.02
# The last sliver at each end, over which a cell runs to 3.6 V or to 2 V.
_PEAK_V, _PEAK_WIDTH = 0.17, 0.004
_CLIFF_V, _CLIFF_WIDTH = 0.45, 0.006
_TRANSFER_S, _DIFFUSION_S, _LEAD_S = 15, 400, 900
_SATURATION_V = 0.05
_MOST_AHEAD = 0.3
# The charge, as a share of the capacity, that takes it most of the way to the other branch.
_HYSTERESIS_SOC = 0.06
_SELF_DISCHARGE_C = 0.015 / (30 * 24)
# A fifth of the capacity goes in 4,000 cycles; and 2.5 % in a year at 25 °C, if kept full.
_WEAR_PER_CHARGE = 0.2 / 8000
_WEAR_PER_S = 0.025 / (365 * 86_400)
# Of what is pushed in below 0 °C, this share is plated, for each 10 °C of frost.
_PLATED_SHARE = 0.005


def drawn_make(dice: "Dice") -> dict[str, float]:
    """Somewhere between the two measured makes, with a level and a hysteresis of its own."""
    curve, drops = dice.uniform(0, 1), dice.uniform(0.1, 1)
    make = {}
    for key, power in POWER.items():
        share = drops if key in ("ohmic_v", "transfer_v", "diffusion_v", "lead_s") else curve
        make[key] = power + share * (ENERGY[key] - power)
    make["base_v"] += dice.spread(0.004)
    make["second_at"] += dice.spread(0.03)
    make["hysteresis_v"] *= dice.uniform(0.7, 1.2)
    return make


def _step(x: float) -> float:
    return 1 / (1 + math.exp(-x))


def _knee(x: float) -> float:
    """Exponential up to the end of the capacity, and straight beyond it."""
    return math.exp(x) if x < 0 else 1 + x


def _share(span: float, constant: float) -> float:
    return 1 - math.exp(-span / constant)


class Cell:
    """`prepare` a step, try currents with `voltage_at`, then `carry` one."""

    def __init__(self, capacity_ah: float, make: dict[str, float], resistance: float = 1) -> None:
        self.capacity_ah = capacity_ah
        self.make = make
        self.resistance = resistance
        # Lost inside the cell, or through its tap's divider.
        self.leak_a = 0.0
        self.rest(50)

    def rest(self, soc_pct: float, branch: float = -1) -> None:
        """`branch` is -1 after a long discharge, and 1 after a long charge."""
        self.soc_pct = soc_pct
        self._state = branch, 0.0, 0.0, 0.0
        self.prepare(1, 25)
        self.voltage_v = self.voltage_at(0)

    def prepare(self, seconds: float, celsius: float) -> None:
        self._seconds, self._celsius = seconds, celsius
        self._sluggish = math.exp((25 - celsius) / 26)
        self._shares = [_share(seconds, s) for s in (_TRANSFER_S, _DIFFUSION_S, _LEAD_S)]
        ohmic_v = self.make["ohmic_v"] * self.resistance * math.sqrt(self._sluggish)
        self.ohm = ohmic_v / self.capacity_ah

    def voltage_at(self, current_a: float) -> float:
        """At the end of the prepared step."""
        make, sluggish, shares = self.make, self._sluggish, self._shares
        branch, transfer_v, diffusion_v, lead = self._state
        rate_c = current_a / self.capacity_ah
        moved = rate_c * self._seconds / 3600
        branch += (math.copysign(1, moved) - branch) * _share(abs(moved), _HYSTERESIS_SOC)
        drive_c = rate_c * self.resistance * sluggish
        # The inverse hyperbolic sine of Butler and Volmer, which MicroPython may lack.
        push = abs(drive_c) * make["transfer_v"] * sluggish / _SATURATION_V
        settled_v = math.copysign(_SATURATION_V, rate_c) * math.log(push + math.sqrt(push**2 + 1))
        transfer_v += (settled_v - transfer_v) * shares[0]
        diffusion_v += (make["diffusion_v"] * drive_c - diffusion_v) * shares[1]
        lead += (make["lead_s"] * rate_c * sluggish / 3600 - lead) * shares[2]
        self._tried = branch, transfer_v, diffusion_v, lead
        soc = self.soc_pct / 100 + moved
        # The surface runs ahead towards the end that the current makes for, never back from it.
        # The cold brings the top's knee on sooner than the foot's.
        ahead = max(0, lead) * sluggish
        rested_v = self._rested_v(soc + min(0, lead), soc + ahead / (1 + ahead / _MOST_AHEAD))
        hysteresis_v = make["hysteresis_v"] * sluggish**0.25 * branch
        return float(rested_v + hysteresis_v + transfer_v + diffusion_v + self.ohm * current_a)

    def carry(self, current_a: float) -> None:
        self.voltage_v = self.voltage_at(current_a)
        self._state = self._tried
        seconds, celsius = self._seconds, self._celsius
        warmth = 2 ** ((celsius - 25) / 12)
        moved = (current_a - self.leak_a) / self.capacity_ah * seconds / 3600
        soc = self.soc_pct / 100 + moved - _SELF_DISCHARGE_C * warmth * seconds / 3600
        self.soc_pct = 100 * max(-0.02, soc)
        worn = _WEAR_PER_CHARGE * abs(moved) + _WEAR_PER_S * warmth * (0.4 + 0.6 * soc**4) * seconds
        if celsius < 0 < moved:
            worn += _PLATED_SHARE * moved * -celsius / 10
        self.capacity_ah *= 1 - worn

    def _rested_v(self, low: float, high: float) -> float:
        """Midway between the branches. `low` is the SoC that the foot sees, `high` the top's."""
        make, soc = self.make, (low + high) / 2
        return (
            make["base_v"]
            + make["slope_v"] * soc
            + make["first_v"] * _step((soc - make["first_at"]) / make["first_width"])
            + make["second_v"] * _step(max(-1, soc - make["second_at"]) / _SECOND_WIDTH)
            + make["shoulder_v"] * _knee((high - 1) / _SHOULDER_WIDTH)
            + _PEAK_V * _knee((high - 1) / _PEAK_WIDTH)
            - make["foot_v"] * _knee(-low / make["foot_width"])
            - _CLIFF_V * _knee(-low / _CLIFF_WIDTH)
        )
