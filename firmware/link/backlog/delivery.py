"""Sends the backlog with its true times, and deletes each file once the broker has all of it."""

import asyncio
import json

from firmware.hub import MESSAGE_VERSION
from firmware.link.backlog.holding import EVENT_FILES, READING_FILES, READING_KEYS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Message
    from firmware.link.session import Session

_BATCH = 8
_LONGEST_LINE = 1024
# Leaves the processor to the rest of the node between batches.
_PAUSE_MS = 20
# Events wait this long for a time server, and then go without a time. Readings wait for ever.
_CLOCK_WAIT_S = 600
# A record's own time stands unless the clock has since been moved by more than this.
_CLOCK_JUMP_S = 60


async def deliver(session: "Session") -> None:
    link = session.link
    clock = link.hub.clock
    dated = clock.now_s() is not None
    expected = link.config["wifi"]["time_server"] and clock.uptime_s < _CLOCK_WAIT_S
    if not dated and expected:
        return
    started_s = await _start_times()
    if now_s := clock.now_s():
        started_s[clock.boot] = (0, now_s - clock.uptime_s)
    for name in EVENT_FILES + (READING_FILES if dated else ()):
        while True:
            records, end = _read(name, link.backlog.delivered_bytes(name))
            if end is None:
                break
            for record in records:
                _date(record, started_s)
            await _send(session, records, name)
            link.backlog.note_delivered(name, end)
            await asyncio.sleep_ms(_PAUSE_MS)
        link.backlog.remove(name)


async def _send(session: "Session", records: "list[Message]", name: str) -> None:
    dialect = session.link.dialect
    if name in EVENT_FILES:
        for event in records:
            await session.send_event(event)
        await dialect.send_waiting_events(session)
    elif records:
        await dialect.send_held_readings(session, records)


async def _start_times() -> dict[int, tuple[int, int]]:
    """For each boot with a dated record: the last such record's uptime, and when it began."""
    started_s: dict[int, tuple[int, int]] = {}
    for name in EVENT_FILES + READING_FILES:
        end: int | None = 0
        while end is not None:
            records, end = _read(name, end)
            for record in records:
                boot, uptime_s = record["boot"], record["uptime_s"]
                if record["time_s"] and uptime_s >= started_s.get(boot, (0, 0))[0]:
                    started_s[boot] = (uptime_s, record["time_s"] - uptime_s)
            await asyncio.sleep_ms(_PAUSE_MS)
    return started_s


def _date(record: "Message", started_s: dict[int, tuple[int, int]]) -> None:
    if record["boot"] in started_s:
        time_s = started_s[record["boot"]][1] + record["uptime_s"]
        if abs(time_s - (record["time_s"] or 0)) > _CLOCK_JUMP_S:
            record["time_s"] = time_s


def _read(name: str, offset: int) -> "tuple[list[Message], int | None]":
    """The sound records among the next few lines, and where they end: None at the file's end."""
    try:
        with open(name, "rb") as file:
            file.seek(offset)
            lines = [file.readline(_LONGEST_LINE) for _ in range(_BATCH)]
    except OSError:
        return [], None
    records = [record for record in [_parse(line, name) for line in lines] if record]
    return records, offset + sum(map(len, lines)) if lines[0] else None


def _parse(line: bytes, name: str) -> "Message | None":
    """None for a damaged line, or one of another version."""
    try:
        record = json.loads(line.decode())
        if name in READING_FILES:
            keys = READING_KEYS.split()
            record = dict(zip(keys, record)) if len(record) == len(keys) else {}
        elif not (record["kind"] and record["reason"]):
            return None
        moment = (record["boot"], record["uptime_s"], record["time_s"] or 0)
        sound = record["version"] == MESSAGE_VERSION and all(type(n) is int for n in moment)
    except (ValueError, KeyError, TypeError, RuntimeError):
        return None
    return record if sound else None
