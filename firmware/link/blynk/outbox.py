"""Events that wait for Blynk, which drops any beyond 100 a day or too close together.

Its file holds `version`, `owed_s` and `waiting`. An entry is an event's code, its text, how often
it happened, and the time of the last.
"""

import json

from firmware.link.allowance import Allowance
from firmware.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.timekeeping.clock import Clock

_FILE = "backlog/blynk.json"
_VERSION = 1
# Those in hand, and 72 earned in a day, make 100.
_EVENT_COST_S = 1200
_EVENTS_IN_HAND = 28
# With more waiting, repeats are counted. So the list is no longer than the catalogue.
_LONGEST_PLAIN_LIST = 12


class Outbox:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self.waiting: list[list[Any]] = []
        # Those of the message that Blynk has yet to acknowledge.
        self.sending: list[list[Any]] = []
        self.allowance = Allowance(clock, _EVENTS_IN_HAND, _EVENT_COST_S)
        self.last_sent_s = 0
        self._unsaved = False
        try:
            saved = json.loads(files.read_bytes(_FILE))
            if saved["version"] == _VERSION:
                # A restart earns nothing.
                self.allowance.whole_at_s = clock.uptime_s + min(
                    int(saved["owed_s"]), _EVENTS_IN_HAND * _EVENT_COST_S
                )
                self.waiting = [
                    [str(code), str(text), int(count), time_s and int(time_s)]
                    for code, text, count, time_s in saved["waiting"]
                ]
        except (OSError, ValueError, KeyError, TypeError):
            pass  # nothing waits, or the file is damaged

    def post(self, code: str, text: str, time_s: int | None) -> None:
        count = 1
        if len(self.waiting) >= _LONGEST_PLAIN_LIST:
            count += sum([entry[2] for entry in self.waiting if entry[1] == text])
            self.waiting = [entry for entry in self.waiting if entry[1] != text]
        self.waiting.append([code, text, count, time_s])
        self._unsaved = True

    def has_news(self) -> bool:
        return bool(self.sending or self.waiting) and self.allowance.in_hand() > 0

    def pay_for_message(self) -> None:
        """Before it is sent, since Blynk may count one whose answer never comes."""
        self.last_sent_s = self._clock.uptime_s
        self.allowance.spend()
        self._unsaved = True
        self.keep_on_flash()

    def strike_off(self) -> None:
        self.sending = []
        self._unsaved = True
        self.keep_on_flash()

    def keep_on_flash(self) -> None:
        if self._unsaved:
            waiting = self.sending + self.waiting
            saved = {"version": _VERSION, "owed_s": self.allowance.owed_s(), "waiting": waiting}
            try:
                files.write_json(_FILE, saved)
                self._unsaved = False
            except OSError:
                pass  # they wait in memory, and the state's own save reports the flash
