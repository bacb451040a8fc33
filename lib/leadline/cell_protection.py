"""A lithium pack's own guards. Where lead-acid gets the benefit of a doubt, lithium is cut off."""

from leadline.catalogue.battery import (
    BROKEN_TAP,
    CELL_OVER_VOLTAGE,
    CELL_UNDER_VOLTAGE,
    DEEP_DISCHARGE,
    SENSOR_FAULT,
)
from leadline.catalogue.wiring import PACK_UNSEEN, TAPS_SILENT
from leadline.floating_tap import FloatingTap
from leadline.switch import Guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.config import Config
    from leadline.protection import Protection
    from leadline.sample import Sample

# Shorter than any dwell, so that a relay's first closing waits for every guard's verdict.
_TRIP_S = 3
_TRUST_S = 60
# A restart restores closed relays, so until every sensor has had time to answer, nothing waits.
_STARTING_MS = 4000
# Below this a cell's copper dissolves, and charging it again can short it.
_RUINED_V = 2.0
_REVIVED_V = 2.5
# How far the top tap and the battery's own sensor may differ, uncalibrated.
_DISAGREEMENT = 0.06


class CellProtection:
    def __init__(self, profile: "Profile", config: "Config", protection: "Protection") -> None:
        guards, cells = protection.guards, profile.cells
        # True while the latest sample is suspect, before any guard's delay has run.
        self.doubtful = False
        self._cells = cells
        self._charge = protection.charge
        self._floating = FloatingTap(profile) if config["taps"]["pins"] else None
        self._thermometer = config["temperature"]["sensor"] != "none"
        self._starting_ms = _STARTING_MS
        self._lost = Guard(SENSOR_FAULT, 0.5, 0, _TRIP_S, _TRUST_S)
        self._broken = Guard(BROKEN_TAP, 0.5, 0, _TRIP_S, _TRUST_S)
        self._ruined = Guard(DEEP_DISCHARGE, _RUINED_V, _REVIVED_V, _TRIP_S, _TRUST_S)
        self._by_voltage = (guards["over_voltage"], guards["under_voltage"])
        self._over = _for_one_cell(CELL_OVER_VOLTAGE, guards["over_voltage"], cells)
        self._under = _for_one_cell(CELL_UNDER_VOLTAGE, guards["under_voltage"], cells)
        self._by_temperature = [
            guards[name] for name in ("charge_cold", "charge_hot", "load_cold", "load_hot")
        ]
        for guard in self._by_temperature + [guards["over_voltage"], self._over]:
            guard.set_ms = 1000 * _TRIP_S
        # A bad reading trips other guards too, so its own come first and give the reason.
        for switch in protection.switches:
            switch.guards = [self._broken, self._lost] + switch.guards
            switch.connected = False
        protection.charge.guards.append(self._ruined)
        if self._floating:
            protection.charge.guards.append(self._over)
            protection.load.guards.append(self._under)

    def update(self, sample: "Sample") -> None:
        elapsed_ms, voltage_v, cells_v = sample.elapsed_ms, sample.voltage_v, sample.cells_v
        lost = voltage_v is None
        silent = False
        for fault in sample.faults:
            # A converter that does not answer says nothing about the taps' wires.
            silent = silent or fault in TAPS_SILENT
            lost = lost or fault in PACK_UNSEEN
        broken = not silent and self._tap_is_broken(sample)
        self.doubtful = lost or broken
        starting = self._starting_ms > 0
        if starting:
            self._starting_ms -= elapsed_ms
        doubt_ms = 1000 * _TRIP_S if starting else elapsed_ms
        self._lost.watch(lost, doubt_ms if lost else elapsed_ms)
        _watch(self._broken, None if silent else broken, doubt_ms if broken else elapsed_ms)
        if cells_v and not broken:
            # A capacity test lowers the pack's level to its end voltage.
            self._under.set_level = self._by_voltage[1].set_level / self._cells
            self._over.watch(max(cells_v), elapsed_ms)
            self._under.watch(min(cells_v), elapsed_ms)
            self._ruined.watch(min(cells_v), elapsed_ms)
        elif not self._floating and voltage_v is not None:
            self._ruined.watch(voltage_v / self._cells, elapsed_ms)
        if voltage_v is None:
            for guard in self._by_voltage:
                _watch(guard, None, 0)
        if self._thermometer and (starting or sample.temperature_c is None):
            for guard in self._by_temperature:
                _watch(guard, sample.temperature_c, 0 if guard.active else doubt_ms)
        if self._under.active:
            # One flat cell needs the charger, however full the others make the pack look.
            self._charge.latched = False

    def _tap_is_broken(self, sample: "Sample") -> bool:
        cells_v, voltage_v = sample.cells_v, sample.voltage_v
        if not self._floating:
            return False
        if not cells_v:
            return True
        if voltage_v is not None and abs(sum(cells_v) - voltage_v) > _DISAGREEMENT * voltage_v:
            return True
        return self._floating.suspects(cells_v, sample.elapsed_ms, self._broken.active)


def _for_one_cell(reason: str, pack: Guard, cells: int) -> Guard:
    levels_v = pack.set_level / cells, pack.clear_level / cells
    return Guard(reason, *levels_v, pack.set_ms // 1000, pack.clear_ms // 1000)


def _watch(guard: Guard, value: float | None, elapsed_ms: int) -> None:
    """Left to itself, a guard with no reading clears in the end. This one stays as it is."""
    if value is not None:
        guard.watch(value, elapsed_ms)
    elif guard.active:
        guard.watch(guard.set_level, 0)


def create(profile: "Profile", config: "Config", protection: "Protection") -> CellProtection:
    return CellProtection(profile, config, protection)
