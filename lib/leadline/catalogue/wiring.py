"""Alarms about the sensors, the relays and the leads."""

from leadline.catalogue import ATTENTION, TROUBLE, Table

PRECOMPUTED = True
TRANSIENT = True


class Fault:
    """A way for a sensor to fail. Its alarm is `<channel>-sensor-<name>`.

    `at_pin` is the advice when the config is at hand, to name the signal's source and its pin.
    """

    def __init__(self, name: str, headline: str, meaning: str, advice: str, at_pin: str) -> None:
        self.name = name
        self.headline = headline
        self.meaning = meaning
        self.advice = advice
        self.at_pin = at_pin


OPEN = Fault(
    "open",
    "reads nothing",
    "Its pin is at 0 V.",
    "Check the signal wire, its fuse and the sensor's supply.",
    "{where} is at 0 V. Check the wire from {source}, and the divider.",
)
SHORTED = Fault(
    "shorted",
    "gives too high a signal",
    "5 V damages the ESP32.",
    "Switch off, and check that the divider's bottom resistor reaches ground.",
    "{where} is too high. Switch off, and check that the divider's bottom resistor reaches "
    "ground: 5 V damages the ESP32.",
)
MISSING = Fault(
    "missing",
    "does not answer",
    "",
    "Check its supply, data wires, pull-up and address.",
    "Check the supply and the data wires of {source} on {where}.",
)
OUT_OF_RANGE = Fault(
    "out-of-range",
    "reads out of range",
    "The 5 V supply is 16 % low or 12 % high, or a cell or temperature is impossible.",
    "Measure it. Check the divider, and the order of the taps.",
    "Check the wiring between {source} and {where} against `leadline check`.",
)
SATURATED = Fault(
    "saturated",
    "is at the end of its range",
    "A voltage that stays there with the charger off counts as lost, and the charger comes back "
    "after 5 hours.",
    "Fit a larger sensor, or the right divider.",
    "Check that {source} and the divider on {where} suit this installation.",
)
REVERSED = Fault(
    "reversed",
    "is fitted backwards",
    "The current has the wrong sign.",
    "Swap its heavy wires, or run `leadline calibrate`.",
    "Swap the heavy wires of {source}, or let `leadline calibrate` correct it.",
)
STUCK = Fault(
    "stuck",
    "does not follow the battery",
    "Voltage and current no longer move together.",
    "Check that it is in the circuit, and that its pin does not float.",
    "Check the wires between {source} and {where}.",
)
# Any channel can fail to give a reading in these ways. Only the screening finds the others.
_UNREAD = (OPEN, SHORTED, MISSING, OUT_OF_RANGE)
FAULTS = _UNREAD + (SATURATED, REVERSED, STUCK)

SENSORS = Table()
LEADS = Table()
# Each sensor alarm's channel and fault.
SOURCES: dict[str, tuple[str, Fault]] = {}
# A sensor alarm's screen text is shortened a part at a time.
SHORTER_PARTS = [("OUT OF RANGE", "RANGE")]
# For the channels whose own names would mean nothing to an owner.
_SUBJECTS = {
    "charge": "The charger's current sensor",
    "load": "The load's current sensor",
    "rail": "The sensor on the 5 V supply",
    "midpoint": "The sensor between the batteries",
}
_SUBJECTS.update({f"tap{n}": f"The sensor on cell {n}" for n in range(1, 5)})


def _channel(
    channel: str, screen: str, faults: tuple[Fault, ...] = (), severity: str = TROUBLE
) -> tuple[str, ...]:
    """Declares each alarm of one measured quantity, and gives their names."""
    SHORTER_PARTS.append((channel.upper() + " SENSOR", screen))
    subject = _SUBJECTS.get(channel, f"The {channel} sensor")
    names = []
    for fault in _UNREAD + faults:
        name, headline = f"{channel}-sensor-{fault.name}", f"{subject} {fault.headline}"
        names.append(SENSORS.declare(name, severity, headline, fault.meaning, fault.advice))
        SOURCES[name] = channel, fault
    return tuple(names)


