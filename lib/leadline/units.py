"""Units and reference conditions that the battery models share."""

# The charge of one point of one amp-hour.
AS_PER_PCT_AH = 36
MAS_PER_PCT_AH = 1000 * AS_PER_PCT_AH

ZERO_CELSIUS_K = 273.15
# The temperature of a profile's figures, and the range over which a model is carried from it.
REFERENCE_C = 25
COLDEST_C = -30
HOTTEST_C = 60
