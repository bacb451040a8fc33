"""What the page knows of alarms and settings, taken from their declarations."""

from typing import Any

from leadline.catalogue.battery import BACKSTOPS
from leadline.catalogue.index import ALARMS, LINK_REASONS, RELAY_REASONS
from leadline.catalogue.updates import UNDOINGS
from leadline.config import declared, resolve
from leadline.profiles import LITHIUM_TYPES
from leadline.settings import Setting
from leadline.settings.lifepo4 import settle_defaults
from leadline.thresholds import THRESHOLDS

from ... import phrases
from ...missing_relays import relays_opened_by


def words() -> dict[str, Any]:
    entries = LINK_REASONS | RELAY_REASONS | ALARMS
    return {
        "catalogue": {
            name: [entry.severity, entry.headline, _plain(entry.meaning), _plain(entry.advice)]
            for name, entry in entries.items()
        },
        "opens": {entry.name: relays_opened_by(entry) for entry in BACKSTOPS.entries},
        "fullMissing": phrases.FULL_MISSING,
        "batteries": phrases.BATTERIES,
        "lithium": LITHIUM_TYPES,
        "undoings": {entry.name: entry.headline for entry in UNDOINGS.entries},
        "events": phrases.EVENTS,
        "thresholds": [key for key, _ in THRESHOLDS],
        "wiring": [name for name, settings in declared().items() if any(s.pin for s in settings)],
        "settings": _settings(),
    }


def _settings() -> dict[str, dict[str, Any]]:
    usual, bare = resolve({}), resolve({})
    bare["battery"]["bms"] = False
    settle_defaults(bare, {})
    described = {
        section: {setting.key: _described(setting) for setting in settings}
        for section, settings in declared().items()
    }
    for section, values in bare.items():
        for key, value in values.items():
            if value and value != usual[section][key]:
                described[section][key]["bare"] = value
    return described


def _plain(text: str) -> str:
    return text.replace("`", "")


def _described(setting: Setting) -> dict[str, Any]:
    # In a form, null is a field left empty.
    meaning = _plain(setting.meaning).replace("Null", "Empty").replace("null", "empty")
    facts = {
        "meaning": meaning,
        "kind": setting.kind.__name__,
        "limits": setting.limits,
        "unit": setting.unit,
        "choices": setting.choices,
        "pin": setting.pin,
        "optional": setting.optional,
        "many": setting.many,
        "secret": setting.secret,
        "unless": setting.unless,
    }
    usual = {} if setting.default is None else {"usual": setting.default}
    return usual | {name: fact for name, fact in facts.items() if fact}
