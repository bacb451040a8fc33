"""The voltage-model filter: `adaptive` for lithium, and for any battery with no current reading."""

from leadline.estimators.model.estimator import ModelEstimator

# Lead-acid needs all this only while its current sensor is out.
TRANSIENT = True

create = ModelEstimator
