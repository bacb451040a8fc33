"""What the demo adds to the dashboard: the board's screen, the truth, and trouble on request."""

import threading
from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, request

_SCREEN_WIDTH = 128

# The simulator's name for each: its button, and what to watch for.
_TROUBLES = {
    "cloud": (
        "Cloud",
        "Almost no charge comes in. If the battery runs low, the node cuts the load to save it.",
    ),
    "heavy-load": (
        "Heavy load",
        "The battery drains fast. Watch the time to go shrink and the load relay open.",
    ),
    "lost-broker": (
        "Lost broker",
        "The page goes stale, but the node works on. Press again, and it fills in the gap.",
    ),
    "power-cut": (
        "Power cut",
        "The board is dark. Press again: it remembers its charge and its relays.",
    ),
}
_BMS_TROUBLES = {
    "bms-opens": (
        "BMS opens",
        "The battery disconnects itself. In sunshine the node says so, and keeps its estimate. "
        "At night the board goes dark.",
    ),
}


def pixel_rows(pages_hex: str) -> list[str]:
    """An SSD1306's memory, in which a byte is a column of 8 pixels, as rows with "#" for lit."""
    memory = bytes.fromhex(pages_hex)
    pages = [memory[at : at + _SCREEN_WIDTH] for at in range(0, len(memory), _SCREEN_WIDTH)]
    return ["".join(".#"[bits >> y & 1] for bits in page) for page in pages for y in range(8)]


class Panel:
    """Only what a visitor would see at the bench comes this way. Readings go through the broker."""

    def __init__(self, order: Callable[[str, bool], None], speed: float, bms: bool = False) -> None:
        self.screen: dict[str, Any] = {}
        self.true_soc_pct: float | None = None
        # The address of the page that the simulated node serves, and its password.
        self.own_page: dict[str, str] | None = None
        self._order = order
        self._troubles = _TROUBLES | (_BMS_TROUBLES if bms else {})
        self._speed = speed
        self._active: set[str] = set()
        self._ordering = threading.Lock()

    def blueprint(self) -> Blueprint:
        blueprint = Blueprint("demo", __name__)
        blueprint.get("/demo")(self.describe)
        blueprint.post("/demo/trouble")(self.switch_trouble)
        return blueprint

    def describe(self) -> dict[str, Any]:
        screen = dict(self.screen)
        if "pixels" in screen:
            screen["pixels"] = pixel_rows(screen["pixels"])
        troubles = [
            {"name": name, "label": label, "hint": hint, "active": name in self._active}
            for name, (label, hint) in self._troubles.items()
        ]
        screen.update(true_soc_pct=self.true_soc_pct, own_page=self.own_page)
        return dict(screen, speed=self._speed, troubles=troubles)

    def switch_trouble(self) -> dict[str, bool]:
        match request.get_json(silent=True):
            case {"name": str(name), "active": bool(active)} if name in self._troubles:
                with self._ordering:
                    self._order(name, active)
                    self._active = self._active | {name} if active else self._active - {name}
            case _:
                abort(400, f'Send "active", and a "name" out of {", ".join(self._troubles)}.')
        return {"ok": True}
