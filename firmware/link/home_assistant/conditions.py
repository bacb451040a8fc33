"""The alarms, the relays and a pack's cells, as Home Assistant's sensors."""

from firmware.link.home_assistant.entities import binary, sensors
from leadline.catalogue.battery import LOW_BATTERY

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.link.home_assistant.entities import Entity, Fields
    from leadline.config import Config

_CELL = """\
cell#_v,Cell # voltage,voltage,V,measurement,3
cell#_soc_pct,Cell # state of charge,,%,measurement,0"""
_MOST_CELLS = 4


def entities(config: "Config", state: "Fields") -> "Iterator[Entity]":
    # A state holds at most 255 characters.
    alarms = "{{ value_json.alarms[:255] or 'none' }}"
    yield "sensor", "alarms", {"name": "Alarms", "value_template": alarms}
    yield binary("alarms", "Problem", "problem")
    low = "{{ 'ON' if '" + LOW_BATTERY + "' in value_json.alarms.split(',') else 'OFF' }}"
    fields = {"name": "Low battery", "device_class": "battery", "value_template": low}
    yield "binary_sensor", "low_battery", fields
    yield binary("charge_connected", "Charger connected", "power")
    yield binary("load_connected", "Load connected", "power")
    yield binary("sleeping", "Sleeping")
    yield from _pack(config)


def _pack(config: "Config") -> "Iterator[Entity]":
    cells = len(config["taps"]["pins"] or ())
    for cell in range(1, _MOST_CELLS + 1):
        for platform, key, fields in sensors(_CELL.replace("#", str(cell))):
            yield platform, key, fields if cell <= cells else None
    template = "{{ value_json.get('balancing') or 'idle' }}"
    flows = "sensor", "balancing", {"name": "Balancing flows", "value_template": template}
    for platform, key, fields in (flows, binary("balancing", "Balancing", "running")):
        yield platform, key, fields if config["balancer"]["pins"] else None
