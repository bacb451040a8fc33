"""The monitor's state as one flat record, for the display, the link and the log."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.monitor import Monitor


def _rounded(value: float | None, digits: int) -> float | None:
    # NaN and infinity both fail this test, and neither is JSON.
    return round(value, digits) if value is not None and -1e9 < value < 1e9 else None


def snapshot_of(monitor: "Monitor") -> "dict[str, Any]":
    sample, estimate, protection = monitor.sample, monitor.estimate, monitor.protection
    voltage_v = sample.voltage_v
    seen = voltage_v is not None or sample.current_a is not None
    state = {
        "voltage_v": _rounded(voltage_v, 3),
        "current_a": _rounded(estimate.current_a if seen else None, 3),
        "power_w": _rounded(voltage_v and voltage_v * estimate.current_a, 1),
        "charge_a": _rounded(sample.charge_a, 2),
        "load_a": _rounded(sample.load_a, 2),
        "temperature_c": _rounded(sample.temperature_c, 1),
        "soc_pct": _rounded(estimate.soc_pct, 2),
        "soc_low_pct": _rounded(estimate.soc_low_pct, 2),
        "soc_high_pct": _rounded(estimate.soc_high_pct, 2),
        "charge_connected": int(protection.charge.connected),
        "charge_reason": protection.charge.reason,
        "load_connected": int(protection.load.connected),
        "load_reason": protection.load.reason,
        "load_cut_pct": _rounded(protection.cut_pct(), 1) if protection.load_relay_fitted else None,
        "full_missing": estimate.full_missing,
        "method": monitor.method,
        "battery": monitor.profile.battery,
        "label_ah": monitor.profile.capacity_ah,
        "capacity_ah": _rounded(estimate.capacity_ah, 2),
        "health_pct": _rounded(estimate.health_pct, 1),
        "test_state": monitor.test_state,
    }
    state.update(protection.settings)
    state.update(monitor.history.report(estimate, protection.lights_out_pct()))
    for switch in protection.switches:
        state[switch.name + "_wait_s"] = switch.wait_ms // 1000 or None
        if left_s := switch.override_left_s():
            state[switch.name + "_override_s"] = left_s
    if seen and (sample.current_a is None or monitor.method == "sensorless"):
        state["current_estimated"] = 1
    if not protection.load.connected:
        state["time_to_cut_s"] = None
    for n, cell_v in enumerate(sample.cells_v or (), 1):
        state[f"cell{n}_v"] = _rounded(cell_v, 3)
    for n, cell_pct in enumerate(estimate.cells_soc_pct or (), 1):
        state[f"cell{n}_soc_pct"] = _rounded(cell_pct, 2)
    return state
