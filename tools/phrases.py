"""Plain words for the firmware's events and states. Alarms and reasons are in the catalogue."""

from leadline.catalogue import Entry
from leadline.catalogue.index import LINK_REASONS


def explanation(entry: Entry) -> str:
    """What it means, and what to do."""
    return f"{entry.meaning} {entry.advice}".strip()


# For each kind of event: the headline of each reason, and under "" that of any other.
EVENTS = {
    "sync": {
        "": "State of charge corrected",
        "full": "Confirmed full",
        "time-limit": "Counted as full after a long charge",
        "empty": "The battery gave out, so it now counts as empty",
        "rested": "Charge corrected at rest",
        "voltage": "Charge corrected from the voltage",
        "new-battery": "The battery seems to be a new one",
        "battery-changed": "Started afresh on a new battery",
    },
    "restart": {
        "": "Node restarted",
        "reset": "Node restarted",
        "power-on": "Node powered on",
        "watchdog": "Node froze, and restarted itself",
        "interrupted": "Node restarted after being stopped over USB",
        "update": "Node restarted for an update or new settings",
        "safe-mode": "Node running normally again after repeated crashes",
    },
    "command": {
        "": "Command carried out",
        "set_soc": "State of charge set",
        "zero_current": "Current sensor zeroed",
        "start_test": "Capacity test asked for",
        "stop_test": "Capacity test told to stop",
        "override": "Switched by hand",
        "set_thresholds": "Thresholds changed",
        "new_battery": "Told of a new battery",
        "equalise": "Equalising charge asked for",
        "stop_equalising": "Equalising charge told to stop",
    },
    "capacity-test": {
        "": "Capacity test ended",
        "started": "Capacity test started",
        "end-voltage": "Capacity test finished",
        "stopped": "Capacity test stopped",
        "restart": "Capacity test ended by a restart",
        "no-load": "Capacity test ended: too little load",
        "unsteady-load": "Capacity test ended: the load varied too much",
        "too-long": "Capacity test ended: it took too long",
        "already-empty": "Capacity test ended: the battery was already empty",
    },
    "power": {
        "": "Power saving changed",
        "asleep": "Node went to sleep",
        "charging": "Charge is coming in again",
        "awake": "Node woke up",
        "near-empty": "Nearly empty, so the node draws the least it can",
    },
    "task": {
        "": "Part of the node's software restarted",
        "control-recovered": "Recovered from an error",
    },
    "link": {"": "Network trouble"} | {name: e.headline for name, e in LINK_REASONS.items()},
    "update": {
        "": "Update",
        "trying": "Trying an update or new settings",
        "kept": "The update worked, and is kept",
        "undone": "The update failed, and was undone",
    },
    "access-point": {
        "": "Node opened its own Wi-Fi network",
        "setup": "Node opened its Wi-Fi network for set-up",
        "fallback": "Node found no Wi-Fi, so it opened its own",
        "closed": "Node closed its own Wi-Fi network",
    },
    "state": {
        "": "The node could not use what it had saved",
        "state-corrupt": "What the node had saved was damaged",
        "state-too-new": "What the node had saved is from newer software",
    },
}

# The kinds and reasons that are marked as trouble, beside alarms and cuts.
BAD_NEWS = {("restart", "watchdog"), ("state", "state-corrupt"), ("update", "undone")}

# What each command asks for.
COMMANDS = {
    "set_soc": "Set the state of charge",
    "zero_current": "Zero the current",
    "start_test": "Start a capacity test",
    "stop_test": "Stop the capacity test",
    "override": "Switch the load or charger by hand",
    "set_thresholds": "Change the thresholds",
    "new_battery": "Fit a new battery",
    "equalise": "Start equalising",
    "stop_equalising": "Stop equalising",
}

# A command's values, as the dashboard's forms name them.
VALUES = {
    "charge_off_pct": "“Charger off at”",
    "charge_on_pct": "“Charger on at”",
    "load_off_pct": "“Load off at”",
    "load_on_pct": "“Load on at”",
    "warn_margin_pct": "“Warn earlier by”",
    "rated_hours": "the rated hours",
}

# Each completes "Charge is judged by ...".
METHODS = {
    "adaptive": "Current and voltage",
    "coulomb": "Counting the current",
    "ocv": "Resting voltage",
    "ocv-coulomb": "Counting, and resting voltage",
    "rate-corrected": "Counting, allowing for heavy loads",
    "time-capacity": "Time under load",
    "sensorless": "Voltage alone",
}

# Each completes "Not yet confirmed full: ...".
FULL_MISSING = {
    "voltage": "the voltage is still too low",
    "current": "the battery still takes current",
    "count": "too little charge has gone in",
    "time": "it must hold a little longer",
}

BATTERIES = {"agm": "AGM", "li-ion": "Li-ion", "lipo": "LiPo", "lifepo4": "LiFePO4"}
