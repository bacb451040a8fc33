"""A node's events in the history file."""

import json
from sqlite3 import Connection

from .database import NODE_ID
from .messages import Fields

MOST_KEPT = 10_000
_IDENTITY = ("boot", "uptime_s", "kind", "reason", "relay", "connected", "active")
# A wiped node counts its starts from 1 again, so its events match old ones in all but time.
_SAME_TIME_S = 120


def store(connection: Connection, node: str, event: Fields, time_s: int, dated: bool) -> None:
    """Keeps an event once, however often it comes. A repeat may bring its true time."""
    values = {
        "node": node,
        "time_s": time_s,
        "dated": dated,
        "counted": "boot" in event and "uptime_s" in event,
        "identity": json.dumps([event.get(key) for key in _IDENTITY]),
        "fields": json.dumps(event),
    }
    known = connection.execute(
        f"""SELECT id FROM events INDEXED BY events_by_identity
        WHERE node = {NODE_ID} AND identity = :identity AND CASE WHEN :counted
            THEN NOT (dated AND :dated) OR abs(time_s - :time_s) <= {_SAME_TIME_S}
            ELSE time_s = :time_s END""",
        values,
    ).fetchone()
    if known is None:
        connection.execute(
            f"INSERT INTO events VALUES (NULL, {NODE_ID}, :time_s, :dated, :identity, :fields)",
            values,
        )
    elif dated:
        connection.execute("UPDATE events SET time_s = ?, dated = 1 WHERE id = ?", (time_s, *known))


def latest(connection: Connection, node: str, count: int) -> list[Fields]:
    rows = connection.execute(
        f"""SELECT time_s, dated, fields FROM events WHERE node = {NODE_ID}
        ORDER BY time_s DESC, id DESC LIMIT :count""",
        {"node": node, "count": count},
    )
    return [
        json.loads(fields) | {"time_s": time_s, "dated": bool(dated)}
        for time_s, dated, fields in rows
    ]


def last_id(connection: Connection) -> int:
    return int(connection.execute("SELECT coalesce(max(id), 0) FROM events").fetchone()[0])


def after(connection: Connection, last: int) -> list[tuple[int, str, Fields, int]]:
    """The id, node, fields and time of each event that has been stored since the one given."""
    rows = connection.execute(
        """SELECT events.id, name, fields, events.time_s FROM events JOIN nodes ON nodes.id = node
        WHERE events.id > ? ORDER BY events.id""",
        (last,),
    )
    return [(number, node, json.loads(fields), time_s) for number, node, fields, time_s in rows]


def trim(connection: Connection, node: str) -> None:
    connection.execute(
        f"""DELETE FROM events WHERE id IN (
            SELECT id FROM events WHERE node = {NODE_ID}
            ORDER BY time_s DESC, id DESC LIMIT -1 OFFSET :kept)""",
        {"node": node, "kept": MOST_KEPT},
    )
