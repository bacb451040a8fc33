"""What the page is told about the fleet and about a node."""

import re
from collections import Counter
from dataclasses import asdict

from leadline.catalogue.battery import BMS_OPEN
from leadline.profiles import LITHIUM_TYPES

from .. import phrases
from . import condition, wording
from .messages import Fields
from .node import RELAYS, Node

MOST_CELLS = 4
# Below this share of the capacity an hour, or the floor, the current is sensor noise.
_IDLE_RATE = 0.002
_IDLE_FLOOR_A = 0.02


def fleet_view(nodes: list[Node], now_s: float, search: str, limit: int) -> Fields:
    judged = [(node, condition.notices(node, now_s)) for node in nodes]
    counts = Counter(condition.level(found) for _, found in judged)
    matches = [pair for pair in judged if search.casefold() in pair[0].name.casefold()]
    matches.sort(
        key=lambda pair: (condition.LEVELS.index(condition.level(pair[1])), _natural(pair[0].name))
    )
    return {
        "counts": {level: counts[level] for level in condition.LEVELS},
        "total": len(nodes),
        "matches": len(matches),
        "nodes": [_summary(node, found, now_s) for node, found in matches[:limit]],
    }


def node_view(node: Node, now_s: float) -> Fields:
    state = node.state
    missing = state.get("full_missing", "")
    return _summary(node, condition.notices(node, now_s), now_s) | {
        "battery": _battery(state),
        "lithium": state.get("battery") in LITHIUM_TYPES,
        "relays": {relay: _relay(node, relay, now_s) for relay in RELAYS},
        "full_missing": phrases.FULL_MISSING.get(missing, wording.as_text(missing)),
        "method": phrases.METHODS.get(state.get("method", ""), state.get("method")),
        "cells": _cells(state),
        "bms_open": BMS_OPEN in node.alarms,
        "midpoint": _midpoint(state),
        "balancing": [
            {"from": int(source), "to": int(target)}
            for source, target in re.findall(r"([1-9])>([1-9])", state.get("balancing", ""))
        ],
        "time_s": node.time_s,
        "clock_s": node.clock_s(now_s) if node.is_live(now_s) else node.guess_time_s(now_s),
    }


def event_view(event: Fields) -> Fields:
    headline, detail, tone = wording.event(event)
    return {"headline": headline, "detail": detail, "tone": tone, "event": event}


def _summary(node: Node, found: list[condition.Notice], now_s: float) -> Fields:
    age_s = node.age_s(now_s)
    flow = _flow(node.state)
    sleep = node.sleep if node.is_asleep(now_s) else None
    return {
        "name": node.name,
        "level": condition.level(found),
        "live": node.is_live(now_s),
        "asleep": sleep is not None,
        "next_report_s": sleep and sleep.due_in_s(now_s),
        "next_report": sleep and wording.due(sleep.due_in_s(now_s)),
        "has_relays": any(map(node.has_relay, RELAYS)),
        "age_s": None if age_s is None else int(age_s),
        "notices": [asdict(notice) for notice in found],
        "flow": flow,
        "current_estimated": node.current_is_estimated,
        "outlook": _outlook(node, flow),
        "state": node.state,
    }


def _natural(name: str) -> list[str]:
    """Sorts mast-2 before mast-10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def _flow(state: Fields) -> str | None:
    if "current_a" not in state:
        return None
    if abs(state["current_a"]) < max(_IDLE_FLOOR_A, _IDLE_RATE * state.get("label_ah", 0)):
        return "resting"
    return "charging" if state["current_a"] > 0 else "discharging"


def _outlook(node: Node, flow: str | None) -> str:
    state = node.state
    if flow == "resting" and BMS_OPEN in node.alarms:
        return "cut off by its own protection (BMS)"
    if flow == "charging" and state.get("time_to_full_s", 0) > 0:
        return f"full in about {wording.duration(state['time_to_full_s'])}"
    if flow == "discharging" and "time_to_cut_s" in state and node.has_relay("load"):
        return f"load off in about {wording.duration(state['time_to_cut_s'])}"
    if flow == "discharging" and state.get("time_to_empty_s", 0) > 0:
        return f"empty in about {wording.duration(state['time_to_empty_s'])}"
    return ""


def _battery(state: Fields) -> str:
    kind = state.get("battery", "")
    label = f"{state['label_ah']:g} Ah" if "label_ah" in state else ""
    return f"{label} {phrases.BATTERIES.get(kind, kind)}".strip()


def _relay(node: Node, relay: str, now_s: float) -> Fields:
    state = node.state
    connected, name = state.get(f"{relay}_connected"), state.get(f"{relay}_reason", "")
    left_s = node.override_left_s(relay, now_s)
    return {
        "fitted": node.has_relay(relay),
        "connected": None if connected is None else bool(connected),
        "routine": bool(connected) or wording.is_routine(name),
        "reason": wording.reason(name),
        "override_left_s": left_s,
        "override_left": left_s and wording.time_left(left_s),
    }


def _midpoint(state: Fields) -> Fields | None:
    if "midpoint_v" not in state:
        return None
    lower_v, bank_v = state["midpoint_v"], state.get("voltage_v")
    return {
        "lower_v": lower_v,
        "upper_v": None if bank_v is None else round(bank_v - lower_v, 3),
        "apart_pct": state.get("midpoint_pct"),
    }


def _cells(state: Fields) -> list[Fields]:
    return [
        {"number": number, "voltage_v": voltage_v, "soc_pct": soc_pct}
        for number in range(1, MOST_CELLS + 1)
        for voltage_v, soc_pct in [
            (state.get(f"cell{number}_v"), state.get(f"cell{number}_soc_pct"))
        ]
        if (voltage_v, soc_pct) != (None, None)
    ]
