"""What is wrong with a node, in the words of an alert."""

from collections.abc import Collection
from dataclasses import dataclass

from leadline.catalogue import ATTENTION, TROUBLE
from leadline.catalogue.battery import LOW_BATTERY
from leadline.catalogue.relays import START

from .. import condition, wording
from ..messages import Fields
from ..node import Node

# Any other trouble is named as its alarm is.
SILENT = " silent"
LOAD_CUT = " load"
CHARGER_CUT = " charger"
NO_BROKER = " broker"

# A battery that the dashboard judges for itself is low until it has gained this much.
_RECOVERY_PCT = 5
_ENDINGS = {
    SILENT: "It is reporting again",
    LOAD_CUT: "The load is back on",
    CHARGER_CUT: "The charger is no longer cut off",
    LOW_BATTERY: "The battery is no longer low",
}


@dataclass(frozen=True)
class Trouble:
    name: str
    notice: condition.Notice


def reported_by(node: Node, known: Collection[str]) -> list[Trouble]:
    """Worst first. `known` names those that have been told already."""
    state = node.state
    margin_pct = _RECOVERY_PCT if LOW_BATTERY in known else 0
    notices = {
        # A lithium pack starts with its load off, until its cells have been measured.
        LOAD_CUT: condition.load_cut(state) if state.get("load_reason") != START else None,
        CHARGER_CUT: condition.charger_cut(state),
        LOW_BATTERY: condition.low_battery(state, margin_pct),
    }
    notices |= {name: condition.Notice(*wording.alarm(name, state)) for name in node.alarms}
    found = [Trouble(name, notice) for name, notice in notices.items() if notice]
    return sorted(found, key=lambda trouble: trouble.notice.level != TROUBLE)


def begun_by(event: Fields) -> Trouble | None:
    kind, reason = event["kind"], event.get("reason", "")
    if kind == "alarm" and reason and event.get("active", 1):
        return Trouble(reason, condition.Notice(*wording.alarm(reason, {})))
    relay = event.get("relay")
    if kind != "relay" or event.get("connected") != 0 or reason == START:
        return None
    if relay == "load" or (relay == "charge" and not wording.is_routine(reason)):
        name, subject = (LOAD_CUT, "load") if relay == "load" else (CHARGER_CUT, "charger")
        headline = f"The {subject} was cut off ({wording.in_a_sentence(wording.reason(reason))})"
        return Trouble(name, condition.Notice(ATTENTION, headline))
    return None


def ending(name: str) -> str:
    return _ENDINGS.get(name) or f"Alarm ended: “{wording.alarm(name, {})[1]}”"
