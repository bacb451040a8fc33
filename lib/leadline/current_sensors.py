"""What the datasheets say of the current sensors."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ACS712_V_PER_A = {"acs712-5": 0.185, "acs712-20": 0.1, "acs712-30": 0.066}
# The usual shunt's full scale, a little inside the INA226's.
_INA226_RATED_V = 0.075
# An ACS712's zero drifts by up to 0.34 mV a degree, and the ADC's error adds to that.
_ACS712_DRIFT_V = 0.025
# The chip's own offset, and the thermal voltages of the shunt's joints.
_INA226_DRIFT_V = 0.00002
# Of that drift: 0.15 A on an ACS712-20A.
_OFFSET_SHARE = 0.6


def rating_a(settings: "dict[str, Any]") -> float | None:
    """The most that the sensor of the config's `current` section is made to measure."""
    sensor: str = settings["sensor"]
    if sensor == "ina226":
        return float(_INA226_RATED_V / settings["shunt_ohm"])
    return None if sensor == "none" else float(sensor.split("-")[1])


def drift_a(settings: "dict[str, Any]") -> float:
    """How far a zero that was once right may wander."""
    if settings["sensor"] in ACS712_V_PER_A:
        return _ACS712_DRIFT_V / ACS712_V_PER_A[settings["sensor"]]
    return float(_INA226_DRIFT_V / settings["shunt_ohm"])


def offset_a(settings: "dict[str, Any]") -> float:
    """One sigma of the offset that is left after a rough calibration."""
    return _OFFSET_SHARE * drift_a(settings)


def has_two_sensors(settings: "dict[str, Any]") -> bool:
    return settings["sensor"] in ACS712_V_PER_A and settings["load_pin"] is not None
