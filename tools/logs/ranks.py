"""How well a column's name fits each role. 0 rules it out."""

from collections.abc import Callable

from .names import Meaning

OWN = {"battery", "total"}
_BRANCHES = {"charge", "load", "solar"}


def side(meaning: Meaning) -> set[str]:
    """The branches that a name mentions. "Charge/discharge current" is in neither."""
    return set() if {"charge", "load"} <= meaning.tags else set(meaning.tags & _BRANCHES)


def _own_rank(meaning: Meaning) -> int:
    return 4 if "total" in meaning.tags else 3 if "battery" in meaning.tags else 2


def voltage_rank(meaning: Meaning) -> int:
    if "cell" in meaning.tags:
        return 0 if meaning.number is not None else 1 + 3 * ("total" in meaning.tags)
    if meaning.tags & {"solar", "shunt"} and not meaning.tags & OWN:
        return 0
    return 1 if side(meaning) - {"solar"} and not meaning.tags & OWN else _own_rank(meaning)


def net_rank(meaning: Meaning) -> int:
    branches = side(meaning) - ({"solar"} if meaning.tags & OWN else set())
    return 0 if branches else _own_rank(meaning)


def only(branch: str) -> Callable[[Meaning], int]:
    return lambda meaning: _own_rank(meaning) if side(meaning) == {branch} else 0


def solar_rank(meaning: Meaning) -> int:
    return int("solar" in meaning.tags and "load" not in meaning.tags)


def battery_power_rank(meaning: Meaning) -> int:
    """A bare "Power" is as often the load's, behind a converter."""
    return int(bool(meaning.tags & OWN) and not side(meaning) and meaning.unit is not None)


def temperature_rank(meaning: Meaning) -> int:
    if meaning.tags & _BRANCHES and not meaning.tags & OWN:
        return 0
    if meaning.tags & {"battery", "cell"}:
        return 4
    return 1 if "ambient" in meaning.tags else 3 if "total" in meaning.tags else 2


def reference_rank(meaning: Meaning) -> int:
    """A logger's own SoC is an estimate like ours."""
    return int("reference" in meaning.tags and "cell" not in meaning.tags)
