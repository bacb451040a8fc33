"""Tells from the voltage which way a log counts its current."""

import numpy as np

from .spool import CURRENT, GAP, TIME, VOLTAGE, Array, Spool

# Of the peak current: a smaller change moves the voltage less than the change of charge does.
_STEP_SHARE = 0.1
# Of the voltage: a smaller response or drift proves nothing.
_RESPONSE_SHARE = 0.002
_DRIFT_SHARE = 0.004
_RECOVERY_SHARE = 0.01
_AGREEING_SHARE = 0.8
# Over this long, the change of charge outweighs the recovery from an earlier load.
_LONG_STRETCH_S = 1200
# Of the peak current, and of the voltage: at one current, only the charge moves it this far.
_FULL_FLOW_SHARE, _PLAIN_DRIFT_SHARE = 0.92, 0.015
_FEW_STEPS = 8
# Where only a charger holds a battery: as multiples of 12 V, and of a lithium-ion cell.
_CHARGERS_V = [(13.4 * n, 14.8 * n) for n in (0.25, 0.5, 1, 2, 3, 4)] + [
    (4.05 * n, 4.25 * n) for n in range(1, 15)
]
_FLOAT_S = 7200


class Evidence:
    """Charging raises the voltage: at once through the resistance, then slowly with the SoC.

    Every sum is of voltage changes, signed so that it is positive if positive current charges.
    """

    def __init__(self, spool: Spool, peak_a: float) -> None:
        self.volts = float(np.median(spool.sample(VOLTAGE)))
        self.step_sum = self.step_size = self.step_squares = self.drift = 0.0
        self.long_rises = self.long_falls = 0.0
        self.steps = self.votes = 0
        self.full_flow_drift = self.seconds = 0.0
        self.span_v = float(np.ptp(np.percentile(spool.sample(VOLTAGE), (10, 90))))
        # How far the voltage moved under a current, and how much of that was the right way.
        self.moved = self.agreeing = 0.0
        # Of dV x dI, dV² and dI², between the steps.
        self.wobbles = np.zeros(3)
        # Of 1, I, V and their products, over all rows.
        self.moments = np.zeros((3, 3))
        for before, after in spool.pairs():
            self._add(after - before, after, _STEP_SHARE * peak_a)

    def _add(self, change: Array, after: Array, step_a: float) -> None:
        known = ~np.isnan(change[:, VOLTAGE] + change[:, CURRENT]) & (after[:, GAP] == 0)
        levels = np.column_stack([known, after[:, CURRENT], after[:, VOLTAGE]])[known]
        self.moments += levels.T @ levels
        stepped = np.abs(change[:, CURRENT]) > step_a
        responses = (change[:, VOLTAGE] * np.sign(change[:, CURRENT]))[known & stepped]
        self.steps += len(responses)
        self.votes += int(np.sign(responses).sum())
        self.step_sum += responses.sum()
        self.step_size += np.abs(responses).sum()
        self.step_squares += (responses**2).sum()
        steady = known & ~stepped & (np.abs(after[:, CURRENT]) > step_a)
        stretch = np.cumsum(~steady)[steady]
        least_a = np.fmin(np.abs(after[:, CURRENT]), np.abs((after - change)[:, CURRENT]))
        full = steady & (least_a > _FULL_FLOW_SHARE * step_a / _STEP_SHARE)
        self.full_flow_drift += change[full, VOLTAGE] @ np.sign(after[full, CURRENT])
        self.seconds += change[known, TIME].sum()
        d_v, d_a = change[steady, VOLTAGE], change[steady, CURRENT]
        self.wobbles += (d_v @ d_a, d_v @ d_v, d_a @ d_a)
        moves = d_v * np.sign(after[steady, CURRENT])
        self.moved += np.abs(moves).sum() + np.abs(responses).sum()
        self.agreeing += moves.sum() + responses.sum()
        drifts = np.bincount(stretch, moves)
        long = drifts[np.bincount(stretch, change[steady, TIME]) >= _LONG_STRETCH_S]
        self.drift += drifts.sum()
        self.long_rises += long[long > 0].sum()
        self.long_falls -= long[long < 0].sum()

    def shows_both_ways(self) -> bool:
        """As when a log holds only the current's size, or misses the charger or the load."""
        less, more = sorted([self.long_rises, self.long_falls])
        return less > 0.04 * self.volts and less > 0.3 * more

    def verdict(self) -> bool | None:
        """Whether a positive current charges, or None if the voltage does not show it."""
        total, noise = abs(self.step_sum), self.step_squares**0.5
        # A charger's taper looks like a few steps down that raise the voltage.
        if self.steps <= _FEW_STEPS and abs(self.full_flow_drift) > _PLAIN_DRIFT_SHARE * self.volts:
            return bool(self.full_flow_drift > 0)
        if total > _RESPONSE_SHARE * self.volts:
            large = total > _RESPONSE_SHARE * self.volts * self.steps
            # A few large steps at a knee must not drown many small ones that agree.
            many = self.votes * np.sign(self.step_sum) > 4 * self.steps**0.5
            if (large and total > 0.8 * self.step_size) or total > 3 * noise or many:
                return bool(self.step_sum > 0)
        # Leaving the steps out leaves their share of the noise in the drift.
        if abs(self.drift) > max(_DRIFT_SHARE * self.volts, 3 * noise):
            doubted = self._level_trend() * self.drift < 0 or self._is_recovery()
            return None if doubted else bool(self.drift > 0)
        return None

    def floats(self) -> bool:
        """Whether a charger holds the voltage still, with the positive current that is usual."""
        still = self.seconds > _FLOAT_S and self.span_v < _RECOVERY_SHARE * self.volts
        usual = self.moments[0, 1] >= 0
        return still and usual and any(low <= self.volts <= high for low, high in _CHARGERS_V)

    def allows_charge_positive(self) -> bool:
        """In a log too short for a verdict, the voltage at least moves the right way throughout."""
        return (
            self.agreeing >= _AGREEING_SHARE * self.moved if self.moved else not self.moments[0, 0]
        )

    def _is_recovery(self) -> bool:
        """A load that eases lets the voltage rise a little, though it still discharges."""
        both, volts, amps = self.wobbles
        small = abs(self.drift) < _RECOVERY_SHARE * self.volts
        return bool(small and both * np.sign(self.drift) < -0.5 * (volts * amps) ** 0.5)

    def _level_trend(self) -> float:
        """Positive if a widely varying current and the voltage are high together.

        A charge that tapers and then drops to float drifts down, though it charges.
        """
        means = self.moments / self.moments[0, 0]
        if means[1, 1] - means[0, 1] ** 2 < 0.1 * means[1, 1]:
            return 0
        return float(means[1, 2] - means[0, 1] * means[0, 2])
