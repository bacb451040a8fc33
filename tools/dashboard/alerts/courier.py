"""Carries letters to one target from a thread of its own, so that a slow one holds up nothing."""

import logging
import threading
import time
from collections.abc import Callable

from ..messages import Fields
from . import letters
from .letters import Letter
from .targets import Target

log = logging.getLogger(__name__)

_FIRST_RETRY_S = 5.0
_LONGEST_RETRY_S = 600
_MOST_WAITING = 1000
_MOST_ONE_BY_ONE = 10
# A letter that a service will never take must not hold back the later ones for ever.
_GIVEN_UP_AFTER_S = 7 * 86400


class Courier:
    def __init__(self, target: Target, waiting: list[Letter], on_sent: Callable[[], None]) -> None:
        self._target = target
        self._waiting = waiting
        self._on_sent = on_sent
        self._changed = threading.Condition()
        self._stopping = False
        self._problem = ""
        self._sent_s: float | None = None
        # "", "sending", "sent" or "failed".
        self._test = ""
        self._retry_at_s, self._wait_s = 0.0, _FIRST_RETRY_S
        self._thread = threading.Thread(target=self._run, name="alerts", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify()

    def join(self, until_s: float) -> None:
        self._thread.join(max(0, until_s - time.monotonic()))

    def post(self, written: list[Letter]) -> None:
        with self._changed:
            self._waiting = [*self._waiting, *written][-_MOST_WAITING:]
            self._changed.notify()

    def test(self) -> None:
        with self._changed:
            self._test = "sending"
            self._changed.notify()

    def waiting(self) -> list[Letter]:
        return self._waiting

    def view(self) -> Fields:
        with self._changed:
            return {
                "name": self._target.name,
                "waiting": len(self._waiting),
                "problem": self._problem,
                "sent_s": self._sent_s and int(self._sent_s),
                "test": self._test,
            }

    def _run(self) -> None:
        while (work := self._next()) is not None:
            letter, carried = work
            problem = self._target.send(letter.title, letter.body, letter.tone)
            self._note(problem, carried)
            if carried and not problem:
                self._on_sent()

    def _next(self) -> tuple[Letter, list[Letter]] | None:
        """A letter, and the waiting ones that it stands for. A test stands for none."""
        with self._changed:
            while not self._stopping:
                now_s = time.time()
                if self._test == "sending":
                    return letters.test(now_s), []
                waiting = [w for w in self._waiting if now_s - w.written_s < _GIVEN_UP_AFTER_S]
                self._waiting, pause_s = waiting, self._retry_at_s - time.monotonic()
                if waiting and pause_s <= 0:
                    if len(waiting) > _MOST_ONE_BY_ONE:
                        return letters.digest(now_s, waiting), waiting
                    return waiting[0], waiting[:1]
                self._changed.wait(pause_s if waiting else None)
        return None

    def _note(self, problem: str, carried: list[Letter]) -> None:
        if problem and problem != self._problem:
            log.warning("Could not send an alert to %s: %s.", self._target.name, problem)
        with self._changed:
            self._problem = problem
            if not carried:
                self._test = "failed" if problem else "sent"
            if not problem:
                gone = set(map(id, carried))
                self._waiting = [letter for letter in self._waiting if id(letter) not in gone]
                self._sent_s, self._retry_at_s, self._wait_s = time.time(), 0, _FIRST_RETRY_S
            elif carried:
                self._retry_at_s = time.monotonic() + self._wait_s
                self._wait_s = min(2 * self._wait_s, _LONGEST_RETRY_S)
