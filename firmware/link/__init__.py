"""The side task that keeps the node on its broker. docs/mqtt.md describes what it sends.

Only this package's own modules stay in memory, so they hold only what runs every few seconds.
Those under `transient` are borrowed for a job.
"""

import network

from firmware.link.session import Session
from leadline.modules import load, unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config


class Link:
    """What outlasts a connection."""

    def __init__(self, config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
        self.config = config
        self.hub = hub
        self.beat = beat
        self.events = hub.events("link")
        # Room for all that a start with several faults raises before the first connection.
        self.events.size = 24
        self.wlan = network.WLAN(network.STA_IF)
        # Attempts since the last lasting connection, and the reasons already reported for them.
        self.failures = 0
        self.reported: list[str] = []
        # Uptimes.
        self.online_s = self.clock_due_s = self.reading_due_s = self.spent_s = 0
        # The host and port for the next attempt, where a broker has named another.
        self.redirect: tuple[str, int] | None = None
        # How far each backlog file has been delivered, and each blocking call still under way.
        self.delivered: dict[str, int] = {}
        self.calls: dict[str, list[Any]] = {}
        self.borrowed = False

    def borrow(self, name: str) -> "Any":
        self.borrowed = True
        return load("firmware.link." + name)

    def give_back(self) -> None:
        """A job that is still running keeps its own code until it ends."""
        if self.borrowed:
            self.borrowed = False
            unload("firmware.link.transient")


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    link = Link(config, hub, beat)
    blynk = config["mqtt"]["dialect"] == "blynk"
    kind = load("firmware.link.blynk.session").BlynkSession if blynk else Session
    error = None
    try:
        while True:
            session = kind(link)
            await link.borrow("connecting.retries").run(session, error)
            error = await session.run()
    finally:
        hub.link = "no-broker"
        link.give_back()
