"""Checks and carries out commands. None of them reaches past a tripped backstop."""

from leadline.catalogue.relays import NO_RELAY, OVERRIDE, SOC_LOW
from leadline.thresholds import EQUALISING_RANGE, FROM_CONFIG, THRESHOLDS, misordered

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.monitor import Monitor

    Request = dict[str, Any]

_THRESHOLDS = tuple([key for key, _ in THRESHOLDS])
_LONGEST_OVERRIDE_S = 86_400


class Refused(Exception):
    """Says why a command was not carried out."""


def carry_out(monitor: "Monitor", request: "Request") -> str:
    """Gives the refusal, or "" once the command is done."""
    name = request.get("command")
    if not isinstance(name, str) or name not in _COMMANDS:
        return "command must be one of " + ", ".join(sorted(_COMMANDS))
    action, keys = _COMMANDS[name]
    if any(key not in keys and key not in ("command", "id", "version") for key in request):
        return f"{name} takes {', '.join(keys) or 'no values'}"
    try:
        action(monitor, request)
    except Refused as refusal:
        return str(refusal)
    monitor.listener.announce("command", name, **{k: request[k] for k in keys if k in request})
    return ""


def _number(request: "Request", key: str, low: float, high: float) -> float:
    value: float = request.get(key, "")
    if type(value) not in (int, float) or not low <= value <= high:
        raise Refused(f"{key} must be a number from {low} to {high}")
    return value


def _not_testing(monitor: "Monitor") -> None:
    if monitor.test:
        raise Refused("a capacity test is running")


def _end_wait_for_soc(monitor: "Monitor") -> None:
    """Cuts that went by the old figures say nothing of the new ones."""
    if monitor.protection.load.reason == SOC_LOW:
        monitor.protection.load.forgive()


def _set_soc(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    monitor.estimator.suggest_soc(_number(request, "soc_pct", 0, 100))
    if monitor.drop_in:
        monitor.drop_in.stand_corrected()
    _end_wait_for_soc(monitor)


def _zero_current(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    zeros = []
    for branch in monitor.screening.branches:
        if branch.mean_a is None or monitor.sample.current_a is None:
            raise Refused("there is no current reading to zero")
        if abs(branch.mean_a - branch.zero_a) > branch.allowed_a():
            raise Refused(f"the {branch.name} sensor reads {branch.mean_a:.2f} A: current flows")
        zeros.append(branch.mean_a)
    for branch, zero_a in zip(monitor.screening.branches, zeros):
        branch.set_zero(zero_a)
    monitor.note_zero()
    monitor.estimator.forget_offset()


def _override(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    if request.get("relay") not in ("charge", "load"):
        raise Refused("relay must be charge or load")
    switch = monitor.protection.charge if request["relay"] == "charge" else monitor.protection.load
    if switch.reason == NO_RELAY:
        raise Refused(f"no {switch.name} relay is fitted")
    duration_s = int(_number(request, "duration_s", 0, _LONGEST_OVERRIDE_S))
    connected = request.get("connected", None if duration_s else False)
    if type(connected) not in (bool, int) or connected not in (0, 1):
        raise Refused("connected must be true or false")
    if connected and duration_s and switch.fault():
        raise Refused(f"the {switch.fault()} backstop holds that relay open")
    switch.hold(bool(connected), OVERRIDE, duration_s)
    if connected and duration_s:
        # Whoever has mended the cause of some trips need not sit out the wait.
        switch.wait_ms = 0


def _set_thresholds(monitor: "Monitor", request: "Request") -> None:
    settings = monitor.protection.settings
    wanted = {key: _number(request, key, *limits) for key, limits in THRESHOLDS if key in request}
    merged = dict(settings)
    merged.update(wanted)
    for conflict in misordered(merged):
        raise Refused(conflict)
    if not wanted:
        raise Refused("give at least one of " + ", ".join(_THRESHOLDS))
    for key, value in wanted.items():
        configured = monitor.changed_thresholds.get(key, (settings[key],))[0]
        if request.get("id") == FROM_CONFIG:
            monitor.changed_thresholds.pop(key, None)
        else:
            monitor.changed_thresholds[key] = (configured, value)
        settings[key] = value
    _end_wait_for_soc(monitor)


def _start_test(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    rated_hours = monitor.test_settings["rated_hours"]
    if request.get("rated_hours") is not None:
        rated_hours = _number(request, "rated_hours", 0.1, 200)
    if monitor.fault():
        raise Refused("a test cannot start during " + monitor.fault())
    if monitor.sample.current_a is None:
        raise Refused("a test needs a current sensor")
    if not monitor.estimate.full and monitor.estimate.soc_pct < 99.5:
        raise Refused("a test starts from a full battery")
    from leadline.node_test import NodeTest

    monitor.test = NodeTest(monitor, rated_hours)


def _stop_test(monitor: "Monitor", request: "Request") -> None:
    if not monitor.test:
        raise Refused("no capacity test is running")
    monitor.test.finish("aborted", "stopped")


def _new_battery(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    monitor.estimator.new_battery()
    monitor.history.new_battery()
    protection = monitor.protection
    # These judged the old battery. The other backstops go by the readings, and clear themselves.
    for switch in protection.switches:
        switch.latched = False
        switch.forgive()
    if monitor.drop_in:
        monitor.drop_in.stand_corrected()
    if protection.acid:
        protection.acid.room = 1
        protection.guards["runaway"].active = False


def _equalise(monitor: "Monitor", request: "Request") -> None:
    _not_testing(monitor)
    if monitor.profile.lithium:
        raise Refused("an equalising charge is for lead-acid, and ruins lithium")
    hours = None if request.get("hours") is None else _number(request, "hours", *EQUALISING_RANGE)
    if monitor.protection.charge.fault():
        raise Refused(f"the {monitor.protection.charge.fault()} backstop holds the charger off")
    monitor.load_equaliser().start(hours)


def _stop_equalising(monitor: "Monitor", request: "Request") -> None:
    if not (monitor.equaliser and monitor.equaliser.left_s):
        raise Refused("no equalising charge is under way")
    monitor.equaliser.left_s = 0


_COMMANDS = {
    "set_soc": (_set_soc, ("soc_pct",)),
    "zero_current": (_zero_current, ()),
    "override": (_override, ("relay", "connected", "duration_s")),
    "set_thresholds": (_set_thresholds, _THRESHOLDS),
    "start_test": (_start_test, ("rated_hours",)),
    "stop_test": (_stop_test, ()),
    "new_battery": (_new_battery, ()),
    "equalise": (_equalise, ("hours",)),
    "stop_equalising": (_stop_equalising, ()),
}
