"""Runs a capacity test through the node's relays."""

from leadline.capacity_test import CapacityTest
from leadline.catalogue.relays import CAPACITY_TEST

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.monitor import Monitor
    from leadline.sample import Sample

# Renewed at each step, so the holds lapse by themselves if the test is lost.
_HOLD_S = 3600


class NodeTest:
    """Holds the charger off and the load on until the end voltage or the first doubt."""

    def __init__(self, monitor: "Monitor", rated_hours: float | None) -> None:
        self._monitor = monitor
        self._test = CapacityTest(monitor.profile, rated_hours)
        # The test must reach the end voltage, so the backstop waits there in the meantime.
        self._guard = monitor.protection.guards["under_voltage"]
        self._usual_v = self._guard.set_level
        self._guard.set_level = min(self._usual_v, monitor.profile.end_v * monitor.profile.cells)
        self._hold(_HOLD_S)
        monitor.test_state = "running"
        monitor.listener.announce("capacity-test", "started", state="running")

    def update(self, sample: "Sample") -> None:
        monitor, test = self._monitor, self._test
        self._hold(_HOLD_S)
        fault = monitor.fault()
        if fault or (monitor.protection.load.connected and not monitor.protection.charge.connected):
            test.update(sample, monitor.estimate, fault)
        if test.state == "done" and test.capacity_ah:
            monitor.estimator.set_capacity(test.capacity_ah)
            # A fast discharge ends with charge left that a slow one would have delivered.
            drawn = test.report()["capacity_by_count_ah"] / test.capacity_ah
            monitor.estimator.set_soc(max(0, 100 * (1 - drawn)), True)
            self._guard.active = monitor.protection.load.latched = True
        if test.state != "running":
            self.finish(test.state, test.reason)

    def finish(self, state: str, reason: str) -> None:
        monitor = self._monitor
        self._guard.set_level = self._usual_v
        self._hold(0)
        # Whatever has been drawn must go back in.
        monitor.protection.charge.latched = False
        monitor.test, monitor.test_state = None, state
        report = dict(self._test.report(), state=state)
        report.pop("reason", None)
        monitor.listener.announce("capacity-test", reason, **report)

    def _hold(self, duration_s: int) -> None:
        self._monitor.protection.charge.hold(False, CAPACITY_TEST, duration_s)
        self._monitor.protection.load.hold(True, CAPACITY_TEST, duration_s)
