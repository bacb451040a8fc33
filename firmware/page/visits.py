"""What the page keeps from one turn to the next. It holds no code, so that the code can go."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub, Message
    from firmware.portal.watch import Watch

    # The status, and the sentence of a refusal or else what to send as JSON.
    Result = tuple[int, Any]


class Visits:
    def __init__(self, hub: "Hub", watch: "Watch", enabled: bool) -> None:
        self.hub = hub
        self.watch = watch
        # If not, it serves only while the access point is open, and keeps no chart.
        self.enabled = enabled
        self.listener: Any = None
        # The socket and the address of one who has been accepted, but not yet attended to.
        self.caller: Any = None
        # Oldest first.
        self.exchanges: list[Exchange] = []
        # By address: its wrong passwords, and the uptime until which it must wait.
        self.guesses: dict[str, tuple[int, int]] = {}
        # For the chart: the uptimes of its next reading and its last record, and since that record
        # the count of the readings and their sums of volts and of watts.
        self.due_s = self.recorded_s = hub.clock.uptime_s
        self.sums: list[float] = [0, 0, 0]


class Exchange:
    """One request and its answer."""

    def __init__(self, sock: "Any", address: str, begun_s: int) -> None:
        self.sock = sock
        self.address = address
        self.begun_s = begun_s
        # Such as b"GET /state".
        self.route = b""
        self.headers: dict[bytes, bytes] = {}
        # The bytes so far. Those of a line that is not yet whole, and then the body's, are kept.
        self.received = 0
        self.body = b""
        self.body_bytes: int | None = None
        self.heard = False
        self.result: Result | None = None
        self.command: Message | None = None
        # What is still to be sent: bytes, or a file's name, start and end. None until known.
        self.unsent: list[Any] | None = None
