"""What a few seconds of readings say about the wiring, in plain words."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from leadline.battery import Profile
from leadline.branch import UNKNOWN_ZERO
from leadline.catalogue import Entry
from leadline.catalogue.index import ALARMS, LINK_REASONS
from leadline.catalogue.wiring import SOURCES
from leadline.current_sensors import drift_a, hall_levels_v, is_shunt
from leadline.settings.wiring import i2c_chips

from ..missing_relays import explanation_for
from .summary import pin_name
from .visit import Reading

Config = dict[str, dict[str, Any]]

_PIN_KEYS = {
    "voltage": ("voltage", "pin"),
    "rail": ("rail", "pin"),
    "midpoint": ("midpoint", "pin"),
    "charge": ("current", "charge_pin"),
    "current": ("current", "charge_pin"),
    "load": ("current", "load_pin"),
}
_SOURCES = {"voltage": "the battery", "midpoint": "the link between the batteries"}
_AT_A_SHUNT = {
    "voltage-sensor-open": "Check the wire from VBUS to the battery's plus, and its fuse.",
    "current-sensor-saturated": "Check both sense wires, and that the shunt suits the current.",
    "current-sensor-reversed": "IN- must face the battery, and current.side must name the shunt's "
    "lead. Or let `leadline calibrate` correct it.",
    "current-sensor-stuck": "Check both sense wires, and that nothing bypasses the shunt.",
}
# A battery's voltage does not move by this share, up and down, within seconds.
_RESTLESS = 0.05


class Finding(NamedTuple):
    headline: str
    advice: str


def diagnose(
    config: Config,
    profile: Profile,
    readings: list[Reading],
    i2c_found: list[int],
    causes: dict[str, str],
) -> list[Finding]:
    """The node's own alarms, and what it would take longer to be sure of."""
    names = {name for reading in readings for name in reading["faults"]}
    names.update(filter(None, readings[-1]["state"]["alarms"].split(",")))
    names.update(_suspected_alarms(config, readings))
    state = readings[-1]["state"]
    found = list(_bus_findings(config, i2c_found, names))
    found += [_explain(name, ALARMS, config, state, causes.get(name, "")) for name in sorted(names)]
    found += _link_findings(config, state, names)
    return found + list(_voltage_findings(config, profile, readings))


def _link_findings(config: Config, state: dict[str, Any], alarms: set[str]) -> Iterator[Finding]:
    if reason := state.get("link_reason"):
        if reason not in alarms:
            yield _explain(reason, LINK_REASONS, config, state)
    elif config["wifi"]["ssid"] is not None and state.get("link") != "online":
        goal = "joined its Wi-Fi" if config["mqtt"]["host"] is None else "reached its broker"
        yield Finding(
            f"The node has not {goal} yet",
            "That takes up to a minute after a start, and `status` restarts it. Ask again later.",
        )


def _explain(
    name: str, declared: dict[str, Entry], config: Config, state: dict[str, Any], cause: str = ""
) -> Finding:
    entry = declared.get(name)
    if entry is None:
        return Finding(f"The node reports a fault ({name})", "See docs/troubleshooting.md.")
    advice = explanation_for(entry, state)
    if name in SOURCES:
        channel, fault = SOURCES[name]
        source, where = _route(channel, config)
        advice = fault.at_pin.format(source=source, where=where)
        if source.startswith("the INA"):
            advice = _AT_A_SHUNT.get(name, advice)
    return Finding(f"{entry.headline} ({name})", f"{cause}. {advice}" if cause else advice)


def _route(channel: str, config: Config) -> tuple[str, str]:
    """Where a channel's signal starts, and where it reaches the board."""
    if channel.startswith("tap"):
        pin = config["taps"]["pins"][int(channel[3:]) - 1]
        return f"cell {channel[3:]}'s positive end", pin_name(pin)
    if channel == "temperature":
        probe = "lm35" if config["temperature"]["sensor"] == "lm35" else "ds18b20"
        return "the " + probe.upper(), pin_name(config["temperature"][probe + "_pin"])
    section, key = _PIN_KEYS[channel]
    pin = config[section][key]
    sensor = config["current"]["sensor"]
    if is_shunt(config["current"]) and (pin is None or section == "current"):
        return "the " + sensor.upper(), "the I2C bus"
    if pin is None:
        return _route(f"tap{len(config['taps']['pins'])}", config)
    if channel == "rail":
        return f"the {hall_levels_v(config['current'])[0]:g} V rail", pin_name(pin)
    hall = "the Hall sensor" if sensor == "hall" else "the ACS712"
    return _SOURCES.get(channel, hall), pin_name(pin)


def _suspected_alarms(config: Config, readings: list[Reading]) -> Iterator[str]:
    if all(reading["clipped"] for reading in readings):
        yield "current-sensor-saturated"
    states = [reading["state"] for reading in readings]
    margin_a = UNKNOWN_ZERO * drift_a(config["current"])
    for lead in ("charge", "load"):
        amps = [state[lead + "_a"] or 0 for state in states]
        opened = not any(state[lead + "_connected"] for state in states)
        if max(amps) < -margin_a:
            yield f"{lead}-sensor-reversed"
        elif min(amps) > margin_a and opened and config[lead + "_relay"]["pin"] is not None:
            yield f"{lead}-relay-stuck"


def _bus_findings(config: Config, found: list[int], alarms: set[str]) -> Iterator[Finding]:
    chips = i2c_chips(config)
    strangers = [address for address in found if address not in [chip[2] for chip in chips]]
    for chip, key, address in chips:
        if address in found:
            if key == "current.address" and "current-sensor-missing" in alarms:
                yield Finding(
                    f"The chip at I2C address {address} answers, but not as an {chip}",
                    "Read its marking, and set current.sensor to match. An INA219 will not do.",
                )
            continue
        advice = "Check its supply, and its SDA and SCL wires."
        if not found:
            sda, scl = config["i2c"]["sda_pin"], config["i2c"]["scl_pin"]
            advice = f"The bus is silent. Check the supply, SDA on GPIO {sda}, SCL on GPIO {scl}."
        elif strangers and key.endswith("address"):
            others = " or ".join(str(other) for other in strangers)
            advice = f"Another address answers: try {others} as {key}."
        yield Finding(f"The {chip} does not answer at I2C address {address}", advice)


def _voltage_findings(
    config: Config, profile: Profile, readings: list[Reading]
) -> Iterator[Finding]:
    volts = [reading["state"]["voltage_v"] for reading in readings]
    if None in volts:
        return
    where = _route("voltage", config)[1]
    low_v, high_v = profile.end_v * profile.cells, profile.over_voltage_v * profile.cells
    steps = [after - before for before, after in pairwise(volts)] or [0]
    if min(max(steps), -min(steps)) > _RESTLESS * max(volts):
        yield Finding(
            f"The voltage jumps between {min(volts):.1f} and {max(volts):.1f} V",
            f"{where} may be floating. Check its divider, and the ground to the battery.",
        )
    elif not 0.85 * low_v < volts[-1] < 1.08 * high_v:
        yield Finding(
            f"{volts[-1]:.1f} V does not fit a {profile.cells}-cell {profile.battery} battery",
            f"It should read {low_v:.1f} to {high_v:.1f} V. Measure it with a multimeter, then "
            f"check battery.cells, and the divider on {where} against `leadline check`.",
        )
