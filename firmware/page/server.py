"""The open connections, bounded in number, time and memory. It leaves the heap with the last."""

import asyncio

from firmware.page.exchange import Exchange
from firmware.page.routes import answer
from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.routes import Answer

    Work = Callable[[Exchange, "Server"], Awaitable[Answer]]

_MOST_CONNECTIONS = 3
# For the request to arrive, and for all of the exchange.
_HEARING_S = 5
_LONGEST_S = 30
# What the node's own jobs need of Python's heap. Visitors give way to them.
_SPARED_BYTES = 9000
_WAIT_MS = 200


class Server:
    def __init__(self, hub: "Hub", guesses: dict[str, tuple[int, int]]) -> None:
        self.hub = hub
        self.guesses = guesses
        # Oldest first.
        self._exchanges: list[Exchange] = []

    def attend(self, caller: "Any") -> "Server | None":
        """Take on a new caller, if any, and end what is over. None once nobody is left."""
        now_s = self.hub.clock.uptime_s
        if caller:
            newcomer = Exchange(caller[0], caller[1][0], now_s)
            self._exchanges.append(newcomer)
            newcomer.sock.setblocking(False)
            newcomer.task = asyncio.create_task(self._serve(newcomer))
        for exchange in self._exchanges[:]:
            late = now_s - exchange.begun_s > (_LONGEST_S if exchange.heard else _HEARING_S)
            # A change ends by itself, and is not left half done.
            if exchange.task.done() or (late and not exchange.working):
                self._end(exchange)
        if len(self._exchanges) > _MOST_CONNECTIONS or (
            caller and memory.is_crowded(_SPARED_BYTES)
        ):
            self._turn_one_away()
        return self if self._exchanges else None

    async def in_turn(self, exchange: Exchange, work: "Work") -> "Answer":
        """Do work that loads more code: one piece at a time, and when there is room for it."""
        while any(e.working for e in self._exchanges) or memory.is_crowded(_SPARED_BYTES):
            await asyncio.sleep_ms(_WAIT_MS)
        exchange.working = True
        try:
            return await work(exchange, self)
        except MemoryError:
            return 503, "the node is short of memory; try again"
        finally:
            exchange.working = False
            memory.drop_transient_code()

    def close(self) -> None:
        for exchange in self._exchanges[:]:
            self._end(exchange)

    def _turn_one_away(self) -> None:
        """From the address that has most: its oldest that has not asked yet, or else its oldest."""
        strangers = [exchange for exchange in self._exchanges if not exchange.working]
        addresses = [exchange.address for exchange in strangers]
        ranks = [(-addresses.count(e.address), e.heard, n) for n, e in enumerate(strangers[:-1])]
        self._end(strangers[min(ranks)[2] if ranks else -1])

    def _end(self, exchange: Exchange) -> None:
        self._exchanges.remove(exchange)
        exchange.sock.close()
        if exchange.task:
            exchange.task.cancel()

    async def _serve(self, exchange: Exchange) -> None:
        try:
            await answer(exchange, self)
        except (OSError, MemoryError):
            pass  # the phone has gone, or will ask again
        finally:
            exchange.sock.close()
