"""What the filter learns, how much batteries differ in it, and how long it is remembered.

MISFIT keeps the band honest. A model's error lasts for hours, so a hundred readings at one SoC and
one current are worth little more than one.
"""

from math import sqrt

# All but the first are departures from the profile, so they start at 0.
SOC = 0  # of the sound cells; `floor` turns it into the figure that is shown
OFFSET = 1  # the rate that is read and does not flow: the sensor's offset, and what bypasses it
WEAR = 2  # percent of the capacity that is gone, compounded
LOSS = 3  # percent of the charge that is not stored
LEVEL = 4  # millivolts added to the OCV curve
TILT = 5  # millivolts added to its empty end, and nearly as much taken from its full end
DRAG = 6  # percent more drop, compounded
CROWD = 7  # percent more crowding, compounded
TOP = 8  # millivolts added to the full end alone: hard sulphate keeps its acid, and lowers it
BOTTOM = 9  # millivolts added to the empty end alone: plates that have shed leave acid unused
MISFIT = 10  # what the model misses just now, in units of its expected size
STATES = 11

# One sigma of each state, before anything is known.
# Any SoC is as likely as any other.
_SOC_SIGMA_PCT = 30
# Where the sensor is not known, as in a log: an ACS712-20A after a rough calibration. A larger
# battery is taken to have a larger sensor.
_OFFSET_SIGMA_A = 0.15
_LARGEST_FOR_SENSOR_AH = 150
# Even a perfect sensor misses self-discharge and small standing loads, and the error in what the
# node is taken to draw.
_UNMEASURED_SIGMA_RATE = 0.076
_UNMEASURED_SIGMA_A = 0.008
# From a new battery that beats its label to one that is worn to two thirds, at two sigma.
_WEAR_SIGMA_PCT = 19
# Mostly the difference between the gains of two current sensors.
_LOSS_SIGMA_PCT = 2.5
# Fitted. Makers' tables of rested voltage differ by 50 mV a cell from lowest to highest.
_LEVEL_SIGMA_MV = 6.7
_TILT_SIGMA_MV = 4.6
_TOP_SIGMA_MV = 3.5
_BOTTOM_SIGMA_MV = 5.3
# Fitted.
_DRAG_SIGMA_PCT = 9.1
_CROWD_SIGMA_PCT = 13
# None of WEAR to CROWD may stray further than this from the profile.
FURTHEST_SIGMAS = 6

# The use, in points of charge moved, over which each of LOSS to CROWD is forgotten. Fitted. Shape
# goes soonest, or its small errors, met every cycle, would pass for a change of capacity.
_LOSS_MEMORY_PCT = 3000
_LEVEL_MEMORY_PCT = 8900
_TILT_MEMORY_PCT = 42
_DRAG_MEMORY_PCT = 3000
_CROWD_MEMORY_PCT = 760
MEMORIES_PCT = (
    _LOSS_MEMORY_PCT,
    _LEVEL_MEMORY_PCT,
    _TILT_MEMORY_PCT,
    _DRAG_MEMORY_PCT,
    _CROWD_MEMORY_PCT,
)
# In shallow cycles a lower empty end looks just like a larger capacity. Left to wander, it would
# take up a year's ageing. What shed plates do to it for good follows from WEAR, in `cell`.
BOTTOM_MEMORY_PCT = 500


def sensor_rate(capacity_ah: float, offset_a: float | None) -> float:
    """One sigma of the sensor's own offset, as a rate."""
    if offset_a is None:
        return 100 * _OFFSET_SIGMA_A / min(capacity_ah, _LARGEST_FOR_SENSOR_AH)
    return 100 * offset_a / capacity_ah


def priors(capacity_ah: float, sensor: float) -> tuple[float, ...]:
    """One sigma of each state, for this label and this `sensor_rate`."""
    node = 100 * _UNMEASURED_SIGMA_A / capacity_ah
    return (
        _SOC_SIGMA_PCT,
        sqrt(sensor * sensor + node * node + _UNMEASURED_SIGMA_RATE**2),
        _WEAR_SIGMA_PCT,
        _LOSS_SIGMA_PCT,
        _LEVEL_SIGMA_MV,
        _TILT_SIGMA_MV,
        _DRAG_SIGMA_PCT,
        _CROWD_SIGMA_PCT,
        _TOP_SIGMA_MV,
        _BOTTOM_SIGMA_MV,
        1,
    )
