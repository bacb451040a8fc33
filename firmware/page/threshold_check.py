"""All that `leadline check` asks of the SoC thresholds, held against those in force."""

from leadline.thresholds import REST_PCT, THRESHOLDS, misordered, rest_conflicts

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub


def check_thresholds(
    hub: "Hub", written: "dict[str, Any]", changes: "dict[str, Any]"
) -> tuple[str, dict[str, float], bool]:
    """The refusal or "", all five as they would be, and whether nothing else changes."""
    state, asked = hub.snapshot(), changes.get("protection", {})
    thresholds = {}
    for key, (low, high) in THRESHOLDS:
        value = thresholds[key] = asked.get(key, state[key])
        if type(value) not in (int, float) or not low <= value <= high:
            return f"protection.{key}: must be from {low} to {high} %", {}, False
    alone = len(changes) == 1 and bool(asked) and all(key in thresholds for key in asked)
    problems = misordered(thresholds)
    if alone and state["battery"] == "lifepo4":
        rest_pct = written["protection"].get("rest_pct", REST_PCT)
        problems += rest_conflicts(rest_pct, thresholds["load_on_pct"])
    return problems[0] if problems else "", thresholds, alone
