"""Runs the built-in broker in a thread, and keeps what it holds over a restart."""

import asyncio
import json
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..kept import write_privately
from .client import Client, Door
from .exchange import Exchange

log = logging.getLogger(__name__)

_POLL_S = 0.1
_POLLS_IN_A_SAVE = 20


class _Memory:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._written = json.dumps(Exchange().saved())
        self._failing = False

    def load(self) -> Exchange:
        """Nodes say it all again when they connect, so a damaged file is no reason to stop."""
        try:
            if self._path and self._path.exists():
                self._written = self._path.read_text(encoding="utf-8")
                return Exchange.restored(json.loads(self._written))
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            log.warning("%s cannot be read, so the broker starts afresh.", self._path)
        return Exchange()

    async def save(self, exchange: Exchange) -> None:
        if not self._path or (text := json.dumps(exchange.saved())) == self._written:
            return
        try:
            await asyncio.to_thread(write_privately, self._path, text)
            self._written, self._failing = text, False
        except OSError as error:
            if not self._failing:
                log.warning("Could not save %s: %s.", self._path, error.strerror)
            self._failing = True


@contextmanager
def running_broker(
    listener: socket.socket,
    user: str | None,
    password: str | None,
    memory_file: Path | None = None,
) -> Iterator[Door]:
    memory = _Memory(memory_file)
    door = Door(memory.load(), user, password)
    stopping = threading.Event()

    async def serve() -> None:
        server = await asyncio.start_server(connected, sock=listener)
        polls = 0
        while not stopping.is_set():
            await asyncio.sleep(_POLL_S)
            polls += 1
            if polls % _POLLS_IN_A_SAVE == 0:
                await memory.save(door.exchange)
        server.close()
        # Nothing may be acknowledged after the last save.
        connections = asyncio.all_tasks() - {asyncio.current_task()}
        for task in connections:
            task.cancel()
        await asyncio.gather(*connections, return_exceptions=True)
        await memory.save(door.exchange)

    async def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        # asyncio does this only for a socket that names its protocol.
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        await Client(door, reader, writer).serve()

    def run() -> None:
        # Windows' usual loop stops listening for good if a client drops while it is being accepted.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(serve())

    thread = threading.Thread(target=run, name="broker", daemon=True)
    thread.start()
    try:
        yield door
    finally:
        stopping.set()
        thread.join()
