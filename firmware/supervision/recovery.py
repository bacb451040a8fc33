"""The watchdog, why the board last restarted, and the way out of a crash loop."""

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_START_UP_S = 30
# After Ctrl-C: long enough to copy files, yet a forgotten prompt does not end the protection.
_INTERRUPTED_S = 300
CRASH_LOOP = 5
_PLANNED = ("interrupted", "safe-mode", "update")


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:80]


class Recovery:
    """Wraps the whole run. Its notes are in RTC memory, which only a power cut clears."""

    def __init__(self) -> None:
        self.set_watchdog(_START_UP_S)
        self.crashes, self.cause = 0, ""
        try:
            mark, crashes, cause = bytes(machine.RTC().memory()).decode().split(" ", 2)
            if mark == "leadline-1":
                self.crashes, self.cause = int(crashes), cause
        except ValueError:
            pass
        reasons = {machine.PWRON_RESET: "power-on", machine.WDT_RESET: "watchdog"}
        self.reason = reasons.get(machine.reset_cause(), "reset")
        if self.cause in _PLANNED:
            self.reason, self.cause, self.crashes = self.cause, "", 0
        elif self.reason == "power-on":
            self.crashes = 0
        else:
            # The ESP32 port reports a panic as a plain reset, so each of those counts too.
            self.crashes += 1
        self.note("")

    def set_watchdog(self, timeout_s: int) -> None:
        """It cannot be stopped, but constructing it again changes its timeout."""
        self.feed = machine.WDT(timeout=timeout_s * 1000).feed

    def note(self, cause: str) -> None:
        """Leave word for the next start, in case this run ends here."""
        machine.RTC().memory(f"leadline-1 {self.crashes} {cause}".encode())

    def note_stable(self) -> None:
        self.crashes = 0
        self.note("")

    def __enter__(self) -> "Recovery":
        self.in_crash_loop = self.crashes >= CRASH_LOOP
        if self.in_crash_loop:
            self.note("safe-mode")
        return self

    def __exit__(self, kind: "Any", error: "BaseException | None", trace: "Any") -> None:
        if isinstance(error, KeyboardInterrupt) and error.args:
            # An update stops the node as Ctrl-C does, and says how it is to start again.
            self.note("update")
            error.args[0]()
        elif isinstance(error, KeyboardInterrupt):
            self._make_way()
        elif isinstance(error, Exception) and not self.in_crash_loop:
            self.note(describe(error))
            try:
                open("update/trial").close()
            except OSError:
                return
            machine.soft_reset()  # to undo an update, sooner than the watchdog would

    def _make_way(self) -> None:
        self.set_watchdog(_INTERRUPTED_S)
        self.note("interrupted")
        print(f"Leadline stopped. The watchdog restarts it in {_INTERRUPTED_S} s.")
