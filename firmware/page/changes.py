"""Changes some settings and keeps the rest. The SoC thresholds alone need no restart.

A threshold from the page replaces one that a command has set, and a later command replaces it.
"""

import json

from firmware.page.written import CONFIG, SECRET, SHAPE
from firmware.storage import files
from firmware.updates.records import is_on_trial
from leadline.thresholds import FROM_CONFIG, REST_PCT, THRESHOLDS, misordered, rest_conflicts

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.visits import Exchange

    Values = dict[str, Any]

# JSON has no way to write what a larger number becomes on the board.
_LARGEST = 1e30


def make_changes(
    hub: "Hub", exchange: "Exchange", written: "Values", asked: "Any"
) -> tuple[bytes, str] | None:
    """Where a restart is needed: the new config, and what it must reach to be kept."""
    state, trial = hub.snapshot(), None
    try:
        changed = _merge(written, asked)
        wanted = asked.get("protection", {})
        moved = [key for key, _ in THRESHOLDS if key in wanted]
        thresholds = _checked_thresholds(wanted, state)
        if changed or (moved and is_on_trial()):
            trial = _config_text(written), _must_reach(hub, written, changed)
            # They stand until the restart, but no longer as a command's.
            thresholds = {key: state[key] for key in moved}
        elif moved:
            _save_thresholds(written, thresholds, state["battery"])
    except ValueError as refusal:
        exchange.result = 400, str(refusal)
        return None
    if moved:
        exchange.command = thresholds
        exchange.command["command"], exchange.command["id"] = "set_thresholds", FROM_CONFIG
    exchange.result = 200, {"restart": bool(trial)}
    return trial


def _merge(written: "Values", asked: "Any") -> list[str]:
    """Gives the sections in which something but a threshold has changed."""
    if not isinstance(asked, dict):
        raise ValueError(SHAPE)
    changed, mqtt = [], dict(written.get("mqtt", {}))
    for name, values in asked.items():
        section = written.setdefault(name, {}) if values else {}
        if not (isinstance(values, dict) and isinstance(section, dict)):
            raise ValueError(SHAPE)
        for key, value in values.items():
            if isinstance(value, float) and not abs(value) < _LARGEST:
                raise ValueError(f"{name}.{key}: must be a finite number")
            is_threshold = name == "protection" and key in dict(THRESHOLDS)
            if not is_threshold and (key not in section or section[key] != value):
                changed.append(name)
            section[key] = value
    host = written.get("mqtt", mqtt).get("host")
    # Or the node could be made to tell it to any broker.
    if mqtt.get(SECRET) and host not in (None, mqtt.get("host")) and SECRET not in asked["mqtt"]:
        raise ValueError("mqtt.password: give it again with a new broker")
    return changed


def _checked_thresholds(wanted: "Values", state: "Values") -> "Values":
    """All five, as they would be in force."""
    thresholds = {}
    for key, (low, high) in THRESHOLDS:
        value = thresholds[key] = wanted.get(key, state[key])
        if type(value) not in (int, float) or not low <= value <= high:
            raise ValueError(f"protection.{key}: must be from {low} to {high} %")
    for problem in misordered(thresholds):
        raise ValueError(problem)
    return thresholds


def _save_thresholds(written: "Values", thresholds: "Values", battery: str) -> None:
    """All five are saved, so that the config's order is the one that was checked."""
    limits = written["protection"]
    limits.update(thresholds)
    if battery == "lifepo4":
        for problem in rest_conflicts(limits.get("rest_pct", REST_PCT), limits["load_on_pct"]):
            raise ValueError(problem)
    try:
        files.write_bytes(CONFIG, _config_text(written))
    except OSError:
        raise ValueError("the node's flash cannot be written")


def _must_reach(hub: "Hub", written: "Values", changed: list[str]) -> str:
    """Nothing on the access point, where the owner is at hand and the old network may be gone."""
    if hub.access_point or not ("wifi" in changed or "mqtt" in changed):
        return ""
    if written.get("mqtt", {}).get("host"):
        return "broker"
    return "wifi" if written.get("wifi", {}).get("ssid") else ""


def _config_text(written: "Values") -> bytes:
    lines = [f"  {json.dumps(name)}: {json.dumps(written[name])}" for name in sorted(written)]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
