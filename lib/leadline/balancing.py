"""Decides when to balance, and which way each stage moves charge.

Stage n joins cells n and n + 1, counted from 0. Switch 2n moves charge up, and 2n + 1 down.
A stage has one direction at a time, so its two switches cannot both have a duty.

It follows Ardiansyah, Cahyadi and Wahyunggoro, but for these:

- Their rule stops only on exact equality, which noise never gives. Margins replace it.
- They compare neighbours, so a stage between two level cells waits even when charge must cross it.
- They do not pause to measure, though the balancing current shifts the voltages that they steer by.
- Their result keeps the mean at 80 %, so it has no losses, and they give no frequency or duty.
- Their IRF740 has up to 0.55 ohm, which would drop most of a cell's voltage at this current.
- Their conclusion lists the starting SoCs in the reverse order of their table 5, which is followed.
"""

from leadline.buck_boost import BuckBoost

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.battery import Profile
    from leadline.config import Config
    from leadline.sample import Estimate, Sample

# A start is judged on voltages averaged over this long.
_LOOK_MS = 10_000
# After a run or a fault, the cells relax and their estimates settle.
_REST_MS = 600_000
# Cells' resistances differ by up to this share, which under load looks like imbalance.
_RESISTANCE_SPREAD = 0.4
_FULL_MARGIN_V = 0.02
_EMPTY_MARGIN_V = 0.2
# Points of one cell's charge that a stage may move in a day. More means a dead stage or a bad cell.
_DAILY_PCT = 100
_DAY_MS = 86_400_000


class Balancing:
    def __init__(self, config: "Config", profile: "Profile") -> None:
        settings: dict[str, Any] = config["balancer"]
        cells = profile.cells
        self.stage = BuckBoost(settings, profile)
        # For each stage: 1 up, -1 down, 0 idle.
        self.directions = [0] * (cells - 1)
        self.duties = [0.0] * (2 * cells - 2)
        # Into each cell, while the switches run at these duties.
        self.currents_a = [0.0] * cells
        self.running = self.overworked = False
        self.start_spread, self.stop_spread = settings["start_pct"], settings["stop_pct"]
        precise = all(isinstance(pin, str) for pin in config["taps"]["pins"])
        self.start_v = (settings["start_mv"] or (12 if precise else 50)) / 1000
        self._doubt_ohm = _RESISTANCE_SPREAD * profile.resistance_ohm / cells
        self.fullest_v = profile.absorption_v - _FULL_MARGIN_V
        self._emptiest_v = profile.under_voltage_v + _EMPTY_MARGIN_V
        self._pct_per_a_ms = 1 / (36_000 * profile.capacity_ah)
        self._worked_pct = 0.0
        self._rest_ms = 0
        self._begin_look()

    def update(self, sample: "Sample", estimate: "Estimate", fault: bool) -> None:
        cells_v, elapsed_ms = sample.cells_v, sample.elapsed_ms
        levels = cells_v and self.levels(cells_v, estimate)
        self._count_work(elapsed_ms)
        if fault or self.overworked or not cells_v or not levels:
            self.stop()
        elif self._rest_ms > 0:
            self._rest_ms -= elapsed_ms
        elif not self.running:
            self._look(elapsed_ms, cells_v, levels, estimate.current_a)
        elif max(levels) - min(levels) <= self.stop_spread:
            self.stop()
        else:
            self._steer(levels)
            self._set_duties(cells_v)
            if not any(self.duties):
                self.stop()

    def levels(self, cells_v: list[float], estimate: "Estimate") -> list[float] | None:
        """What is to be made level, in the unit of `start_spread` and `stop_spread`."""
        return estimate.cells_soc_pct

    def stop(self) -> None:
        if self.running:
            self.running = False
            self.directions = [0] * len(self.directions)
            self._clear_duties()
        self._rest_ms = _REST_MS
        self._begin_look()

    def status(self) -> str:
        """Such as "3>2,2>1"."""
        moves = [
            f"{n + 1}>{n + 2}" if direction > 0 else f"{n + 2}>{n + 1}"
            for n, direction in enumerate(self.directions)
            if direction
        ]
        return ",".join(moves if sum(self.directions) > 0 else moves[::-1])

    def _count_work(self, elapsed_ms: int) -> None:
        if self.running:
            self._worked_pct -= min(self.currents_a) * elapsed_ms * self._pct_per_a_ms
        if self._worked_pct > 0:
            self._worked_pct -= _DAILY_PCT * elapsed_ms / _DAY_MS
            self.overworked = self._worked_pct > (0 if self.overworked else _DAILY_PCT)

    def _begin_look(self) -> None:
        self._looked_ms = 0
        self._excess_v = 0.0

    def _look(
        self, elapsed_ms: int, cells_v: list[float], levels: list[float], current_a: float
    ) -> None:
        """Start once the estimates have differed for a while, and the voltages bear them out."""
        if max(levels) - min(levels) < self.start_spread:
            self._begin_look()
            return
        ranked = sorted(zip(levels, cells_v))
        gap_v = ranked[-1][1] - ranked[0][1]
        self._excess_v += gap_v - self.start_v - self._doubt_ohm * abs(current_a)
        self._looked_ms += elapsed_ms
        if self._looked_ms >= _LOOK_MS:
            self.running = self._excess_v > 0
            self._begin_look()

    def _steer(self, levels: list[float]) -> None:
        """Each stage passes on what all the cells below it hold beyond their share."""
        mean = sum(levels) / len(levels)
        surplus = 0.0
        for n, direction in enumerate(self.directions):
            surplus += levels[n] - mean
            # Surpluses that are all under a quarter of the stop margin leave a spread under it.
            if abs(surplus) > self.stop_spread / 4:
                self.directions[n] = 1 if surplus > 0 else -1
            elif direction * surplus <= 0:
                self.directions[n] = 0

    def _clear_duties(self) -> None:
        self.duties = [0.0] * len(self.duties)
        self.currents_a = [0.0] * len(self.currents_a)

    def _set_duties(self, cells_v: list[float]) -> None:
        self._clear_duties()
        for n, direction in enumerate(self.directions):
            source, sink = (n, n + 1) if direction > 0 else (n + 1, n)
            source_v, sink_v = cells_v[source], cells_v[sink]
            if not direction or source_v < self._emptiest_v or sink_v > self.fullest_v:
                self.directions[n] = 0
                continue
            duty = self.duties[2 * n + (direction < 0)] = self.stage.duty(source_v, sink_v)
            taken_a, given_a = self.stage.currents_a(duty, source_v, sink_v)
            self.currents_a[source] -= taken_a
            self.currents_a[sink] += given_a
