"""A lead-acid battery's temperature: it lags the air, and its own losses warm it."""

import math

# About 25 g of battery for each watt-hour, at 0.9 J/g/K.
_J_PER_K_WH = 22.0
# A 12 V 100 Ah block sheds some 2 W/K from 0.3 m² in still air. Smaller ones cool sooner.
_COOLING_S_AT_100_AH = 13_000
_BOILING_C = 105


class Casing:
    def __init__(self, label_ah: float, cells: int, celsius: float) -> None:
        self.celsius = celsius
        self._cooling_s = _COOLING_S_AT_100_AH * math.pow(label_ah / 100, 1 / 3)
        self._k_per_w = self._cooling_s / (_J_PER_K_WH * 2 * cells * label_ah)

    def follow(self, seconds: float, air_c: float, heat_w: float) -> float:
        settled_c = air_c + heat_w * self._k_per_w
        rise_c = (settled_c - self.celsius) * seconds / (seconds + self._cooling_s)
        self.celsius = min(_BOILING_C, self.celsius + rise_c)
        return self.celsius
