"""Builds the monitor from the saved state, and reports the start. Needed only at start-up."""

from firmware.storage.state_reader import read_state
from firmware.storage.state_writer import Storage
from firmware.supervision.recovery import CRASH_LOOP
from firmware.updates.records import TRIAL, VERDICT
from leadline import __version__
from leadline.monitor import Monitor
from leadline.resume import resume
from leadline.snapshot import snapshot_of

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.startup.setup import Setup
    from firmware.supervision.recovery import Recovery


def resume_node(setup: "Setup", hub: "Hub", recovery: "Recovery") -> tuple[Monitor, Storage]:
    incidents: list[tuple[str, str]] = []
    saved = read_state(incidents)
    states = [saved] if saved else []
    if TRIAL not in setup.update_files and VERDICT in setup.update_files:
        from firmware.updates.undone_state import usable_states

        states = usable_states(saved)
    hub.clock.count_start(states[0]["boot"] if states else 0)
    hub.announce("restart", recovery.reason, cause=recovery.cause, firmware=__version__)
    sensors = _sensor_fingerprint(setup)
    monitor = None
    for state in states:
        monitor = monitor or _resumed(setup, hub, recovery, state, incidents)
    monitor = monitor or _new_monitor(setup, hub)
    for name, cause in setup.problems:
        hub.set_alarm(name, True, cause)
    # The next save mends these, so they are events and not lasting alarms.
    for name, cause in incidents:
        hub.announce("state", name, cause=cause)
    interval_s = setup.config["node"]["save_interval_s"]
    return monitor, Storage(monitor, hub, interval_s, sensors, states[0]["saves"] if states else 0)


def _resumed(
    setup: "Setup",
    hub: "Hub",
    recovery: "Recovery",
    saved: "dict[str, Any]",
    incidents: list[tuple[str, str]],
) -> Monitor | None:
    """None if the state is not whole."""
    monitor = _new_monitor(setup, hub)
    try:
        parts = saved["monitor"]
        if recovery.cause and recovery.crashes == CRASH_LOOP - 1:
            # The last start before safe mode, which would keep a harmful state for ever.
            parts["estimator"] = {"soc_pct": parts["estimator"]["soc_pct"]}
            incidents.append(("state-corrupt", "dropped the estimator's learning after crashes"))
        resume(monitor, parts, saved["sensors"] != _sensor_fingerprint(setup))
        if monitor.drop_in and recovery.reason == "power-on":
            monitor.drop_in.note_power_loss()
        # A value of the wrong kind fails here, and not in every step.
        snapshot_of(monitor)
        monitor.history.warnings(monitor.estimate)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        incidents.append(("state-corrupt", "the saved state lacks a part"))
        return None
    return monitor


def _new_monitor(setup: "Setup", hub: "Hub") -> Monitor:
    monitor = Monitor(setup.profile, setup.config, hub)
    for branch in monitor.screening.branches:
        branch.zero_known = branch.name in setup.calibration
    return monitor


def _sensor_fingerprint(setup: "Setup") -> str:
    """Changes when the learned zeros stop applying."""
    current = setup.config["current"]
    words = [current["sensor"]]
    if current["side"] == "minus" or current["mv_per_a"]:
        words.append(f"{current['side']} {current['mv_per_a']}")
    for name in ("charge", "load", "current"):
        if name in setup.calibration:
            words += [f"{value:.4f}" for value in setup.calibration[name]]
    return " ".join(words)
