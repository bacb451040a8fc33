"""The SSD1306 screen, 128 x 64: eight rows of eight pixels."""

from ssd1306 import SSD1306_I2C

from firmware.displays import font, wording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from machine import I2C

_WIDTH = 128
_CHARACTERS = _WIDTH // 6
_SIDE_X = 74
# A still screen is brought up to date and sent this often, so that a lost one is noticed.
_TURNS_PER_FRAME = 10
_LINKS = {"off": "", "no-wifi": "NO WI-FI", "no-broker": "NO BROKER", "online": "ONLINE"}


class Screen:
    def __init__(self, i2c: "I2C", settings: "dict[str, Any]") -> None:
        self.panel = SSD1306_I2C(_WIDTH, 64, i2c, settings["address"] or 0x3C)
        # Full brightness burns a fixed layout in within months.
        self.panel.contrast(96)
        self._shown: dict[int, str] = {}
        self._readings: dict[str, float | None] = {}
        self._changed = False

    async def show(self, state: "dict[str, Any]", turn: int) -> None:
        low_pct, high_pct = state["soc_low_pct"], state["soc_high_pct"]
        band = "" if low_pct is None or high_pct is None else f"~{(high_pct - low_pct) / 2:.0f}%"
        self._write(wording.soc(state), 0, 0, _SIDE_X, 3)
        self._write(band, 0, _SIDE_X, _WIDTH)
        self._write(wording.time_to_go(state), 1, _SIDE_X, _WIDTH)
        self._write(_LINKS[state["link"]], 2, _SIDE_X, _WIDTH)
        if self._has_moved(state, "voltage_v", 0.04, turn):
            self._write(wording.volts(state), 3, 0, 68, 2)
        if self._has_moved(state, "current_a", 0.15, turn):
            self._write(wording.amps(state), 3, 68, _WIDTH, 2)
        self._write(wording.relay(state, "charge", "CHG  ", _CHARACTERS), 5, 0, _WIDTH)
        self._write(wording.relay(state, "load", "LOAD ", _CHARACTERS), 6, 0, _WIDTH)
        alarm = wording.alarm(state, turn, _CHARACTERS)
        self._write(alarm or _footer(state, turn), 7, 0, _WIDTH, inverse=bool(alarm))
        if self._changed or turn % _TURNS_PER_FRAME == 0:
            self.panel.show()
            self._changed = False

    def _has_moved(self, state: "dict[str, Any]", key: str, noise: float, turn: int) -> bool:
        """Keeps the last digit from flickering with the sensor's noise."""
        value, before = state[key], self._readings.get(key)
        if turn % _TURNS_PER_FRAME and value and before and abs(value - before) < noise:
            return False
        self._readings[key] = value
        return True

    def _write(
        self, text: str, row: int, left: int, right: int, scale: int = 1, inverse: bool = False
    ) -> None:
        start = row * _WIDTH + left
        if self._shown.get(start) == text:
            return
        self._shown[start] = text
        self._changed = True
        width = right - left
        strips = [font.columns(text)] if scale == 1 else font.scaled(text, scale)
        for strip in strips:
            line = (bytes(strip) + bytes(width))[:width]
            if inverse:
                line = bytes([0xFF ^ bits for bits in b"\0" + line[:-1]])
            self.panel.buffer[start : start + width] = line
            start += _WIDTH


def _footer(state: "dict[str, Any]", turn: int) -> str:
    if state["test_state"] == "running":
        return "CAPACITY TEST"
    if state.get("balancing") and turn % 2:
        return f"BALANCING {state['balancing']}"
    cells_v = [state.get(f"cell{n}_v") for n in range(1, 5)] if "cell1_v" in state else ()
    if cells_v:
        return " ".join([f"{cell_v:.2f}" for cell_v in cells_v if cell_v is not None])
    parts = []
    if state["health_pct"] is not None:
        parts.append(f"HEALTH {state['health_pct']:.0f}%")
    if state["temperature_c"] is not None:
        parts.append(f"{state['temperature_c']:.0f}C")
    return "  ".join(parts)
