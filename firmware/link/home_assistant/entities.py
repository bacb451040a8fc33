"""An entity's own part of its discovery message, made from a row of a table.

Each table is one text, which takes half the heap of a tuple of tuples.
"""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    Fields = dict[str, Any]
    # The platform, the id, and the fields: None for an entity that this node does not have.
    Entity = tuple[str, str, Fields | None]


def rows(table: str) -> "Iterator[list[str]]":
    """One row at a time is in the heap."""
    start = 0
    while start < len(table):
        end = table.find("\n", start) + 1 or len(table) + 1
        yield table[start : end - 1].split(",")
        start = end


def sensors(table: str) -> "Iterator[Entity]":
    """State key, name, device class, unit, state class, decimals."""
    for key, name, device_class, unit, state_class, decimals in rows(table):
        fields: Fields = {
            "name": name,
            "device_class": device_class,
            "unit_of_measurement": unit,
            "state_class": state_class,
            "suggested_display_precision": decimals and int(decimals),
            "value_template": "{{ value_json.get('" + key + "') }}",
        }
        yield "sensor", key, {field: value for field, value in fields.items() if value != ""}


def binary(key: str, name: str, device_class: str = "") -> "Entity":
    template = "{{ 'ON' if value_json.get('" + key + "') else 'OFF' }}"
    fields = {"name": name, "value_template": template}
    if device_class:
        fields["device_class"] = device_class
    return "binary_sensor", key, fields
