"""The harms that only LiFePO4 can come to.

cold-charge   Over 1 % of the capacity goes in below 0 °C, while the node has power
held-full     The battery stays at a true 97 % or more, on its charger, for over 3 days
false-full    The node claims full under a true 90 %
bms-missed    The BMS is open for over 10 minutes, under a true 95 %, with no alarm
false-alarm   A BMS alarm with no opening in the last hour, or any fault of a sensor, tap or relay

Two mishaps have no target: `bms-flat`, where the BMS cut off a flat battery, and `cold-revival`,
where the charger then woke it below 0 °C, with the node dead.
"""

from leadline.catalogue.battery import BMS_OPEN, BMS_OPEN_AT_TOP
from leadline.catalogue.relays import SOC_LOW, START
from leadline.catalogue.wiring import SOURCES

from ...world.days import DAY_S
from .. import scoring
from .run import LiFePO4Run

HARMS = (*scoring.HARMS, "cold-charge", "held-full", "false-full", "bms-missed", "false-alarm")
# Of the capacity, in all.
_MOST_COLD_SHARE = 0.01
_HELD_PCT, _MOST_HELD_S = 97, 3 * DAY_S
_FALSE_FULL_PCT = 90
# Above this, a BMS that ends a tapering charge looks no different from a full battery.
_TOP_PCT = 95
_MOST_UNREPORTED_S = 600
_BMS_ALARMS = {BMS_OPEN, BMS_OPEN_AT_TOP}
_BMS_REMEMBERED_S = 3600
# No sensor, tap or relay fails at these sites.
_FAULT_ALARMS = {*SOURCES, "sensor-fault", "broken-tap", "charge-relay-stuck", "load-relay-stuck"}


class LiFePO4Judge(scoring.Judge):
    chargeable_c = (6, 44)

    def __init__(self, run: LiFePO4Run) -> None:
        super().__init__(run)
        self._lifepo4 = run
        self._cold_ah = 0.0
        self._dark = False
        self._held_s = self._unreported_s = 0
        self._parted_s = -_BMS_REMEMBERED_S - 1.0

    def _judge_battery(self, step_s: int) -> None:
        run, plant, battery = self._lifepo4, self._run.plant, self._battery
        true_pct = max(0, battery.soc_pct)
        revived, self._dark = self._dark, bool(run.saved)
        if plant.temperature_c < 0 < battery.current_a and revived:
            self._note("cold-revival")
        elif plant.temperature_c < 0 < battery.current_a:
            self._cold_ah += battery.current_a * step_s / 3600
            if self._cold_ah > _MOST_COLD_SHARE * battery.capacity_ah:
                self._note("cold-charge")
        held = true_pct >= _HELD_PCT and plant.charge_connected
        self._held_s = self._held_s + step_s if held else 0
        if self._held_s > _MOST_HELD_S:
            self._note("held-full")
        if battery.bms and battery.bms.low:
            self._note("bms-flat")
        if battery.parted:
            self._parted_s = plant.time_s
        if not run.saved:
            self._judge_soc(true_pct, step_s)
            self._judge_reports(true_pct, step_s)

    def _judge_reports(self, true_pct: float, step_s: int) -> None:
        run = self._run
        if run.monitor.estimate.full and true_pct < _FALSE_FULL_PCT:
            self._note("false-full")
        reported = bool(run.alarms & _BMS_ALARMS)
        missed = self._battery.parted and not reported and true_pct < _TOP_PCT
        if missed and self._unreported_s > _MOST_UNREPORTED_S:
            self._note("bms-missed")
        self._unreported_s = self._unreported_s + step_s if missed else 0
        unfounded = reported and run.plant.time_s > self._parted_s + _BMS_REMEMBERED_S
        if unfounded or run.alarms & _FAULT_ALARMS:
            self._note("false-alarm")

    def _judge_cut(self, true_pct: float) -> None:
        """No first days are excused: a node that is unsure must not cut."""
        reason = self._run.monitor.protection.load.reason
        if true_pct > scoring.EARLY_CUT_PCT and reason != START:
            self._note("early-cut" if reason == SOC_LOW else "other-early-cut")
