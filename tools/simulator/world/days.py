"""What the sun, the mains, the loads and the air do, as functions of seconds since midnight."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .dice import Dice

    Course = Callable[[float], float]

DAY_S = 86_400


def wander(dice: "Dice", period_s: float, low: float, high: float) -> "Course":
    """Glides from one random level to the next."""
    levels = [dice.uniform(low, high) for _ in range(397)]

    def level(time_s: float) -> float:
        whole, part = divmod(time_s / period_s, 1)
        before = levels[int(whole) % 397]
        return before + (levels[int(whole + 1) % 397] - before) * part

    return level


def sun(dice: "Dice", peak_a: float, daylight_h: float, least_clear: float) -> "Course":
    """A panel's current. `least_clear` is the share that the dullest weather lets through."""
    weather = wander(dice, DAY_S, least_clear, 1)
    clouds = wander(dice, 420, (1 + least_clear) / 2 - 0.15, 1)

    def panel_a(time_s: float) -> float:
        from_noon = (time_s % DAY_S / 3600 - 12) / daylight_h
        if abs(from_noon) >= 0.5:
            return 0.0
        return peak_a * math.cos(math.pi * from_noon) * weather(time_s) * clouds(time_s)

    return panel_a


def seasons(summer: "Course", winter: "Course") -> "Course":
    """Glides from one to the other and back in a year, starting in spring."""

    def blended(time_s: float) -> float:
        share = (1 + math.sin(2 * math.pi * time_s / (365 * DAY_S))) / 2
        return share * summer(time_s) + (1 - share) * winter(time_s)

    return blended


def mains(
    dice: "Dice", supply_a: float, every_h: float, lasting_h: tuple[float, float]
) -> "Course":
    """A mains charger's current, with one outage in each `every_h`."""
    outages = []
    for _ in range(53):
        length_h = dice.uniform(*lasting_h)
        start_h = dice.uniform(0.45, 0.55) * every_h
        outages.append((start_h, start_h + length_h))

    def charger_a(time_s: float) -> float:
        whole, hour = divmod(time_s / 3600, every_h)
        start_h, end_h = outages[int(whole) % 53]
        return 0.0 if start_h <= hour < end_h else supply_a

    return charger_a


def engine(dice: "Dice", alternator_a: float, daily_h: float) -> "Course":
    """An alternator's current: a run on most days, and a long one each week."""
    runs = []
    for day in range(63):
        length_h = daily_h * dice.uniform(0.5, 1.5) if dice.chance(0.85) else 0
        start_h = dice.uniform(7, 14)
        runs.append((start_h, start_h + (length_h if day % 7 < 6 else dice.uniform(5, 9))))
    return _daily(alternator_a, [[run] for run in runs])


def appliances(dice: "Dice", power_w: float, daily_h: float) -> "Course":
    """A kettle, a pump or a tool on an inverter, three times a day."""
    uses = []
    for _ in range(61):
        starts_h = [dice.uniform(hour, hour + 2) for hour in (6, 12, 18)]
        uses.append([(hour, hour + daily_h / 3 * dice.uniform(0.5, 1.5)) for hour in starts_h])
    return _daily(power_w, uses)


def _daily(level: float, spans_h: "list[list[tuple[float, float]]]") -> "Course":
    """`level` within each day's own spans, and nothing between them."""

    def course(time_s: float) -> float:
        day, hour = divmod(time_s / 3600, 24)
        for start_h, end_h in spans_h[int(day) % len(spans_h)]:
            if start_h <= hour < end_h:
                return level
        return 0.0

    return course


def household(dice: "Dice", mean_a: float) -> "Course":
    """Something always on, a fridge, and lights in the evening."""
    habit = wander(dice, 3 * 3600, 0.8, 1.2)

    def load_a(time_s: float) -> float:
        fridge = 1.2 if time_s % 2700 < 900 else 0
        lights = 1.2 if 18 * 3600 <= time_s % DAY_S < 23 * 3600 else 0
        return mean_a * (0.35 + fridge + lights * habit(time_s))

    return load_a


def bursts(idle_a: float, burst_a: float, every_s: float, lasting_s: float) -> "Course":
    """Equipment with a radio."""
    return lambda time_s: burst_a if time_s % every_s < lasting_s else idle_a


def air(mean_c: float, swing_c: float) -> "Course":
    """The battery's temperature, warmest in mid-afternoon."""
    return lambda time_s: mean_c + swing_c * math.cos((time_s / DAY_S - 0.65) * 2 * math.pi)


def spells(dice: "Dice", coldest_c: float, warmest_c: float, swing_c: float) -> "Course":
    """Air whose daily mean moves between cold and mild spells of a few days."""
    mean_c, daily_c = wander(dice, 3 * DAY_S, coldest_c, warmest_c), air(0, swing_c)
    return lambda time_s: mean_c(time_s) + daily_c(time_s)
