"""Gives Blynk the backlog's readings with their own times, one datastream to a message."""

import asyncio

from firmware.link.encoding import encode

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message
    from firmware.link.session import Session

# With these four, a full backlog stays under Blynk's 10,000 dated values a day.
_DATASTREAMS = ("voltage_v", "current_a", "soc_pct", "temperature_c")
# Blynk refuses what is older than a month.
_OLDEST_S = 28 * 86_400
# It takes 50 messages a second.
_PAUSE_MS = 50


async def send_dated(session: "Session", readings: "list[Message]") -> None:
    """A reading that could not be dated is left out: Blynk would show it as now."""
    oldest_s = (session.link.hub.clock.now_s() or 0) - _OLDEST_S
    for key in _DATASTREAMS:
        points = [
            [reading["time_s"] * 1000, reading[key]]
            for reading in readings
            if reading["time_s"] and reading["time_s"] > oldest_s and reading[key] is not None
        ]
        if points:
            await session.connection.deliver(f"ds/{key}/timestamped_batch", encode(points))
            await asyncio.sleep_ms(_PAUSE_MS)
