"""The chart's history: a record every five minutes, in two files that the page reads as they are.

When the newer file is full it replaces the older, so they hold from 28 to 57 hours. A record has
its version, the relays, the boot, the uptime, the Unix time or 0, the SoC in hundredths and its
band, and the mean volts and watts.
"""

import asyncio
import os
import struct

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.page.visits import Visits

_FOLDER = "chart"
CHART_FILES = ("chart/chart.old", "chart/chart.bin")
_RECORD_S = 300
# A sleeping node pays for each reading with time awake.
_READING_S, _SLEEPY_READING_S = 20, 100
_VERSION = 1
_RECORD = "<BBHIIHBBff"
# 340 records, which fill two of the flash's blocks.
_FILE_BYTES = 8160
_NO_SOC, _NO_BAND = 0xFFFF, 0xFF


async def tend_chart(visits: "Visits") -> None:
    """Take a reading, and write a record if one is due."""
    hub, sums = visits.hub, visits.sums
    state, now_s = hub.snapshot(), hub.clock.uptime_s
    if state["power_w"] is not None:
        sums[0] += 1
        sums[1] += state["voltage_v"]
        sums[2] += state["power_w"]
    if now_s >= visits.recorded_s + _RECORD_S:
        visits.recorded_s, visits.sums = now_s, [0, 0, 0]
        record = _packed(state, sums)
        await asyncio.sleep_ms(0)
        try:
            _append(record)
        except OSError:
            pass  # the state's own save reports a flash that cannot be written
    reading_s = _SLEEPY_READING_S if hub.sleep_s else _READING_S
    visits.due_s = min(now_s + reading_s, visits.recorded_s + _RECORD_S)


def _packed(state: "dict[str, Any]", sums: list[float]) -> bytes:
    return struct.pack(
        _RECORD,
        _VERSION,
        state["charge_connected"] | state["load_connected"] << 1,
        state["boot"] & 0xFFFF,
        state["uptime_s"],
        state["time_s"] or 0,
        _whole(state["soc_pct"], 100, _NO_SOC),
        _whole(state["soc_low_pct"], 1, _NO_BAND),
        _whole(state["soc_high_pct"], 1, _NO_BAND),
        *[total / sums[0] if sums[0] else float("nan") for total in sums[1:]],
    )


def _whole(percent: float | None, scale: int, unknown: int) -> int:
    return unknown if percent is None else round(scale * min(max(percent, 0), 100))


def _append(record: bytes) -> None:
    older, newer = CHART_FILES
    try:
        size = os.stat(newer)[6]
    except OSError:
        size = 0
        try:
            os.mkdir(_FOLDER)
        except OSError:
            pass  # it is there already
    if size % len(record):
        # Every record after a torn one would be misread.
        os.remove(newer)
    elif size >= _FILE_BYTES:
        os.rename(newer, older)
    with open(newer, "ab") as file:
        file.write(record)
