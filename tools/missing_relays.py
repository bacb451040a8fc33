"""Keeps an alarm's words from claiming a cut that no relay can make."""

from collections.abc import Mapping
from typing import Any

from leadline.catalogue import Entry
from leadline.catalogue.battery import (
    BACKSTOPS,
    CELL_OVER_VOLTAGE,
    CELL_UNDER_VOLTAGE,
    DEEP_DISCHARGE,
    FROST,
    OVER_VOLTAGE,
    RUNAWAY,
    UNDER_VOLTAGE,
)
from leadline.catalogue.relays import NO_RELAY

from .phrases import explanation

_LEADS = {"charge": "the charger", "load": "the load"}
# The other backstops open either relay, or both.
_OPENS = dict.fromkeys((OVER_VOLTAGE, RUNAWAY, CELL_OVER_VOLTAGE, DEEP_DISCHARGE), "charge")
_OPENS |= dict.fromkeys((UNDER_VOLTAGE, FROST, CELL_UNDER_VOLTAGE), "load")


def relays_opened_by(backstop: Entry) -> list[str]:
    return [_OPENS[backstop.name]] if backstop.name in _OPENS else list(_LEADS)


def explanation_for(entry: Entry, state: Mapping[str, Any]) -> str:
    """What the alarm means on the node that has this state, and what to do."""
    leads = relays_opened_by(entry)
    unswitched = [_LEADS[lead] for lead in leads if state.get(lead + "_reason") == NO_RELAY]
    if entry not in BACKSTOPS.entries or not unswitched:
        return explanation(entry)
    return f"No relay is fitted to disconnect {' or '.join(unswitched)}. {entry.advice}"
