"""The parameters of the voltage model that every battery shares; a profile holds the rest.

One that is "fitted" was tuned on the measured logs and the simulator of docs/accuracy.md.
"""

TRANSIENT = True

# ---- The battery model (`cell`)
# A cell may run this far below its table. Lithium may run above it too, so that a charger held
# above the curve's top still shows as a current that tapers to nothing.
OVERRUN_PCT = 5.0
# A flat step in a table must not divide by zero. Volts a point.
LEAST_SLOPE_V = 0.0005
# The OCV's slope is a chord over this much either side: for a step, a block, and the opening.
STEP_CHORD_PCT = 0.5
BLOCK_CHORD_PCT = 4.0
OPENING_CHORD_PCT = 5.0

# ---- The noise model with no current sensor (`band`)
BAND_SIGMAS = 2
# The standard deviation of knowing nothing.
WIDEST_PCT = 30.0
# Of a SoC that is known, of one that is believed, and of lead-acid's full by time alone.
KNOWN_SIGMA_PCT = 1.0
BELIEF_SIGMA_PCT = 8.0
TIMED_FULL_SIGMA_PCT = 3.0
# With nothing measured, the doubt grows as if by a load of 0.1C: a point in this time.
BLIND_MS_PER_PCT = 360_000
# A charged cell rests above a discharged one, and the curve is a discharge's. Fitted.
AFTER_CHARGE_FACTOR = 1.6
# The share of the correction for temperature that may be wrong. Fitted.
COLD_ERROR_SHARE = 0.1
# An error fades with the cell's own time constant, plus this many of its surface's lags. Fitted.
FADE_LAGS = 3
# A cell's voltage is the difference of two divided readings, here by the ESP32's own ADC.
TAP_ERROR_V = 0.02

# ---- The noise model with a current sensor (`counter`)
# One sigma of the sensor's offset: a floor, and a share of the capacity for a larger sensor.
OFFSET_SIGMA_A = 0.05
OFFSET_SIGMA_C = 0.002
FURTHEST_OFFSET_SIGMAS = 6
# One sigma of the label's capacity over the true one: at first, when it counts as known, and
# after a capacity test. Then the range of that ratio, from a generous label to a dead battery.
SHRINK_SIGMA = 0.15
KNOWN_SHRINK_SIGMA = 0.05
TESTED_SHRINK_SIGMA = 0.035
LEAST_SHRINK = 0.7
MOST_SHRINK = 3.0
# Another cell's resistance differs by this many of the profile's own errors, within this range.
RESISTANCE_ERRORS = 2
LEAST_RESISTANCE = 0.2
MOST_RESISTANCE = 6.0
# A block's voltage error: a floor, and a share of the drop. Fitted.
READING_ERROR_V = 0.005
DROP_ERROR_SHARE = 0.15
# Those errors last about this long, so readings closer together add little.
ERROR_LASTS_MS = 600_000
# The OCV curve's error is another one this many points further on.
BIAS_LASTS_PCT = 30
# How each state wanders: the variance that it gains in an hour or in a point of charge. Fitted.
SOC_VARIANCE_PER_H = 0.05
SOC_VARIANCE_PER_PCT = 0.005
SHRINK_VARIANCE_PER_PCT = 1e-7
RESISTANCE_VARIANCE_PER_PCT = 2e-4
# The offset wanders by its whole sigma in this time.
OFFSET_DRIFT_H = 200
# Of the SoC when full is confirmed, in points squared.
FULL_VARIANCE = 0.5
# Beyond this many sigmas a block counts for less, lest it teach a wrong offset or capacity.
WILD_SIGMAS = 3
# 32-bit rounding must not cancel a variance to nothing.
LEAST_VARIANCE = 1e-12

# ---- The special case of a start under an unknown load (`opening`). Fitted.
# How long the voltage is watched, and the load that is usual, for each chemistry.
LITHIUM_OPENING_S = 180
LITHIUM_USUAL_C = 0.7
LEAD_ACID_OPENING_S = 900
LEAD_ACID_USUAL_C = 0.1
# The load that may still be hidden shrinks by this many factors of e, to this share of the usual.
HIDDEN_LOAD_FOLDS = 5
HIDDEN_LOAD_SHARE = 0.05
# A load's mean over its standard deviation: 1 for on and off, less where some charge comes back.
LOAD_PER_SWING = 0.7
# A load found at the start has run for an unknown time: how far the slow states are taken to be.
SLOW_SHARE = 0.5
SURFACE_SHARE = 0.35
# The share of the quick drop that a fitted line takes for a fall.
QUICK_SHARE = 0.125
# A trend counts once it is this many times the scatter about it, which is at least this.
TREND_SIGMAS = 3
LEAST_SCATTER_V2 = 1e-9
# One sigma of the past load: a share of the measured one, or of the inferred one. A rise may be
# a charge or the recovery from a load, so it counts several times over.
MEASURED_LOAD_ERROR = 0.4
INFERRED_LOAD_ERROR = 0.5
RISE_FACTOR = 3
# This far above its full OCV lead-acid is on charge, and says only that it is not nearly empty.
ON_CHARGE_V = 0.03
ON_CHARGE_PCT = 80.0
ON_CHARGE_SIGMA_PCT = 20.0
# A belief further than this many standard deviations from what the voltage says is dropped.
GATE_SIGMAS = 2.5
# The most that an unseen charge can explain, since chargers are gentler than loads.
UNSEEN_CHARGE_SIGMA_PCT = 11.0
# The time constant of raising the SoC, and the time until a load is believed, as shares of the
# whole opening.
RAISE_SHARE = 0.045
LOAD_BELIEVED_SHARE = 1 / 6
