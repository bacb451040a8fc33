"""Judges the node against a site's truth. Once a cell has shorted, only chatter counts.

Harms:
false-replace     `replace-battery` on a battery that holds 85 % of its label. After a swap, the old
                  alarm is excused until the new one has been full, down to 30 % and full again
chatter           Over 24 moves of one relay in any 24 h
locked-out        The charge relay is open for over 6 h in two days, while the battery is under 50 %
                  and could be charged
early-cut         A `soc-low` or `frost` cut above a true 40 %, once the node has seen a deep cycle

Mishaps, which have no target:
froze             Some of the acid froze
overheated        The battery passed 60 °C
unnoticed-short   Three days after a short, no alarm points to it
false-runaway     `thermal-runaway` on a battery under 40 °C, with no short
other-early-cut   A backstop cut the load above a true 40 %
"""

from collections import deque
from dataclasses import dataclass, field

from leadline.catalogue.battery import FROST, LOW_BATTERY, REPLACE_BATTERY, RUNAWAY, SULPHATION
from leadline.catalogue.relays import SOC_LOW

from ..world.days import DAY_S
from .population import Site
from .run import SiteRun

HARMS = ("false-replace", "chatter", "locked-out", "early-cut")
# No target covers these, but an owner would want to know.
MISHAPS = ("froze", "overheated", "unnoticed-short", "false-runaway", "other-early-cut")
LIFEPO4_MISHAPS = ("bms-flat", "cold-revival", "other-early-cut")
_FULL_PCT = 99
_DEEP_PCT = 30
EARLY_CUT_PCT = 40
# The alarm is meant for under 80 % of the label.
_SOUND_SHARE = 0.85
_MOST_MOVES_A_DAY = 24
_NEEDY_PCT = 50
_USEFUL_SOURCE_C = 0.01
_MOST_LOCKED_S, _LOCKED_WINDOW_S = 6 * 3600, 2 * DAY_S
# A cut is for frost, and so not early, if the acid would freeze this much emptier and colder.
_FROST_MARGIN_PCT, _FROST_MARGIN_C = 15, 5
_OVERHEATED_C = 60
_MOST_UNNOTICED_S = 3 * DAY_S
# These come with any dull week, and send nobody to look for a shorted cell.
_EVERYDAY_ALARMS = {LOW_BATTERY, SULPHATION}
# A sound battery this warm, on a charger that takes no notice, does run away.
_RUNAWAY_C = 40


@dataclass
class Score:
    seed: int
    site: Site
    # The mean, in SoC points, after the first full charge. None if there never was one.
    error: float | None
    in_band: float
    half_band: float
    most_moves: int
    # Each harm or mishap, with the day on which it first came.
    found: dict[str, float] = field(default_factory=dict)

    @property
    def harms(self) -> list[str]:
        return [name for name in self.found if name not in MISHAPS + LIFEPO4_MISHAPS]


