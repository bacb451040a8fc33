"""Looks at the fleet each second, and keeps what has been told in the history file."""

import json
import logging
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import asdict

from .. import events
from ..connection import Connection
from ..database import Database
from ..fleet import Fleet
from ..messages import Fields
from .courier import Courier
from .letters import Letter
from .targets import Target
from .watch import USUAL_SILENCE_S, Watch

log = logging.getLogger(__name__)

_LOOK_EVERY_S = 1.0
_LAST_SEND_S = 5
_MOST_LISTED = 30


class Alerter:
    """It works from memory, so alerts still go out while the disk is full."""

    def __init__(
        self,
        database: Database,
        fleet: Fleet,
        broker: Connection,
        targets: Sequence[Target],
        silence_s: float = USUAL_SILENCE_S,
    ) -> None:
        self._fleet, self._broker, self._silence_s = fleet, broker, silence_s
        self._file = sqlite3.connect(database.path, check_same_thread=False)
        self._saved_text: str = self._file.execute("SELECT state FROM alerts").fetchone()[0]
        saved = json.loads(self._saved_text)
        self._watch = Watch(saved, silence_s)
        # What happened before alerts were first turned on is no news.
        self._last_event: int = saved.get("last_event", events.last_id(self._file))
        self._listed = deque(_letters(saved.get("listed", [])), maxlen=_MOST_LISTED)
        by_key = {target.key(database.client_id): target for target in targets}
        waiting: dict[str, list[Fields]] = saved.get("waiting", {})
        # What waited for a URL that has since been corrected goes to the new one.
        orphans = max((w for key, w in waiting.items() if key not in by_key), key=len, default=[])
        self._couriers = {
            key: Courier(target, _letters(waiting.get(key, orphans)), self._save)
            for key, target in by_key.items()
        }
        self._lock = threading.RLock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="watch", daemon=True)

    def start(self) -> None:
        self._save()
        for courier in self._couriers.values():
            courier.start()
        self._thread.start()

    def stop(self) -> None:
        """Gives a letter that is on its way time to arrive, or it would be sent again."""
        self._stopping.set()
        self._thread.join()
        until_s = time.monotonic() + _LAST_SEND_S
        for courier in self._couriers.values():
            courier.stop()
        for courier in self._couriers.values():
            courier.join(until_s)
        with self._lock:
            self._save()
            self._file.close()

    def test(self) -> None:
        for courier in self._couriers.values():
            courier.test()

    def failing(self) -> list[str]:
        """The targets at which an alert is stuck."""
        views = [courier.view() for courier in self._couriers.values()]
        return [view["name"] for view in views if view["problem"] and view["waiting"]]

    def view(self) -> Fields:
        return {
            "targets": [courier.view() for courier in self._couriers.values()],
            "silent_after_s": self._silence_s,
            "alerts": [asdict(letter) for letter in reversed(self._listed.copy())],
        }

    def look(self, now_s: float) -> None:
        with self._lock:
            written = []
            try:
                for number, node, event, time_s in events.after(self._file, self._last_event):
                    self._last_event = number
                    written += self._watch.note_event(now_s, node, event, time_s)
            except sqlite3.Error:
                pass  # the states still show what is wrong, and the recorder reports the file
            problem = None if self._broker.connected else self._broker.problem
            written += self._watch.look(now_s, self._fleet.nodes(), problem)
            for letter in written:
                log.info("Alert: %s", letter.title)
            self._listed.extend(written)
            for courier in self._couriers.values():
                courier.post(written)
            self._save()

    def _run(self) -> None:
        while not self._stopping.wait(_LOOK_EVERY_S):
            try:
                self.look(time.time())
            except Exception:
                # One node's odd message must not end every node's alerts.
                log.exception("Could not check for alerts.")

    def _save(self) -> None:
        """All in one row, so that what was told and what still waits never disagree."""
        with self._lock:
            waiting = {key: _fields(courier.waiting()) for key, courier in self._couriers.items()}
            own = {"last_event": self._last_event, "waiting": waiting}
            text = json.dumps(self._watch.saved() | own | {"listed": _fields(self._listed)})
            if text == self._saved_text:
                return
            try:
                with self._file:
                    self._file.execute("UPDATE alerts SET state = ?", (text,))
                self._saved_text = text
            except sqlite3.Error:
                pass  # it is tried again at the next look


def _letters(saved: list[Fields]) -> list[Letter]:
    return [Letter(**fields) for fields in saved]


def _fields(written: Sequence[Letter]) -> list[Fields]:
    return [asdict(letter) for letter in written]
