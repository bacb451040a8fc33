"""What the page knows of alarms and settings, taken from their declarations."""

from typing import Any

from leadline.catalogue.index import ALARMS, LINK_REASONS, RELAY_REASONS
from leadline.config import declared
from leadline.profiles import LITHIUM_TYPES
from leadline.settings import Setting

from ... import phrases


def words() -> dict[str, Any]:
    entries = LINK_REASONS | RELAY_REASONS | ALARMS
    return {
        "catalogue": {
            name: [entry.severity, entry.headline, _plain(entry.meaning), _plain(entry.advice)]
            for name, entry in entries.items()
        },
        "fullMissing": phrases.FULL_MISSING,
        "batteries": phrases.BATTERIES,
        "lithium": LITHIUM_TYPES,
        "settings": {
            section: {setting.key: _described(setting) for setting in settings}
            for section, settings in declared().items()
        },
    }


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
