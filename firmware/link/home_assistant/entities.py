"""What the node offers Home Assistant, as the entity's part of each discovery message."""

from leadline.catalogue.battery import LOW_BATTERY
from leadline.profiles import LITHIUM_TYPES

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from leadline.config import Config

    Fields = dict[str, Any]
    # The platform, the id, and the fields: None for an entity that this node does not have.
    Entity = tuple[str, str, Fields | None]

# Each table is one text, because MicroPython would keep a tuple's short strings for ever.
# State key, name, device class, unit, state class, decimals.
_READINGS = """\
soc_pct,State of charge,battery,%,measurement,0
voltage_v,Voltage,voltage,V,measurement,2
current_a,Current,current,A,measurement,2
power_w,Charge power,power,W,measurement,1
charged_wh,Energy charged,energy,Wh,total_increasing,0
discharged_wh,Energy discharged,energy,Wh,total_increasing,0
time_to_cut_s,Time until the load is cut,duration,s,,0
time_to_empty_s,Time to empty,duration,s,,0
time_to_full_s,Time to full,duration,s,,0
health_pct,Health,,%,measurement,0
charge_reason,Charge relay reason,,,,
load_reason,Load relay reason,,,,"""
_IF_MEASURED = """\
temperature_c,Temperature,temperature,°C,measurement,1
charge_a,Charger current,current,A,measurement,2
load_a,Load current,current,A,measurement,2"""
_DIAGNOSTICS = """\
soc_low_pct,State of charge at least,,%,measurement,0
soc_high_pct,State of charge at most,,%,measurement,0
capacity_ah,Capacity,,Ah,measurement,1
charged_ah,Charge in,,Ah,total_increasing,1
discharged_ah,Charge out,,Ah,total_increasing,1
load_cut_pct,Load is cut at,,%,,0
charge_wait_s,Charger's wait after trips,duration,s,,0
load_wait_s,Load's wait after trips,duration,s,,0
cycles,Cycles,,,total_increasing,1
days_since_full,Time since full,duration,d,,1
test_state,Capacity test,,,,"""
_CELL = """\
cell#_v,Cell # voltage,voltage,V,measurement,3
cell#_soc_pct,Cell # state of charge,,%,measurement,0"""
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
_MOST_CELLS = 4


def entities(config: "Config", state: "Fields") -> "Iterator[Entity]":
    yield from _sensors(_READINGS)
    for entity in _sensors(_IF_MEASURED):
        # Never withdrawn, since the sensor may only have failed for now.
        if state[entity[1]] is not None:
            yield entity
    for platform, key, fields in _sensors(_DIAGNOSTICS):
        yield platform, key, dict(fields or {}, entity_category="diagnostic")
    # The energy dashboard counts a battery's power as positive while it discharges.
    for platform, key, fields in _sensors("discharge_w,Discharge power,power,W,measurement,1"):
        negated = "{{ none if value_json.power_w is none else 0 - value_json.power_w }}"
        yield platform, key, dict(fields or {}, value_template=negated)
    # A state holds at most 255 characters.
    alarms = "{{ value_json.alarms[:255] or 'none' }}"
    yield "sensor", "alarms", {"name": "Alarms", "value_template": alarms}
    yield _binary("alarms", "Problem", "problem")
    low = "{{ 'ON' if '" + LOW_BATTERY + "' in value_json.alarms.split(',') else 'OFF' }}"
    fields = {"name": "Low battery", "device_class": "battery", "value_template": low}
    yield "binary_sensor", "low_battery", fields
    yield _binary("charge_connected", "Charger connected", "power")
    yield _binary("load_connected", "Load connected", "power")
    yield from _pack(config)
    for platform, key, fields in _controls():
        yield platform, key, fields if config["mqtt"]["commands"] else None
    equalisable = config["mqtt"]["commands"] and state["battery"] not in LITHIUM_TYPES
    for platform, key, fields in _buttons(_LEAD_ACID_BUTTONS):
        yield platform, key, fields if equalisable else None


def _rows(table: str) -> "Iterator[list[str]]":
    return (row.split(",") for row in table.split("\n"))


def _sensors(table: str) -> "Iterator[Entity]":
    for key, name, device_class, unit, state_class, decimals in _rows(table):
        fields: Fields = {
            "name": name,
            "device_class": device_class,
            "unit_of_measurement": unit,
            "state_class": state_class,
            "suggested_display_precision": decimals and int(decimals),
            "value_template": "{{ value_json.get('" + key + "') }}",
        }
        yield "sensor", key, {field: value for field, value in fields.items() if value != ""}


def _binary(key: str, name: str, device_class: str) -> "Entity":
    template = "{{ 'ON' if value_json.get('" + key + "') else 'OFF' }}"
    fields = {"name": name, "device_class": device_class, "value_template": template}
    return "binary_sensor", key, fields


def _pack(config: "Config") -> "Iterator[Entity]":
    cells = len(config["taps"]["pins"] or ())
    for cell in range(1, _MOST_CELLS + 1):
        for platform, key, fields in _sensors(_CELL.replace("#", str(cell))):
            yield platform, key, fields if cell <= cells else None
    template = "{{ value_json.get('balancing') or 'idle' }}"
    flows = "sensor", "balancing", {"name": "Balancing flows", "value_template": template}
    for platform, key, fields in (flows, _binary("balancing", "Balancing", "running")):
        yield platform, key, fields if config["balancer"]["pins"] else None


def _controls() -> "Iterator[Entity]":
    for key, name, command, least, most in _rows(_NUMBERS):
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
    for command, name in _rows(table):
        press = '{"command":"' + command + '"}'
        yield "button", command, {"name": name, "entity_category": "config", "payload_press": press}
