"""The history file: its schema, and who may open it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..errors import BadInput, Failure
from .node import Node, Sleep

_APPLICATION_ID = int.from_bytes(b"LEAD")

_SCHEMA = f"""
BEGIN;
CREATE TABLE dashboard (client_id TEXT NOT NULL);
INSERT INTO dashboard VALUES ('leadline-' || lower(hex(randomblob(7))));
CREATE TABLE nodes (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    listed INTEGER NOT NULL,
    online INTEGER NOT NULL,
    state TEXT NOT NULL,
    arrived_s REAL,
    time_s INTEGER
);
-- A row is one reading (span_s = 0), or the mean of span_s seconds from time_s on.
CREATE TABLE readings (
    node INTEGER NOT NULL,
    time_s INTEGER NOT NULL,
    span_s INTEGER NOT NULL DEFAULT 0,
    voltage_v REAL, current_a REAL, temperature_c REAL,
    soc_pct REAL, soc_low_pct REAL, soc_high_pct REAL,
    charge_connected REAL, load_connected REAL,
    cell1_v REAL, cell2_v REAL, cell3_v REAL, cell4_v REAL,
    lowest_v REAL, highest_v REAL,
    PRIMARY KEY (node, time_s)
) WITHOUT ROWID;
-- dated is 0 where time_s is the dashboard's guess.
CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    node INTEGER NOT NULL,
    time_s INTEGER NOT NULL,
    dated INTEGER NOT NULL,
    identity TEXT NOT NULL,
    fields TEXT NOT NULL
);
CREATE INDEX events_by_time ON events (node, time_s);
CREATE INDEX events_by_identity ON events (node, identity);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = 1;
COMMIT;
"""
# Each takes the file to the next version. A new file goes through them all.
_UPGRADES = (
    """
    ALTER TABLE nodes ADD asleep_since_s REAL;
    ALTER TABLE nodes ADD asleep_interval_s REAL;
    ALTER TABLE readings ADD midpoint_v REAL;
    ALTER TABLE readings ADD midpoint_pct REAL;
    ALTER TABLE readings ADD interval_s INTEGER;
    """,
    """
    -- A node's totals as they last stood in each quarter of an hour since 1970, at that second.
    CREATE TABLE energy (
        node INTEGER NOT NULL,
        period INTEGER NOT NULL,
        second INTEGER NOT NULL,
        charged_wh REAL NOT NULL,
        discharged_wh REAL NOT NULL,
        capacity_wh INTEGER NOT NULL,
        PRIMARY KEY (node, period)
    ) WITHOUT ROWID;
    -- One row of JSON: what has been told, and what waits to be sent.
    CREATE TABLE alerts (state TEXT NOT NULL);
    INSERT INTO alerts VALUES ('{}');
    """,
)
SCHEMA_VERSION = 1 + len(_UPGRADES)

NODE_ID = "(SELECT id FROM nodes WHERE name = :node)"


class Database:
    """One thread writes the history, through `writer`. Any may read, through `reader()`."""

    def __init__(self, path: Path) -> None:
        # SQLite gives some bare names, such as :memory:, a meaning of their own.
        self.path = path = path.absolute()
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self.writer = sqlite3.connect(path, check_same_thread=False)
            self._check_or_create()
            self._lock = self._take_lock()
            self._upgrade()
            # Readers then never hold up the writer, and a kill loses no committed row.
            self.writer.execute("PRAGMA journal_mode = WAL")
            self.writer.execute("PRAGMA synchronous = NORMAL")
            self.client_id: str = self.writer.execute("SELECT * FROM dashboard").fetchone()[0]
        except sqlite3.Error as error:
            raise BadInput(f"{path}: {error}. Choose another file with --database") from None

    def _check_or_create(self) -> None:
        def value(query: str) -> int:
            return int(self.writer.execute(query).fetchone()[0])

        if value("SELECT count(*) FROM sqlite_master") == 0:
            self.writer.executescript(_SCHEMA)
        elif value("PRAGMA application_id") != _APPLICATION_ID:
            raise sqlite3.DatabaseError("this database belongs to another program")
        elif value("PRAGMA user_version") > SCHEMA_VERSION:
            raise sqlite3.DatabaseError("a newer Leadline wrote this database")

    def _upgrade(self) -> None:
        """A step at a time, each whole or not at all, and never under another dashboard."""
        found = self.writer.execute("PRAGMA user_version").fetchone()[0]
        for version, script in enumerate(_UPGRADES[found - 1 :], found + 1):
            self.writer.executescript(f"BEGIN; {script} PRAGMA user_version = {version}; COMMIT;")

    def _take_lock(self) -> sqlite3.Connection:
        """Two dashboards would share a client id and take turns to throw each other off the broker.

        SQLite's lock works on every system, and ends with the process.
        """
        lock = sqlite3.connect(f"{self.path}-lock", timeout=0, check_same_thread=False)
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise Failure(
                f"another dashboard is using {self.path}. Stop it, or choose another --database"
            ) from None
        return lock

    @contextmanager
    def reader(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.path)) as connection:
            yield connection

    def close(self) -> None:
        self.writer.close()
        self._lock.close()


def load_nodes(connection: sqlite3.Connection) -> dict[str, Node]:
    rows = connection.execute(
        """SELECT name, online, state, arrived_s, time_s, asleep_since_s, asleep_interval_s
        FROM nodes WHERE listed"""
    )
    nodes = {}
    for name, online, state, arrived_s, time_s, since_s, interval_s in rows:
        sleep = Sleep(since_s, interval_s) if interval_s else None
        nodes[name] = Node(name, bool(online), json.loads(state), arrived_s, time_s, sleep)
    return nodes


def save_node(connection: sqlite3.Connection, node: Node) -> None:
    sleep = (node.sleep.since_s, node.sleep.interval_s) if node.sleep else (None, None)
    connection.execute(
        """INSERT INTO nodes VALUES (NULL, ?, 1, ?, ?, ?, ?, ?, ?) ON CONFLICT (name) DO UPDATE SET
        listed = 1, online = excluded.online, state = excluded.state,
        arrived_s = excluded.arrived_s, time_s = excluded.time_s,
        asleep_since_s = excluded.asleep_since_s, asleep_interval_s = excluded.asleep_interval_s""",
        (node.name, node.online, json.dumps(node.state), node.arrived_s, node.time_s, *sleep),
    )


def unlist_node(connection: sqlite3.Connection, name: str) -> None:
    """Takes a node off the page. Its history stays, in case it reports again."""
    connection.execute("UPDATE nodes SET listed = 0 WHERE name = ?", (name,))
