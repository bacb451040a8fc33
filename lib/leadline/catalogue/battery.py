"""Alarms about the battery. One that opens a relay is also that relay's reason."""

from leadline.catalogue import ATTENTION, TROUBLE, Table

PRECOMPUTED = True
TRANSIENT = True

BACKSTOPS = Table()
WARNINGS = Table()

OVER_VOLTAGE = BACKSTOPS.declare(
    "over-voltage",
    TROUBLE,
    "The voltage rose too high",
    "Charging is cut.",
    "Check the charge controller's settings, and calibrate the voltage.",
    ("OVER VOLT", "HIGH V"),
)
UNDER_VOLTAGE = BACKSTOPS.declare(
    "under-voltage",
    TROUBLE,
    "The voltage fell too low",
    "The load is cut.",
    "Charge the battery, and check its terminals.",
    ("UNDER VOLT", "LOW V"),
)
OVER_CURRENT = BACKSTOPS.declare(
    "over-current",
    TROUBLE,
    "The current was too high",
    "That relay is open, and will try again.",
    "Look for a short circuit, or too large a load or charger.",
    ("OVER AMPS", "HIGH A"),
)
TOO_HOT = BACKSTOPS.declare(
    "too-hot",
    TROUBLE,
    "The battery got too hot",
    "A relay is open until it cools.",
    "Give it shade or air. A battery that heats although it is full is failing.",
)
TOO_COLD = BACKSTOPS.declare(
    "too-cold",
    TROUBLE,
    "The battery got too cold",
    "A relay is open until it warms.",
    "Insulate it.",
    ("COLD",),
)
FROST = BACKSTOPS.declare(
    "frost",
    TROUBLE,
    "The battery would freeze if it gave any more",
    "The load is cut until it has been charged, or has warmed.",
    "Charge it, and insulate it.",
)
RUNAWAY = BACKSTOPS.declare(
    "thermal-runaway",
    TROUBLE,
    "The full battery took current and warmed",
    "A cell has shorted, or the charger is set too high. That can end in fire, so charging is "
    "cut for some hours.",
    "Switch the charger off, air the room, and make no spark. Replace the battery if it rests "
    "about 2 V low, or is swollen.",
    ("RUNAWAY",),
)
SENSOR_FAULT = BACKSTOPS.declare(
    "sensor-fault",
    TROUBLE,
    "A sensor failed",
    "The node cannot see the battery, and has cut the load.",
    "Mend the sensor that the other alarms name.",
    ("SENSOR",),
)
CELL_OVER_VOLTAGE = BACKSTOPS.declare(
    "cell-over-voltage",
    TROUBLE,
    "A cell rose too high",
    "Charging is cut.",
    "Check the charger and the balancer.",
    ("HIGH CELL", "HI CELL"),
)
CELL_UNDER_VOLTAGE = BACKSTOPS.declare(
    "cell-under-voltage",
    TROUBLE,
    "A cell fell too low",
    "The load is cut.",
    "Charge the pack, and watch that cell.",
    ("LOW CELL", "LO CELL"),
)
DEEP_DISCHARGE = BACKSTOPS.declare(
    "deep-discharge",
    TROUBLE,
    "A cell is too flat to charge safely",
    "It is below 2 V, and charging is cut.",
    "Measure it, and replace the pack if so.",
    ("DEAD CELL", "DEAD"),
)
BROKEN_TAP = BACKSTOPS.declare(
    "broken-tap",
    TROUBLE,
    "A wire that measures a cell seems broken",
    "The cells' readings cannot be true, and both relays are open.",
    "Check the pack's balance lead.",
    ("BAD TAP",),
)

LOW_BATTERY = WARNINGS.declare(
    "low-battery",
    ATTENTION,
    "The battery is getting low",
    advice="Charge it, or switch off what you can spare.",
)
OVERCHARGE = WARNINGS.declare(
    "overcharge",
    TROUBLE,
    "The full battery keeps taking current",
    "A cell has shorted, the charger is set too high, or a load bypasses the sensor.",
    "If the battery is warm, switch the charger off. Otherwise check the charger and the wiring.",
)
SULPHATION = WARNINGS.declare(
    "sulphation",
    ATTENTION,
    "A full charge is overdue",
    advice="Charge it fully soon, or it will lose capacity.",
)
REPLACE_BATTERY = WARNINGS.declare(
    "replace-battery",
    ATTENTION,
    "The battery is worn",
    "It holds under 80 % of what its label says.",
    "Confirm that with a capacity test, and plan a new one.",
)
BALANCER_OVERWORKED = WARNINGS.declare(
    "balancer-overworked",
    ATTENTION,
    "The balancer cannot keep the pack level",
    "It rests for a day.",
    "Check its fuses, the cells' calibration and the weakest cell.",
    ("CANNOT BALANCE",),
)
BMS_OPEN = WARNINGS.declare(
    "bms-open",
    TROUBLE,
    "The battery's own protection (BMS) has disconnected it",
    "No current flows, and the terminals show the charger's voltage or none.",
    "Warm it if it is freezing. Otherwise switch the loads off and the charger on, to wake it. "
    "If a meter shows the battery's voltage, mend the node's voltage wire. If it was filled while "
    "the node was off, set its state of charge.",
)
BMS_OPEN_AT_TOP = WARNINGS.declare(
    "bms-open-at-top",
    ATTENTION,
    "The battery's own protection (BMS) ended the charge",
    "One cell filled before the others. The battery still carries the load.",
    "Set the charger lower, to 13.8 to 14.2 V for each 12.8 V, so that the BMS can balance it.",
    ("BMS ENDED CHG",),
)
BMS_SUSPECTED = WARNINGS.declare(
    "bms-suspected",
    ATTENTION,
    "The battery's own protection (BMS) may have cut the power",
    "The node lost its supply, and came back within the last hour.",
    "Unless someone disconnected it, look for too large a load, a flat battery or a loose wire.",
)
NO_THERMOMETER = WARNINGS.declare(
    "no-thermometer",
    ATTENTION,
    "Nothing here stops a charge below 0 °C",
    "The node has found no thermometer, and such a charge ruins LiFePO4.",
    "Fit a DS18B20 to the battery. If it never freezes, or its BMS guards against that, set "
    '`temperature.sensor` to `"none"`.',
)
