"""The parts of the link that outlast a connection."""

from firmware.link.backlog.holding import Backlog
from firmware.link.radio import Radio
from firmware.link.time_server import TimeServer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.hub import Hub
    from firmware.link.commands.handling import Commands
    from firmware.link.dialect import Dialect
    from leadline.config import Config

_SHORT_OF_MEMORY = ("low-memory", "out-of-memory")


class Link:
    def __init__(
        self, config: "Config", hub: "Hub", beat: "Callable[[], None]", dialect: "Dialect"
    ) -> None:
        self.config = config
        self.hub = hub
        self.beat = beat
        self.dialect = dialect
        self.events = hub.events("link")
        self.radio = Radio(config["wifi"], hub.name)
        self.time_server = TimeServer(config["wifi"]["time_server"], hub.clock)
        self.backlog = Backlog()
        self.commands: Commands | None = None
        if config["mqtt"]["commands"]:
            from firmware.link.commands import handling

            self.commands = handling.Commands(hub)
        self._reported: list[str] = []

    def report(self, reason: str) -> None:
        """Once for each reason, so that a flapping link cannot crowd out the battery's events."""
        if reason not in self._reported:
            self._reported.append(reason)
            self.hub.announce("link", reason)

    def report_failure(self, reason: str) -> None:
        self.report(reason)
        if reason in _SHORT_OF_MEMORY:
            self.hub.set_alarm("low-memory", True)

    def hold_backlog(self) -> None:
        try:
            self.backlog.hold_events(self.events.items)
            self.backlog.hold_reading(self.hub.snapshot())
        except (OSError, MemoryError):
            pass  # events stay in their queue, and the state's own save reports the flash

    def forget_reports(self) -> None:
        self._reported = []
