"""Counts what the node itself takes from the battery, and says when it is time to sleep."""

from leadline.access_point import SETUP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.config import Config
    from leadline.monitor import Monitor
    from leadline.sample import Sample

# After a start, a cut or a command: time to read the screen, to flash, and to send another.
AWAKE_MS = 120_000
# Less than this is no charge worth waking for.
_CHARGING_C = 0.002
# An offset that passed for charge would keep the node awake until the battery is flat.
_OFFSET_DRIFTS = 3
# How far a current that is estimated from the voltage may be out: for lead-acid, and for lithium.
_UNSENSED_C = (0.005, 0.03)
# By then the recent current has forgotten the load.
_SETTLED_MS = 600_000


class OwnDrain:
    def __init__(self, config: "Config", profile: "Profile") -> None:
        from leadline.current_sensors import drift_a, measures_node
        from leadline.part_currents import PartCurrents

        parts, current = PartCurrents(config, profile), config["current"]
        stated_a: float | None = config["node"]["own_current_a"]
        self._measured = measures_node(current)
        # The owner's figure is for what passes no sensor, so beside a measured drain it is extra.
        self._stated_a = None if self._measured else stated_a
        self._extra_a = stated_a if stated_a and self._measured else 0
        self._usual_v, self._idle_a = parts.battery_v, parts.idle_a
        self._awake_w = parts.asleep_w + parts.processor_w + parts.radio_w + parts.screen_w
        # What sleep can save: the processor, the radio and the screen.
        self.savings_w = parts.processor_w, parts.radio_w, parts.screen_w
        # What the access point adds, and whether it is on.
        self._access_point_w, self.hosting = 0 if self._stated_a == 0 else parts.hosting_w, False
        self.coils_w = [(0.0, 0.0)] * 2 if self._stated_a == 0 else parts.coils_w
        unsensed_a = _UNSENSED_C[profile.lithium] * profile.capacity_ah
        self.sensor_drift_a = unsensed_a if current["sensor"] == "none" else drift_a(current)
        self._charging_a = max(
            _CHARGING_C * profile.capacity_ah, self.sensor_drift_a, self._awake_w / self._usual_v
        )
        # What the sensor may show with no charge: at most the least that it has since the cut.
        self._offset_a = self._largest_offset_a = _OFFSET_DRIFTS * self.sensor_drift_a
        self.sleep_mode: str = config["power"]["sleep"]
        # Fed from elsewhere, it has nothing to save unless a contactor's coil is on the battery.
        if self.sleep_mode == "after-cut" and not (self._awake_w or any(parts.coils_w[0])):
            self.sleep_mode = "never"
        self.report_interval_s: int = config["power"]["report_interval_s"]
        # The node may sleep once this has run out.
        self.awake_ms = AWAKE_MS
        # What sleep has saved since the last sample, and the latest reckoning.
        self.saved_w = self.node_a = 0.0
        # The battery's mean current before the load was cut.
        self.loaded_a: float | None = None
        # Whether each relay's coil has been let go, against the protection's decision.
        self.coils_spared = (False, False)

    def contacts(self, monitor: "Monitor") -> tuple[bool, bool]:
        """How the charge relay and the load's are to stand."""
        protection, spared = monitor.protection, self.coils_spared
        return protection.charge.connected and not spared[0], protection.load.connected or spared[1]

    def reckon_a(self, voltage_v: float | None, charge: bool, load: bool) -> float:
        """The node's current, with its contacts standing so."""
        if not (voltage_v and self._usual_v / 2 < voltage_v < 2 * self._usual_v):
            voltage_v = self._usual_v
        own_a = self._idle_a + (self._awake_w - self.saved_w) / voltage_v
        if self._stated_a is not None:
            own_a = max(self._stated_a - self.saved_w / voltage_v, min(self._stated_a, own_a))
        extra_w = (
            self.coils_w[0][charge] + self.coils_w[1][load] + self.hosting * self._access_point_w
        )
        return own_a + extra_w / voltage_v

    def account(self, monitor: "Monitor", sample: "Sample", access_point: str = "") -> None:
        """Call before the monitor takes the sample."""
        self.hosting = bool(access_point)
        own_a = self.node_a = self.reckon_a(sample.voltage_v, *self.contacts(monitor))
        if self._measured and sample.current_a is not None:
            # Taken off again below, but meanwhile it cannot pass for a zero or a leaking relay.
            sample.current_a += own_a
        monitor.screening.own_a = own_a + self._extra_a
        load = monitor.protection.load
        if load.connected:
            self.loaded_a, self._offset_a = monitor.history.mean_a, self._largest_offset_a
        elif load.rested_ms > _SETTLED_MS:
            self._offset_a = min(self._offset_a, max(0, monitor.history.recent_a))
        mode = self.sleep_mode
        sleepy = mode == "always" or (mode == "after-cut" and self.is_starved(monitor))
        sleepy = sleepy and access_point != SETUP
        self.awake_ms = max(self.awake_ms - sample.elapsed_ms, 0 if sleepy else AWAKE_MS)

    def is_starved(self, monitor: "Monitor") -> bool:
        """The load is off, the battery is low, and no charge is coming."""
        protection = monitor.protection
        load = protection.load
        # A current that is estimated from the voltage is too noisy to take a sample at a time.
        sensed = monitor.screening.believed.current_a is not None
        current_a = monitor.estimate.current_a if sensed else monitor.history.recent_a
        if not protection.load_relay_fitted:
            # With no relay of its own, it goes by whether something else has cut the load.
            return load.latched and abs(current_a + self.node_a) < self._charging_a
        if load.connected:
            return False
        low = load.latched or protection.guards["low"].active or "under-voltage" in load.reason
        return low and current_a < self._offset_a + self._charging_a
