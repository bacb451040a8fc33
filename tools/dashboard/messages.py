"""Checks what comes from the broker. Anyone may publish there, so nothing is taken on trust."""

import json
from typing import Any

Fields = dict[str, Any]

MESSAGE_VERSION = 1
_LONGEST_PAYLOAD = 256 * 1024
_LONGEST_NAME = 64
_LONGEST_TEXT = 500
_MOST_FIELDS = 128
_LARGEST_NUMBER = 1e12

_YEAR_2020_S = 1_577_836_800
# A simulated node runs far ahead of the wall clock.
_FURTHEST_AHEAD_S = 10 * 365 * 86400

_UNITS = ("_s", "_v", "_a", "_w", "_c", "_pct", "_ah", "_wh", "_dbm", "_bytes")
# By name, or by unit.
_RANGES = {
    **dict.fromkeys(("soc_pct", "soc_low_pct", "soc_high_pct"), (0, 100)),
    "midpoint_pct": (-200, 200),
    "_v": (-1000, 1000),
    "_a": (-10_000, 10_000),
    "_c": (-273, 1000),
}
_COUNTS = ("boot", "cycles", "days_since_full")
_SWITCHES = (
    *("connected", "charge_connected", "load_connected", "active", "commands", "sleeping"),
    "current_estimated",
)
_TEXTS = (
    *("kind", "reason", "relay", "charge_reason", "load_reason", "alarms", "full_missing"),
    *("method", "battery", "test_state", "policy", "balancing", "cause", "error", "link_reason"),
)


class Malformed(Exception):
    """A message that cannot be used, and why."""


def split_topic(topic: str) -> tuple[str, str]:
    """The node's name and the kind of message."""
    levels = topic.split("/")
    if len(levels) != 3 or not 0 < len(levels[1]) <= _LONGEST_NAME:
        raise Malformed(f"a node's name has 1 to {_LONGEST_NAME} characters")
    return levels[1], levels[2]


def read_object(payload: bytes) -> Fields:
    if len(payload) > _LONGEST_PAYLOAD:
        raise Malformed(f"it is larger than {_LONGEST_PAYLOAD // 1024} KB")
    try:
        document = json.loads(payload)
    except (ValueError, RecursionError):
        raise Malformed("it is not JSON") from None
    if not isinstance(document, dict):
        raise Malformed("it is not a JSON object")
    if document.get("version", MESSAGE_VERSION) != MESSAGE_VERSION:
        raise Malformed(f"its version is not {MESSAGE_VERSION}; a newer Leadline may read it")
    return document


def clean(document: Fields) -> Fields:
    """The fields that hold what their names promise. Null and nonsense are both left out."""
    if len(document) > _MOST_FIELDS:
        raise Malformed(f"it has more than {_MOST_FIELDS} fields")
    fields: Fields = {}
    for key, value in document.items():
        if len(key) > _LONGEST_NAME or not key.isprintable():
            continue
        if key in _SWITCHES:
            if value in (0, 1):
                fields[key] = int(value)
        elif isinstance(value, str):
            if not (key.endswith(_UNITS) or key in _COUNTS):
                # JSON can spell half a surrogate pair, which UTF-8 cannot.
                fields[key] = value[:_LONGEST_TEXT].encode(errors="replace").decode()
        elif key not in _TEXTS and _is_number(value) and _is_possible(key, value):
            fields[key] = value
    return fields


def read_state(payload: bytes) -> Fields:
    state = clean(read_object(payload))
    if not state.keys() & {"voltage_v", "current_a", "soc_pct", "alarms"}:
        raise Malformed("it holds no reading")
    return state


def read_event(payload: bytes) -> Fields:
    event = clean(read_object(payload))
    if not event.get("kind"):
        raise Malformed("it names no kind of event")
    return event


def read_sleep(payload: bytes) -> Fields:
    sleep = clean(read_object(payload))
    if "interval_s" not in sleep:
        raise Malformed("it does not say when the next report is due")
    return sleep


def read_backlog(payload: bytes) -> list[Fields]:
    readings = read_object(payload).get("readings")
    if not isinstance(readings, list):
        raise Malformed("it has no list of readings")
    return [clean(reading) for reading in readings if isinstance(reading, dict)]


def stated_time_s(fields: Fields, now_s: float) -> int | None:
    """The time that a message gives, unless the node's clock is unset or absurd."""
    time_s = fields.get("time_s", 0)
    return int(time_s) if _YEAR_2020_S <= time_s <= now_s + _FURTHEST_AHEAD_S else None


def _is_possible(key: str, value: float) -> bool:
    """One wild reading would flatten a year's chart."""
    low, high = _RANGES.get(key) or _RANGES.get(key[-2:]) or (value, value)
    return low <= value <= high


def _is_number(value: Any) -> bool:
    # NaN fails the comparison too.
    return type(value) in (int, float) and abs(value) < _LARGEST_NUMBER
