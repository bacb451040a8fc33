"""Simulated batteries at work, as a logger with ordinary sensors would see them."""

import math
import random
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from tools.simulator.world.dice import Dice
from tools.simulator.world.lead_acid import LeadAcid
from tools.simulator.world.lifepo4 import LiFePO4
from tools.simulator.world.lithium import LithiumPack


class Reading(NamedTuple):
    n: int
    s: int
    at: datetime
    v: float
    # Into the battery: the charger's less the load's.
    a: float
    charger_a: float
    load_a: float
    c: float
    soc: float
    # Since the start.
    in_ah: float
    out_ah: float
    cells_v: list[float]


class Run(NamedTuple):
    battery: str
    label_ah: float
    cells: int
    duty: str
    readings: list[Reading]


# The counts of cells and the labels that each type comes in.
_SIZES: dict[str, tuple[tuple[int, ...], tuple[float, ...]]] = {
    "agm": ((6, 6, 6, 12, 24), (7, 17, 55, 100, 220)),
    "gel": ((6, 12), (26, 100, 200)),
    "flooded": ((6, 6, 12, 24), (85, 225, 600)),
    "lifepo4": ((4, 4, 8, 16, 1), (6, 50, 100, 280)),
    "li-ion": ((1, 1, 3, 4, 7, 13), (2.5, 3.4, 20)),
    "lipo": ((1, 3, 4, 6), (0.8, 2.2, 5)),
}
# A cell's cut-off, float and charging voltages.
_LIMITS_V = {"lifepo4": (2.75, 3.38, 3.55), "li-ion": (3.0, 4.1, 4.2), "lipo": (3.3, 4.1, 4.2)}
_LEAD_LIMITS_V = (1.75, 2.27, 2.4)

# From the hour and a rate: what the charger offers and the load takes, in C, and whether it floats.
Duty = Callable[[float, float, random.Random], tuple[float, float, bool]]


def _solar(hour: float, rate: float, dice: random.Random) -> tuple[float, float, bool]:
    sun = max(0, math.sin((hour % 24 - 6) * math.pi / 12)) * dice.choice((1, 1, 1, 0.8, 0.4))
    return 0.15 * sun, 0.008 + 0.03 * (18 < hour % 24 < 23) + 0.015 * (hour * 2 % 1 < 0.3), False


def _cycle(hour: float, rate: float, dice: random.Random) -> tuple[float, float, bool]:
    turn = hour * rate
    return rate * (1.3 < turn < 2.9), rate * (0.1 < turn < 1.2), False


def _outage(hour: float, rate: float, dice: random.Random) -> tuple[float, float, bool]:
    out = 0.3 < hour * rate < 0.75
    return 0 if out else 1.5 * rate, rate * dice.uniform(0.95, 1.05), True


# Each with its length in hours at a rate of 1C (or in all, if negative), and its first SoC.
DUTIES: dict[str, tuple[Duty, float, tuple[float, float]]] = {
    "solar": (_solar, -60, (45, 90)),
    "cycle": (_cycle, 3, (99, 100)),
    "outage": (_outage, 2, (99, 100)),
    "float": (lambda hour, rate, dice: (0.1, 0.02, True), -24, (99, 100)),
    "discharge": (lambda hour, rate, dice: (0, rate, False), 0.7, (85, 100)),
    "charge": (lambda hour, rate, dice: (rate, 0, False), 1, (10, 50)),
    "pulses": (
        lambda hour, rate, _: (0, 2 * rate * (hour * rate * 20 % 1 > 0.5), False),
        0.5,
        (70, 95),
    ),
    "glimpse": (lambda hour, rate, _: (0, rate * (hour * rate > 0.01), False), 0.04, (40, 95)),
}


def drawn_run(seed: int, batteries: tuple[str, ...], duties: tuple[str, ...]) -> Run:
    dice = random.Random(seed)
    battery, duty = dice.choice(batteries), dice.choice(duties)
    cells, label_ah = dice.choice(_SIZES[battery][0]), dice.choice(_SIZES[battery][1])
    demand, length, first_pct = DUTIES[duty]
    rate = dice.choice((0.2, 0.5, 1) if battery in _LIMITS_V else (0.05, 0.1, 0.25))
    seconds = 3600 * (length / rate if length > 0 else -length)
    step_s = next(s for s in (1, 2, 5, 10, 30, 60, 120, 300, 600) if seconds / s <= 400)
    made = label_ah * dice.uniform(0.65, 1.05), dice.uniform(*first_pct), cells
    model: Any = (
        LiFePO4(*made, Dice(seed))
        if battery == "lifepo4"
        else (LithiumPack if battery in _LIMITS_V else LeadAcid)(*made, battery, Dice(seed))
    )
    end_v, float_v, top_v = (cells * v for v in _LIMITS_V.get(battery, _LEAD_LIMITS_V))
    start = datetime(2024, dice.choice((1, 6, 7, 12)), dice.randint(13, 25))
    room_c, offset_a = dice.uniform(5, 32), dice.choice((0, 0, 5e-4, -5e-4)) * label_ah
    readings, in_ah, out_ah, cut = [], 0.0, 0.0, False
    for n in range(int(seconds / step_s)):
        offered_c, load_c, floats = demand(n * step_s / 3600, rate, dice)
        cut = (cut or model.voltage_v < end_v or model.soc_pct < 1) and offered_c <= load_c
        load_a, celsius = load_c * label_ah * (not cut), room_c + 2 * math.sin(n * step_s / 14e3)
        limit_v = float_v if floats else top_v
        model.step(step_s, offered_c * label_ah - load_a, -load_a, limit_v, celsius)
        amps = model.current_a * dice.gauss(1, 0.005)
        in_ah, out_ah = in_ah + max(0, amps) * step_s / 3600, out_ah - min(0, amps) * step_s / 3600
        volts = model.voltage_v * dice.gauss(1, 0.0003)
        readings.append(
            Reading(
                n + 1, n * step_s, start + timedelta(seconds=n * step_s), volts, amps + offset_a,
                max(0, model.current_a + load_a), load_a, celsius, model.soc_pct, in_ah, out_ah,
                [volts / cells + 0.004 * math.sin(3 * cell + 1) for cell in range(cells)],
            )
        )  # fmt: skip
    return Run(battery, label_ah, cells, duty, readings)
