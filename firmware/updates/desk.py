"""All of an update that stays in the heap. It outlasts a connection, and a sleep."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Message


class Desk:
    def __init__(self) -> None:
        self.ticket = b""
        self.subkeys: list[bytes] = []
        # The offer whose pieces are being taken, the next one's number, and the file half written.
        self.offer: Message | None = None
        self.wanted = 0
        self.part: Any = None
        # Work on the flash holds the desk until this uptime, so one that dies cannot keep it.
        self.held_s = 0

    def is_complete(self) -> bool:
        return bool(self.offer and self.wanted >= self.offer["pieces"])


desk = Desk()
