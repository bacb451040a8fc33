"""What the filter learns, how much batteries differ in it, and how long it is remembered."""

# All but the first are departures from the profile, so they start at 0.
SOC = 0
OFFSET = 1  # of the current sensor, as a rate
WEAR = 2  # percent of the capacity that is gone, compounded
LOSS = 3  # percent of the charge that is not stored
LEVEL = 4  # millivolts added to the OCV curve
TILT = 5  # millivolts added to its empty end, and nearly as much taken from its full end
DRAG = 6  # percent more drop, compounded
CROWD = 7  # percent more crowding, compounded
MISFIT = 8  # what the model misses just now, in units of its expected size
STATES = 9

# One sigma of each state, before anything is known.
# Any SoC is as likely as any other.
_SOC_SIGMA_PCT = 30
# An ACS712-20A after a rough calibration. A larger battery is taken to have a larger sensor.
_OFFSET_SIGMA_A = 0.15
_LARGEST_FOR_SENSOR_AH = 150
# From a new battery that beats its label to one that is worn to two thirds, at two sigma.
_WEAR_SIGMA_PCT = 22
# Mostly the difference between the gains of two current sensors.
_LOSS_SIGMA_PCT = 2
# Fitted. Makers' tables of rested voltage differ by 50 mV a cell from lowest to highest.
_LEVEL_SIGMA_MV = 6
_TILT_SIGMA_MV = 9
# Fitted.
_DRAG_SIGMA_PCT = 15
_CROWD_SIGMA_PCT = 30
# No state may stray further than this from the profile.
FURTHEST_SIGMAS = 6

# The use, in points of charge moved, over which each of LOSS to CROWD is forgotten. Fitted. Shape
# goes soonest, or its small errors, met every cycle, would pass for a change of capacity.
_LOSS_MEMORY_PCT = 3000
_LEVEL_MEMORY_PCT = 20_000
_TILT_MEMORY_PCT = 110
_DRAG_MEMORY_PCT = 9000
_CROWD_MEMORY_PCT = 200
MEMORIES_PCT = (
    _LOSS_MEMORY_PCT,
    _LEVEL_MEMORY_PCT,
    _TILT_MEMORY_PCT,
    _DRAG_MEMORY_PCT,
    _CROWD_MEMORY_PCT,
)


def priors(capacity_ah: float) -> tuple[float, ...]:
    """One sigma of each state, for a battery with this label."""
    return (
        _SOC_SIGMA_PCT,
        100 * _OFFSET_SIGMA_A / min(capacity_ah, _LARGEST_FOR_SENSOR_AH),
        _WEAR_SIGMA_PCT,
        _LOSS_SIGMA_PCT,
        _LEVEL_SIGMA_MV,
        _TILT_SIGMA_MV,
        _DRAG_SIGMA_PCT,
        _CROWD_SIGMA_PCT,
        1,
    )
