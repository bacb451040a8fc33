"""The snapshot in a few characters, for any screen."""

from leadline.catalogue.battery import LOW_BATTERY
from leadline.catalogue.index import SHORTER_TEXTS
from leadline.catalogue.relays import (
    CLEARED,
    NO_RELAY,
    SOC_FALLEN,
    SOC_HIGH,
    SOC_LOW,
    SOC_RECOVERED,
    START,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    State = dict[str, Any]


def words(name: str, room: int) -> str:
    """An alarm or a reason, in the longest of its screen texts that fits."""
    text = name.replace("-", " ").upper()
    for pair in SHORTER_TEXTS.split(",") if len(text) > room else ():
        if len(text) > room:
            long, short = pair.split("=")
            text = text.replace(long, short)
    return text[:room]


def soc(state: "State") -> str:
    """Rounded down, so that 100 is shown only of a full battery."""
    return "--%" if state["soc_pct"] is None else f"{int(state['soc_pct'])}%"


def volts(state: "State") -> str:
    return "--V" if state["voltage_v"] is None else f"{state['voltage_v']:.1f}V"


def amps(state: "State") -> str:
    """At most five characters."""
    current_a = state["current_a"]
    if current_a is None:
        return "--A"
    if abs(current_a) < 0.05:
        return "0.0A"
    return f"{current_a:+.1f}A" if abs(current_a) < 9.95 else f"{current_a:+.0f}A"


def relay(state: "State", name: str, label: str, width: int) -> str:
    """A line of the label, ON or OFF, and the reason for anything but an ordinary ON."""
    reason, connected = state[name + "_reason"], state[name + "_connected"]
    if reason == NO_RELAY:
        return label + "NO RELAY"
    label += "ON " if connected else "OFF "
    if connected and reason in (START, CLEARED, SOC_FALLEN, SOC_RECOVERED):
        return label
    reason = {SOC_LOW: LOW_BATTERY, SOC_HIGH: "charged"}.get(reason, reason)
    return label + words(reason, width - len(label))


def time_to_go(state: "State") -> str:
    """At most nine characters, or none."""
    for key, label in (("time_to_full_s", "FULL"), ("time_to_cut_s", "LEFT")):
        if state[key]:
            minutes = int(state[key]) // 60
            if minutes < 100:
                return f"{label} {minutes}M"
            hours = (minutes + 30) // 60
            return f"{label} {hours}H" if hours < 100 else f"{label} {min(hours // 24, 99)}D"
    return ""


def alarm(state: "State", turn: int, room: int) -> str:
    """Each alarm in its turn, or ""."""
    alarms = state["alarms"].split(",")
    return words(alarms[turn % len(alarms)], room)
