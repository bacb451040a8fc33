"""Judges how a node is doing, so that the fleet can show those in trouble first."""

from dataclasses import dataclass

from leadline.catalogue import ATTENTION, TROUBLE
from leadline.catalogue.relays import OVERRIDE, SOC_HIGH, SOC_LOW

from . import wording
from .messages import Fields
from .node import RELAYS, Node, Sleep

# Worst first.
LEVELS = (TROUBLE, "silent", ATTENTION, "away", "asleep", "fine")
_NEAR_LOAD_CUT_PCT = 10
_USUAL_LOAD_OFF_PCT = 20


@dataclass(frozen=True)
class Notice:
    level: str
    headline: str
    advice: str = ""


def notices(node: Node, now_s: float) -> list[Notice]:
    """Worst first, except that silence leads: it casts doubt on all the rest."""
    state = node.state
    switched = [
        load_cut(state, node.age_s(now_s) or 0) or low_battery(state),
        charger_cut(state),
        *(_override(node, relay, now_s) for relay in RELAYS),
    ]
    found = [*filter(None, switched), *(Notice(*wording.alarm(n, state)) for n in node.alarms)]
    found.sort(key=lambda notice: LEVELS.index(notice.level))
    if node.is_away(now_s):
        return [*found, _away(node, now_s)]
    if node.is_silent(now_s):
        return [_silence(node), *found]
    return [*found, _sleep(node.sleep, node, now_s)] if node.sleep else found


def level(found: list[Notice]) -> str:
    return found[0].level if found else "fine"


def _silence(node: Node) -> Notice:
    if node.online and node.arrived_s is None and not node.sleep:
        return Notice("silent", "Waiting for its first reading")
    advice = "If it has power it still protects the battery, and sends what it missed later."
    if node.state:
        advice = f"These are its last figures. {advice}"
    if node.online and node.sleep:
        advice = f"It went to sleep, and has missed two reports. {advice}"
    return Notice("silent", "Not reporting" if node.online else "Offline", advice)


def _away(node: Node, now_s: float) -> Notice:
    advice = (
        "It is restarting, or serving a phone. It still protects the battery, and should be back "
        f"within {wording.duration(node.away_until_s - now_s)}."
    )
    return Notice("away", "Away for a moment", advice)


def _sleep(sleep: Sleep, node: Node, now_s: float) -> Notice:
    advice = (
        f"It still watches the battery, and reports every {wording.duration(sleep.interval_s)}. "
        f"The next report is {wording.due(sleep.due_in_s(now_s))}."
    )
    if node.state and not node.is_live(now_s):
        advice += " The dashboard missed its last one, so these figures are older."
    return Notice("asleep", "Asleep to save power", advice)


def load_cut(state: Fields, age_s: float = 0) -> Notice | None:
    if state.get("load_connected") != 0:
        return None
    name = state.get("load_reason", "")
    advice = f"{wording.reason(name)}." if name else ""
    if name == SOC_LOW and "load_on_pct" in state:
        advice += f" The load reconnects at {state['load_on_pct']:g} %."
    if name == OVERRIDE and (left_s := state.get("load_override_s", 0) - age_s) >= 1:
        advice += f" That ends in {wording.time_left(left_s)}."
    severity = ATTENTION if wording.is_routine(name) else TROUBLE
    return Notice(severity, "The load is cut off", advice + _wait(state, "load"))


def low_battery(state: Fields, margin_pct: float = 0) -> Notice | None:
    """For older firmware. One that reports its margin raises the alarm itself."""
    if "warn_margin_pct" in state or "soc_pct" not in state:
        return None
    cut_pct = state.get("load_off_pct", _USUAL_LOAD_OFF_PCT)
    if state["soc_pct"] >= cut_pct + _NEAR_LOAD_CUT_PCT + margin_pct:
        return None
    advice = f"The load is cut off at {cut_pct:g} %." if "load_off_pct" in state else ""
    return Notice(ATTENTION, "The battery is getting low", advice)


def charger_cut(state: Fields) -> Notice | None:
    name = state.get("charge_reason", SOC_HIGH)
    if state.get("charge_connected") != 0 or wording.is_routine(name):
        return None
    advice = f"{wording.reason(name)}.{_wait(state, 'charge')}"
    return Notice(TROUBLE, "The charger is cut off", advice)


def _override(node: Node, relay: str, now_s: float) -> Notice | None:
    """The two that can run the battery down. A load that is held off is told as a cut."""
    left_s, connected = node.override_left_s(relay, now_s), node.state.get(f"{relay}_connected")
    if not left_s or node.state.get(f"{relay}_reason") != OVERRIDE:
        return None
    ends = f"That ends in {wording.time_left(left_s)}."
    if relay == "load" and connected:
        advice = f"It is not cut when the charge runs low. {ends}"
        return Notice(ATTENTION, "The load is held on by hand", advice)
    if relay == "charge" and not connected:
        advice = f"Nothing charges the battery. {ends}"
        return Notice(ATTENTION, "The charger is held off by hand", advice)
    return None


def _wait(state: Fields, relay: str) -> str:
    if not state.get(f"{relay}_wait_s"):
        return ""
    wait = wording.duration(state[f"{relay}_wait_s"])
    return f" This keeps happening, so it stays off for at least another {wait}."
