"""The side task that logs readings as CSV, to a microSD card or to flash.

Rows wait in memory and get their times as they are written, so a clock that is set soon after
the start dates them all. A file's times are either Unix time or uptime, never both.
"""

import asyncio

from firmware.storage.log_folder import LogFolder
from leadline.flash_room import LARGEST_FLASH_LOG_KB, SPARE_BESIDE_LOG_KB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.hub import Hub
    from firmware.storage.card import Card
    from firmware.timekeeping.clock import Clock
    from leadline.config import Config

    State = dict[str, Any]

_TITLE = "# leadline log 1\n"
# Means over the interval, so that a load's bursts count in a replay as they did on the node.
_AVERAGED = ("voltage_v", "current_a")
_LATEST = ("temperature_c", "soc_pct", "soc_low_pct", "soc_high_pct")
_RELAYS = ("charge_connected", "load_connected")
# Each write to flash erases a block, however little it adds.
_BATCH_ROWS = 30
_BATCH_S = 300
# Time for the network to set the clock, yet a failure shows before the task counts as healthy.
_FIRST_BATCH_S = 45
# A clock that moves less than this is followed a second a batch, within one file.
_JUMP_S = 60


class Writer:
    def __init__(self, config: "Config", clock: "Clock", interval_s: int) -> None:
        settings = config["log"]
        self._clock = clock
        self._interval_s = interval_s
        cells = [f"cell{n + 1}_v" for n in range(len(config["taps"]["pins"] or ()))]
        self._keys = _LATEST + _RELAYS + tuple(cells) + ("boot",)
        # Each waiting row's uptime, and its other cells.
        self.rows: list[tuple[int, str]] = []
        # What is added to uptime in the open file: 0 with no date, None with no file.
        self._shift_s: int | None = None
        self.card: Card | None = None
        if settings["target"] == "sd":
            from firmware.storage import card

            self.card = card.Card(settings)
            path = card.MOUNT_POINT + "/leadline"
            self.folder = LogFolder(path, settings["size_kb"] or 1_000_000, 0)
            self.card.mount()
        else:
            size_kb = min(settings["size_kb"] or LARGEST_FLASH_LOG_KB, LARGEST_FLASH_LOG_KB)
            self.folder = LogFolder("log", size_kb, SPARE_BESIDE_LOG_KB)

    def add(self, state: "State", means: "list[float | None]") -> None:
        cells = [_cell(value) for value in means + [state.get(key) for key in self._keys]]
        self.rows.append((state["uptime_s"], ",".join(cells)))

    def flush(self) -> None:
        if not self.rows:
            return
        try:
            self._write()
        except OSError:
            if not self.card:
                raise
            # The card may have been out, or changed, since the last batch.
            self._shift_s = None
            self.card.mount()
            self._write()
        self.rows.clear()

    def _write(self) -> None:
        now_s, last_shift_s = self._clock.now_s(), self._shift_s
        shift_s = 0 if now_s is None else now_s - self._clock.uptime_s
        names = ("time_s" if shift_s else "uptime_s",) + _AVERAGED + self._keys
        header = (_TITLE + ",".join(names) + "\n").encode()
        if last_shift_s is None:
            new_file = not self._follows_on(header, self.rows[0][0] + shift_s, bool(shift_s))
        else:
            error_s = shift_s - last_shift_s
            new_file = abs(error_s) >= _JUMP_S
            if not new_file:
                shift_s = last_shift_s + (error_s > 1) - (error_s < -1)
        text = "".join([f"{uptime_s + shift_s},{cells}\n" for uptime_s, cells in self.rows])
        self.folder.add_rows(header, text.encode(), new_file)
        self._shift_s = shift_s

    def _follows_on(self, header: bytes, time_s: int, dated: bool) -> bool:
        """Whether the newest file can take a row of this time, and still be read in order."""
        last_s = self.folder.last_time_s(header)
        if last_s is None:
            return False
        # A reader takes a long step back in uptime for the restart that it is.
        return time_s > last_s or (not dated and last_s - time_s > _BATCH_ROWS * self._interval_s)


def _cell(value: float | None) -> str:
    if isinstance(value, float):
        return f"{value:.3f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)


async def run(config: "Config", hub: "Hub", beat: "Callable[[], None]") -> None:
    settings = config["log"]
    interval_s = settings["interval_s"] or (1 if settings["target"] == "sd" else 60)
    writer = Writer(config, hub.clock, interval_s)
    hub.on_stop["log"] = writer.flush
    try:
        await _record(writer, hub, beat, interval_s)
    finally:
        del hub.on_stop["log"]
        if writer.card:
            writer.card.unmount()


async def _record(writer: Writer, hub: "Hub", beat: "Callable[[], None]", interval_s: int) -> None:
    state: State | None = None
    row_s = hub.clock.uptime_s
    flush_s = row_s + _FIRST_BATCH_S
    sums, counts = [0.0, 0.0], [0, 0]
    while True:
        await asyncio.sleep_ms(500)
        last, state = state, hub.snapshot()
        if state is last:
            continue
        beat()
        for n, key in enumerate(_AVERAGED):
            if state[key] is not None:
                sums[n] += state[key]
                counts[n] += 1
        now_s = state["uptime_s"]
        if now_s >= row_s:
            writer.add(state, [sums[n] / counts[n] if counts[n] else None for n in (0, 1)])
            sums, counts = [0.0, 0.0], [0, 0]
            row_s = now_s + interval_s
        # The end of a discharge is when someone takes the card out.
        moved = last and any(last[key] != state[key] for key in _RELAYS)
        if now_s >= flush_s or len(writer.rows) >= _BATCH_ROWS or moved:
            writer.folder.look_ahead()
            await asyncio.sleep_ms(0)
            writer.flush()
            flush_s = now_s + _BATCH_S