class Judge:
    """Call `watch` after each step of the run."""

    chargeable_c = (-15, 44)

    def __init__(self, run: SiteRun) -> None:
        self._run = run
        self._battery = run.plant.battery
        self._found: dict[str, float] = {}
        self._error_sum = self._half_band_sum = 0.0
        self._scored_s = self._since_full_s = self._in_band_s = self._locked_s = 0
        self._ever_full = False
        # Of the battery that is now fitted.
        self._seen_full = self._seen_deep = False
        self._old_alarm_excused = False
        self._called_worn = False
        self._contacts = (True, True)
        self._moves_s: tuple[deque[float], ...] = (deque(), deque())
        self._most_moves = 0
        self._locked: deque[tuple[float, int]] = deque()
        self._alarms_before_short: set[str] = set()
        self._short_noticed = False
        self._shorted_s = 0

    def watch(self, step_s: int) -> None:
        plant = self._run.plant
        battery = plant.battery
        if battery is not self._battery:
            self._battery, self._old_alarm_excused = battery, self._called_worn
            self._seen_full = self._seen_deep = False
        contacts = plant.charge_connected, plant.load_connected
        if contacts != self._contacts:
            self._count_moves(contacts)
        self._judge_battery(step_s)
        self._contacts = contacts

    def _judge_battery(self, step_s: int) -> None:
        battery = self._battery
        if battery.ice:
            self._note("froze")
        if self._run.plant.temperature_c > _OVERHEATED_C:
            self._note("overheated")
        # A battery with a shorted cell has no SoC to speak of, and any cut or alarm is deserved.
        if battery.short_c:
            self._judge_short(step_s)
        else:
            self._judge_soc(max(0, battery.soc_pct), step_s)

    def _judge_soc(self, true_pct: float, step_s: int) -> None:
        if self._contacts[1] and not self._run.plant.load_connected:
            self._judge_cut(true_pct)
        self._judge_estimate(true_pct, step_s)
        self._judge_alarm()
        self._alarms_before_short = set(self._run.alarms)
        if not self._contacts[0] and true_pct < _NEEDY_PCT:
            self._judge_open_charger(step_s)

    def score(self, seed: int) -> Score:
        error = self._error_sum / self._since_full_s if self._since_full_s else None
        in_band, half_band = self._in_band_s / self._scored_s, self._half_band_sum / self._scored_s
        return Score(seed, self._run.site, error, in_band, half_band, self._most_moves, self._found)

    def _note(self, name: str) -> None:
        self._found.setdefault(name, (self._run.plant.time_s - self._run.start_s) / DAY_S)

    def _judge_estimate(self, true_pct: float, step_s: int) -> None:
        estimate = self._run.monitor.estimate
        # The node's own claim counts, or one that stopped every charge early would go unscored.
        if true_pct >= _FULL_PCT or estimate.full:
            self._ever_full = self._seen_full = True
            self._old_alarm_excused &= not self._seen_deep
        elif true_pct <= _DEEP_PCT:
            self._seen_deep = self._seen_full
        if self._ever_full:
            self._since_full_s += step_s
            self._error_sum += abs(estimate.soc_pct - true_pct) * step_s
        self._scored_s += step_s
        low_pct, high_pct = estimate.soc_low_pct, estimate.soc_high_pct
        if low_pct is not None and high_pct is not None:
            self._half_band_sum += (high_pct - low_pct) / 2 * step_s
            if low_pct <= true_pct <= high_pct:
                self._in_band_s += step_s

    def _judge_alarm(self) -> None:
        run = self._run
        self._called_worn = REPLACE_BATTERY in run.alarms
        sound = self._battery.capacity_ah >= _SOUND_SHARE * run.site.label_ah
        if self._called_worn and sound and not self._old_alarm_excused:
            self._note("false-replace")
        raised = RUNAWAY in run.alarms and RUNAWAY not in self._alarms_before_short
        if raised and run.plant.temperature_c < _RUNAWAY_C:
            self._note("false-runaway")

    def _judge_short(self, step_s: int) -> None:
        self._short_noticed |= bool(self._run.alarms - self._alarms_before_short - _EVERYDAY_ALARMS)
        self._shorted_s += step_s
        if self._shorted_s > _MOST_UNNOTICED_S and not self._short_noticed:
            self._note("unnoticed-short")

    def _count_moves(self, contacts: tuple[bool, bool]) -> None:
        time_s = self._run.plant.time_s
        for moves_s, was, now in zip(self._moves_s, self._contacts, contacts):
            if was != now:
                moves_s.append(time_s)
                while moves_s[0] <= time_s - DAY_S:
                    moves_s.popleft()
                self._most_moves = max(self._most_moves, len(moves_s))
        if self._most_moves > _MOST_MOVES_A_DAY:
            self._note("chatter")

    def _judge_cut(self, true_pct: float) -> None:
        reason = self._run.monitor.protection.load.reason
        colder_c = self._run.plant.temperature_c - _FROST_MARGIN_C
        for_frost = self._battery.ice_at(true_pct - _FROST_MARGIN_PCT, colder_c) > 0
        early = true_pct > EARLY_CUT_PCT and not for_frost
        if early and reason not in (SOC_LOW, FROST):
            self._note("other-early-cut")
        elif early and self._seen_deep:
            self._note("early-cut")
        if reason == SOC_LOW:
            # A node that always cuts early never lets a deeper discharge happen.
            self._seen_deep = self._seen_full

    def _judge_open_charger(self, step_s: int) -> None:
        plant = self._run.plant
        useful = plant.available_a >= _USEFUL_SOURCE_C * self._run.site.label_ah
        if useful and self.chargeable_c[0] < plant.temperature_c < self.chargeable_c[1]:
            self._locked.append((plant.time_s, step_s))
            self._locked_s += step_s
            while self._locked[0][0] <= plant.time_s - _LOCKED_WINDOW_S:
                self._locked_s -= self._locked.popleft()[1]
            if self._locked_s > _MOST_LOCKED_S:
                self._note("locked-out")
