"""The commands, as Home Assistant's numbers and buttons."""

from firmware.link.home_assistant.entities import rows
from leadline.profiles import LITHIUM_TYPES

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.link.home_assistant.entities import Entity, Fields
    from leadline.config import Config

# State key, name, command, least, most.
_NUMBERS = """\
soc_pct,Set state of charge,set_soc,0,100
charge_off_pct,Disconnect charger at,set_thresholds,20,100
charge_on_pct,Reconnect charger at,set_thresholds,5,99
load_off_pct,Disconnect load at,set_thresholds,0,90
load_on_pct,Reconnect load at,set_thresholds,1,99
warn_margin_pct,Warn before the load is cut by,set_thresholds,0,60"""
_BUTTONS = """\
zero_current,Zero the current
start_test,Start capacity test
stop_test,Stop capacity test
new_battery,New battery fitted"""
_LEAD_ACID_BUTTONS = """\
equalise,Start equalising
stop_equalising,Stop equalising"""


def entities(config: "Config", state: "Fields") -> "Iterator[Entity]":
    for platform, key, fields in _controls():
        yield platform, key, fields if config["mqtt"]["commands"] else None
    equalisable = config["mqtt"]["commands"] and state["battery"] not in LITHIUM_TYPES
    for platform, key, fields in _buttons(_LEAD_ACID_BUTTONS):
        yield platform, key, fields if equalisable else None


def _controls() -> "Iterator[Entity]":
    for key, name, command, least, most in rows(_NUMBERS):
        fields: Fields = {
            "name": name,
            "entity_category": "config",
            "unit_of_measurement": "%",
            "mode": "box",
            "min": int(least),
            "max": int(most),
            "value_template": "{{ value_json." + key + " | round(0, default=none) }}",
            "command_template": '{"command":"' + command + '","' + key + '":{{ value }} }',
        }
        yield "number", key, fields
    yield from _buttons(_BUTTONS)


def _buttons(table: str) -> "Iterator[Entity]":
    for command, name in rows(table):
        press = '{"command":"' + command + '"}'
        yield "button", command, {"name": name, "entity_category": "config", "payload_press": press}
