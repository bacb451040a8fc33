"""CPython's asyncio in virtual time, with MicroPython's additions."""

import asyncio
import contextlib
import math
import selectors
from collections.abc import Awaitable, Coroutine
from typing import Any

from .board.clock import Clock
from .board.esp32 import Namespace
from .board.sockets import Stream

Ready = list[tuple[selectors.SelectorKey, int]]


class _Selector(selectors.DefaultSelector):
    """Moves the virtual clock where the loop would sleep."""

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self._clock = clock
        self._ready: Ready = []
        self._watched = self.get_map()

    def select(self, timeout: float | None = None) -> Ready:
        self._ready = []
        # The loop always watches one pipe of its own.
        poll = self._poll if len(self._watched) > 1 else None
        self._clock.idle(1_000_000 if timeout is None else math.ceil(timeout * 1e6), poll)
        return self._ready

    def _poll(self, timeout_s: float) -> bool:
        self._ready = super().select(timeout_s)
        return bool(self._ready)


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._start_us = clock.now_us
        self.selector = _Selector(clock)
        super().__init__(self.selector)
        # The default of 1 ns is lost in rounding after some months, and the loop then spins.
        self._clock_resolution = 5e-7

    def time(self) -> float:
        return (self._clock.now_us - self._start_us) / 1e6


class _Event(asyncio.Event):
    """MicroPython's belongs to no one loop."""

    def _get_loop(self) -> asyncio.AbstractEventLoop:
        return asyncio.get_running_loop()


class VirtualAsyncio:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._loop: _Loop | None = None

    def module(self) -> Namespace:
        """Only what MicroPython's asyncio has too."""
        shared = "CancelledError Lock TimeoutError create_task current_task gather "
        shared += "sleep wait_for"
        return Namespace(
            run=self._run,
            new_event_loop=self.abandon,
            Event=_Event,
            StreamReader=Stream,
            sleep_ms=lambda delay_ms: asyncio.sleep(delay_ms / 1000),
            wait_for_ms=self._wait_for_ms,
            **{name: getattr(asyncio, name) for name in shared.split()},
        )

    def _run(self, main: Coroutine[Any, Any, Any]) -> Any:
        self._loop = _Loop(self._clock)
        return self._loop.run_until_complete(main)

    def _wait_for_ms(self, work: Awaitable[Any], timeout_ms: int) -> Awaitable[Any]:
        return asyncio.wait_for(work, timeout_ms / 1000)

    def abandon(self) -> None:
        """Drop every task, as a reset does."""
        loop, self._loop = self._loop, None
        if loop is None:
            return
        loop.set_exception_handler(lambda loop, context: None)
        for task in asyncio.all_tasks(loop):
            # Their clean-up meets a dead board, and may fail in any way.
            with contextlib.suppress(BaseException):
                task.get_coro().close()
        loop.close()
