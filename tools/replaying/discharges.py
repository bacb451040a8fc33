"""Finds a log's discharges, and puts each through the node's own capacity test."""

from collections.abc import Iterator

from leadline.battery import Profile
from leadline.capacity_test import SMALLEST_LOAD_C, CapacityTest
from leadline.profiles import make_profile
from leadline.sample import Estimate, Sample

from ..logs.battery import shows_lead_acid
from ..logs.log import Log, Row

_SHORTEST_S = 300
_LONGEST_PAUSE_S = 30
# A battery counts as full if its voltage, less the resistive drop, shows at least this.
_RESTED_FULL_PCT = 90
_LOADED_FULL_PCT = 75
# Under this it is on its plateau, where 75 % looks the same.
_LIFEPO4_FULL_PCT = 96
_TAIL_C = 0.04
_CURVE_POINTS = 1000
_SAME_HEALTH = 0.01


class Discharge:
    def __init__(self, test: CapacityTest, start_s: float, from_full: bool) -> None:
        self.test, self.start_s, self.from_full = test, start_s, from_full
        self.last_v = 0.0
        self.temperature_c: float | None = None
        # Ah taken out and voltage, at steps of a thousandth of the label.
        self.curve: list[tuple[float, float]] = []
        self._estimate = Estimate(test.profile.capacity_ah)
        self._taken_ah = 0.0

    def feed(self, row: Row, elapsed_ms: int) -> None:
        profile = self.test.profile
        cells_v = row.cells_v if len(row.cells_v or ()) == profile.cells else None
        self._estimate.current_a = row.current_a or 0.0
        sample = Sample(elapsed_ms, row.voltage_v, row.current_a, row.temperature_c, cells_v)
        self.test.update(sample, self._estimate, "gap" if row.gap and self.curve else "")
        if row.voltage_v and self._estimate.current_a <= -SMALLEST_LOAD_C * profile.capacity_ah:
            self.last_v = row.voltage_v
            self._taken_ah -= self._estimate.current_a * elapsed_ms / 3.6e6
            if len(self.curve) <= _CURVE_POINTS * self._taken_ah / profile.capacity_ah:
                self.curve.append((self._taken_ah, row.voltage_v))
        if self.temperature_c is None:
            self.temperature_c = row.temperature_c

    def close(self, last: Row) -> None:
        """The load has gone, or the log has ended."""
        self.feed(last._replace(current_a=0.0, gap=False), 0)
        self.test.abort("stopped-early")


def find_discharges(
    log: Log, profile: Profile, rated_hours: float | None, end_v: float | None
) -> list[Discharge]:
    found = _discharges(log, profile, rated_hours, end_v)
    return [each for each in found if each.test.report()["duration_s"] >= _SHORTEST_S]


def is_judged(log: Log, done: list[Discharge], rated_hours: float | None) -> list[bool]:
    """With no type given, a test is judged only if all types that fit give the same health."""
    if log.contradicted or not log.assumed:
        return [not log.contradicted] * len(done)
    profile, end_v = done[0].test.profile, done[0].test.end_v
    if not shows_lead_acid(log, profile):
        return [False] * len(done)
    # Of all lead-acid, it loses the most at a high rate, and the assumed AGM the least.
    flooded = make_profile("flooded", profile.capacity_ah, profile.cells)
    others = {d.start_s: d.test.capacity_ah for d in _discharges(log, flooded, rated_hours, end_v)}
    return [
        abs((others.get(each.start_s) or 0) - (each.test.capacity_ah or 0))
        <= _SAME_HEALTH * profile.capacity_ah
        for each in done
    ]


def _discharges(
    log: Log, profile: Profile, rated_hours: float | None, end_v: float | None
) -> Iterator[Discharge]:
    smallest_a, usual_ms = SMALLEST_LOAD_C * profile.capacity_ah, round(log.step_s * 1000)
    # LiFePO4 rests within 2 % of its float voltage from half full up.
    held_v = (0.998 if profile.battery == "lifepo4" else 0.98) * profile.float_v * profile.cells
    running: Discharge | None = None
    idle: Row | None = None
    was_loaded, first_s, loaded_s, charged = False, None, 0.0, False
    for row in log:
        first_s = row.time_s if first_s is None else first_s
        loaded = (row.current_a or 0) <= -smallest_a
        if running:
            running.feed(row, row.elapsed_ms)
            if not loaded and row.time_s - loaded_s >= _LONGEST_PAUSE_S:
                running.close(row)
        elif loaded and not was_loaded:
            from_full = (charged and not row.gap) or _looks_full(profile, idle, row)
            running = Discharge(
                CapacityTest(profile, rated_hours, end_v), row.time_s - first_s, from_full
            )
            running.feed(row, min(row.elapsed_ms, usual_ms))
            charged = False
        if running and running.test.state != "running":
            if running.test.reason == "unsteady-load" and not loaded:
                running.test.reason = "stopped-early"
            yield running
            running = None
        if loaded:
            loaded_s = row.time_s
        else:
            idle = row
            held = (row.voltage_v or 0) >= held_v
            charged |= held and (row.current_a or 0) < _TAIL_C * profile.capacity_ah
        was_loaded = loaded
    if running:
        running.close(row)
        yield running


def _looks_full(profile: Profile, idle: Row | None, loaded: Row) -> bool:
    """Judged at rest if the log starts there; a load's first minutes dip below the curve."""
    row, needed_pct = (idle, _RESTED_FULL_PCT) if idle else (loaded, _LOADED_FULL_PCT)
    ocv_v = (row.voltage_v or 0) - (row.current_a or 0) * profile.resistance_ohm
    charging = (row.current_a or 0) > _TAIL_C * profile.capacity_ah
    if profile.battery == "lifepo4":
        needed_pct = _LIFEPO4_FULL_PCT
    return not charging and profile.soc_at(ocv_v) >= needed_pct