_VOLTAGE_FAULTS = _channel("voltage", "VOLT", (SATURATED, STUCK))
_channel("current", "AMPS", (SATURATED, REVERSED, STUCK))
_channel("charge", "CHG", (REVERSED,))
_channel("load", "LOAD", (REVERSED,))
RAIL_FAULTS = _channel("rail", "RAIL")
_TEMPERATURE_FAULTS = _channel("temperature", "TEMP", severity=ATTENTION)
_MIDPOINT_FAULTS = _channel("midpoint", "MID", severity=ATTENTION)
_TAP_FAULTS = [name for n in range(1, 5) for name in _channel(f"tap{n}", f"TAP{n}")]
# Each of these makes the screening withhold a reading.
VOLTAGE_SENSOR_STUCK = "voltage-sensor-" + STUCK.name
CURRENT_SENSOR_STUCK = "current-sensor-" + STUCK.name
CURRENT_SENSOR_REVERSED = "current-sensor-" + REVERSED.name


def _stuck_relay(relay: str, screen: str) -> str:
    return LEADS.declare(
        relay + "-relay-stuck",
        TROUBLE,
        f"The {relay} relay is stuck",
        "Current flows although it should be open, so that side is unprotected.",
        "On a new build, check its `contact` and `active` settings, and that a remote input is "
        "enabled and nothing else draws on that lead. Otherwise it has welded: replace it.",
        (screen,),
    )


CHARGE_RELAY_STUCK = _stuck_relay("charge", "CHG RELAY STUCK")
LOAD_RELAY_STUCK = _stuck_relay("load", "LOAD STUCK")
NO_CHARGE = LEADS.declare(
    "no-charge",
    TROUBLE,
    "No charge is coming in",
    "There has been none for 36 h.",
    "Check the panel or charger, its fuse and its relay.",
)
NO_LOAD = LEADS.declare(
    "no-load",
    ATTENTION,
    "The load has not come back",
    "It ran until its relay opened.",
    "Check the load, its fuse and its relay.",
)
LOAD_NOT_CUT = LEADS.declare(
    "load-not-cut",
    TROUBLE,
    "The battery is low, and no relay can cut the load",
    "It has fallen to the level at which the load should be off.",
    "Switch the load off, or charge the battery now.",
)
UNMEASURED_LOAD = LEADS.declare(
    "unmeasured-load",
    ATTENTION,
    "The battery loses charge that the sensor does not see",
    "The voltage is lower than the counted charge explains. The state of charge allows for it, "
    "and is less sure.",
    "Look for a load that is wired straight to the battery, and check `node.own_current_a`. "
    "Otherwise zero the sensor. If neither helps, a cell is draining itself.",
    ("HIDDEN LOAD",),
)
UNMEASURED_CHARGE = LEADS.declare(
    "unmeasured-charge",
    ATTENTION,
    "The battery gains charge that the sensor does not see",
    "The voltage is higher than the counted charge explains. The state of charge allows for it, "
    "and is less sure.",
    "Look for a charger that is wired straight to the battery. Otherwise zero the sensor.",
    ("HIDDEN CHARGER",),
)
TAPS_UNCALIBRATED = LEADS.declare(
    "taps-uncalibrated",
    ATTENTION,
    "The balancer is off",
    "The battery is still protected.",
    "Run `leadline calibrate`, for every cell.",
    ("CALIBRATE TAPS",),
)
MIDPOINT_IMBALANCE = LEADS.declare(
    "midpoint-imbalance",
    TROUBLE,
    "The batteries in series are out of balance",
    "One is overcharged while the other runs flat. The node opens no relay for this.",
    "Measure each battery, and check the links. Charge them one at a time, and replace one that "
    "rests about 2 V low. Wire no load to one battery alone.",
    ("BANK IMBALANCE",),
)

# Of the screening's alarms, only these leave the voltage, the current and the relays trusted.
READINGS_TRUSTED = (
    (NO_CHARGE, NO_LOAD, TAPS_UNCALIBRATED, MIDPOINT_IMBALANCE)
    + _TEMPERATURE_FAULTS
    + _MIDPOINT_FAULTS
)
# The taps' converter does not answer.
TAPS_SILENT = tuple([name for name in _TAP_FAULTS if SOURCES[name][1] is MISSING])
# With any of these a lithium pack cannot be watched.
PACK_UNSEEN = TAPS_SILENT + _VOLTAGE_FAULTS + _TEMPERATURE_FAULTS
