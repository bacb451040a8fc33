"""Run by MicroPython: what `adaptive` and `coulomb` cost at 1 Hz. Prints one JSON object."""

import gc
import json
import time

from leadline.estimators import make_estimator
from leadline.profiles import make_profile
from leadline.sample import Sample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.estimators.base import Estimator

ROUNDS = 101
# One whole cycle of `adaptive`: nine counts and a correction.
STEPS = 495
# Volts and amps of a discharge, a charge and a float. Each takes its own path through the filter.
PHASES = ((12.3, -5.0), (13.2, 10.0), (13.65, 0.1))
PROFILE = make_profile("agm")


def started(method: str, voltage_v: float, current_a: float) -> "tuple[Estimator, Sample]":
    estimator = make_estimator(PROFILE, {"method": method, "charge_efficiency": None})
    sample = Sample(1000, voltage_v, current_a, 20.0)
    run(estimator, sample)
    return estimator, sample


def run(estimator: "Estimator", sample: Sample) -> None:
    for _ in range(STEPS):
        estimator.update(sample)


def live_bytes() -> int:
    gc.collect()
    return gc.mem_alloc()


def cost(estimator: "Estimator", sample: Sample) -> tuple[float, float]:
    """Microseconds and bytes allocated, for each step."""
    before_bytes, before_us = live_bytes(), time.ticks_us()
    run(estimator, sample)
    taken_us = time.ticks_diff(time.ticks_us(), before_us)
    return taken_us / STEPS, (gc.mem_alloc() - before_bytes) / STEPS


def typical_costs(voltage_v: float, current_a: float) -> list[tuple[float, float]]:
    """Rounds are short and alternate, so that other processes disturb few, and both alike."""
    pair = [started(method, voltage_v, current_a) for method in ("adaptive", "coulomb")]
    rounds = [[cost(*subject) for subject in pair] for _ in range(ROUNDS)]
    return [
        (sorted(us for us, _ in costs)[ROUNDS // 2], sum(size for _, size in costs) / ROUNDS)
        for costs in zip(*rounds)
    ]


print(json.dumps({"costs": [typical_costs(*phase) for phase in PHASES]}))
