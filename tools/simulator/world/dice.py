"""Seeded random numbers that are the same on both interpreters."""

import math

_MODULUS = 2**31 - 1


class Dice:
    """The Lehmer generator."""

    def __init__(self, seed: int) -> None:
        self._state = 1 + pow(abs(seed) + 12_345, 5, _MODULUS - 1)

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        self._state = self._state * 48_271 % _MODULUS
        return low + (high - low) * self._state / _MODULUS

    def spread(self, width: float) -> float:
        return self.uniform(-width, width)

    def scaled(self, low: float, high: float) -> float:
        """As likely in any doubling as in any other."""
        return low * math.exp(self.uniform(0, math.log(high / low)))

    def chance(self, share: float) -> bool:
        return self.uniform() < share

    def gauss(self, sigma: float) -> float:
        radius = math.sqrt(-2 * math.log(self.uniform()))
        return sigma * radius * math.cos(2 * math.pi * self.uniform())

    def fork(self) -> "Dice":
        """An independent stream, so that one part's use of it does not move another's."""
        return Dice(int(self.uniform(0, 1e9)))
