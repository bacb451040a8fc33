"""A board at its raw REPL. Reaching it stops the firmware, so leaving always restarts it."""

import base64
import contextlib
import io
import json
import sys
import time
import zlib
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError

from ..build.sources import firmware_root
from ..errors import Failure
from .ports import open_port

# Small enough for the heap that a running node leaves.
_READ_BYTES = 1536
_WRITE_BYTES = 3072
# A write may have to wait for LittleFS to tidy a folder.
_ANSWER_S = 60
_PROMPT_S = 4
_PROMPT_TRIES = 3
# A sleeping node hears its serial port for some 20 ms in every 5 s.
_WAKING_S = 12
_KNOCK_S = 0.01
_STIRRING_S = 0.3
_LINK_ERRORS = (TransportError, OSError)


class BoardError(Failure):
    """Code that ran on the board raised. `cause` is the last line of its traceback."""

    def __init__(self, traceback: str) -> None:
        self.cause = traceback.strip().rpartition("\n")[2]
        self.out_of_space = self.cause in ("OSError: 28", "OSError: [Errno 28] ENOSPC")
        full = "the board's flash is full. Make room with `mpremote ls` and `mpremote rm`"
        super().__init__(full if self.out_of_space else f"the board reported {self.cause}")


class LinkLost(Failure):
    """The cable came out, or the board restarted."""


def maintenance_source(name: str) -> str:
    return (firmware_root() / "firmware" / "maintenance" / f"{name}.py").read_text("utf-8")


class Board:
    def __init__(self, port: str, transport: Any) -> None:
        self.port = port
        # Runs before each request, to feed the watchdog or to step the node.
        self.keep_alive = ""
        # Runs before the restart.
        self.farewell = ""
        self._transport = transport
        self._restarted = False
        # mpremote would wait for ever for a board that has gone.
        transport.serial.timeout = _PROMPT_S

    def interrupt(self, soft_reset: bool, tries: int = _PROMPT_TRIES) -> None:
        """Opening the port resets some boards, which then miss the first Ctrl-C."""
        for attempt in range(tries):
            # mpremote prints what it got in place of the prompt.
            with contextlib.suppress(*_LINK_ERRORS), contextlib.redirect_stdout(io.StringIO()):
                if attempt:
                    self._wake()
                self._transport.enter_raw_repl(soft_reset, timeout_overall=_PROMPT_S)
                return
        raise LinkLost(
            f"MicroPython does not answer on {self.port}. Press the board's reset button and try "
            "again within two minutes, before it sleeps. A new board needs MicroPython 1.24 or "
            "later first (see docs/guide.md)"
        )

    def _wake(self) -> None:
        port, end = self._transport.serial, time.monotonic() + _WAKING_S
        while not port.in_waiting and time.monotonic() < end:
            port.write(b"\x03")
            time.sleep(_KNOCK_S)
        time.sleep(_STIRRING_S)

    def run(self, code: str, timeout_s: float = _ANSWER_S) -> str:
        """What the code prints."""
        try:
            printed, traceback = self._transport.exec_raw(f"{self.keep_alive}\n{code}", timeout_s)
        except _LINK_ERRORS:
            raise LinkLost(f"lost the board on {self.port}; check the cable") from None
        if traceback:
            raise BoardError(traceback.decode(errors="replace"))
        return str(printed.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        printed = self.run(f"import json\nprint(json.dumps({expression}))")
        try:
            return json.loads(printed.strip().rpartition("\n")[2])
        except ValueError:
            raise LinkLost(f"the answer from {self.port} was garbled; check the cable") from None

    def listing(self, path: str) -> dict[str, int]:
        """This and the methods below need `transfer` on the board."""
        sizes: dict[str, int] = self.value(f"listing({path!r})")
        return sizes

    def chunks(self, path: str, start: int, end: int) -> Iterator[bytes]:
        for offset in range(start, end, _READ_BYTES):
            encoded, crc = self.value(f"get({path!r}, {offset}, {min(_READ_BYTES, end - offset)})")
            try:
                chunk = base64.b64decode(encoded)
            except ValueError:
                chunk = b""
            if zlib.crc32(chunk) != crc:
                raise LinkLost(f"{path} was damaged on its way from the board; check the cable")
            yield chunk

    def read(self, path: str) -> bytes | None:
        size = self.listing(path).get(path)
        return None if size is None else b"".join(self.chunks(path, 0, size))

    def write(self, path: str, content: bytes) -> None:
        for offset in range(0, len(content) or 1, _WRITE_BYTES):
            encoded = base64.b64encode(content[offset : offset + _WRITE_BYTES])
            self.run(f"put({path!r}, {'ab' if offset else 'wb'!r}, {encoded!r})")

    def restart(self) -> None:
        """A soft reset: unlike a hard one, it leaves the relays' pins driven."""
        if self._restarted:
            return
        self.interrupt(soft_reset=False, tries=1)
        self.keep_alive = ""
        with contextlib.suppress(BoardError):
            self.run(self.farewell or "pass")
        self._transport.exit_raw_repl()
        self._transport.serial.write(b"\x04")
        self._restarted = True
        self._transport.read_until(1, b"soft reboot\r\n", timeout_overall=_PROMPT_S)

    def console(self, quiet_s: float) -> str:
        """The next line that the restarted board prints, or "" if it stays quiet."""
        self._transport.serial.timeout = quiet_s
        with contextlib.suppress(*_LINK_ERRORS):
            return str(self._transport.serial.readline().decode(errors="replace"))
        return ""


@contextlib.contextmanager
def connect(port: str, soft_reset: bool) -> Iterator[Board]:
    transport = open_port(port)
    try:
        board = Board(port, transport)
        try:
            board.interrupt(soft_reset)
        except KeyboardInterrupt:
            _leave(board)
            raise
        try:
            yield board
        finally:
            _leave(board)
    finally:
        with contextlib.suppress(OSError):
            transport.close()


def _leave(board: Board) -> None:
    try:
        board.restart()
    except (Failure, *_LINK_ERRORS):
        print(
            "The board could not be restarted from here. Press its reset button, or leave it to "
            "its watchdog, which takes up to five minutes.",
            file=sys.stderr,
        )
