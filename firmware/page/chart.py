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
    from firmware.hub import Hub

_FOLDER = "chart"
CHART_FILES = ("chart/chart.old", "chart/chart.bin")
_VERSION = 1
_RECORD = "<BBHIIHBBff"
# 340 records, which fill two of the flash's blocks.
_FILE_BYTES = 8160
_NO_SOC, _NO_BAND = 0xFFFF, 0xFF


async def add_record(hub: "Hub", sums: list[float]) -> None:
    """`sums` is the count of the readings, their volts and their watts. It starts afresh."""
    await asyncio.sleep_ms(0)
    state, count = hub.snapshot(), sums[0]
    record = struct.pack(
        _RECORD,
        _VERSION,
        state["charge_connected"] | state["load_connected"] << 1,
        state["boot"] & 0xFFFF,
        state["uptime_s"],
        state["time_s"] or 0,
        _whole(state["soc_pct"], 100, _NO_SOC),
        _whole(state["soc_low_pct"], 1, _NO_BAND),
        _whole(state["soc_high_pct"], 1, _NO_BAND),
        *[total / count if count else float("nan") for total in sums[1:]],
    )
    sums[:] = [0, 0, 0]
    await asyncio.sleep_ms(0)
    try:
        _append(record)
    except OSError:
        pass  # the state's own save reports a flash that cannot be written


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
