"""Makes a call that blocks, such as DNS, in a thread, so that the loop goes on."""

import _thread
import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_POLL_MS = 100
_DEADLINE_MS = 15_000


class Worker:
    """A thread cannot be stopped, so a worker starts no second one until the first has ended."""

    def __init__(self) -> None:
        self._busy = False
        self._result: Any = None

    async def call(self, function: "Callable[..., Any]", *arguments: "Any") -> "Any":
        """The call's result, or None if it fails or takes too long."""
        if self._busy:
            return None
        self._busy, self._result = True, None
        try:
            _thread.start_new_thread(self._work, (function, arguments))
        except (OSError, MemoryError):
            self._busy = False
        for _ in range(_DEADLINE_MS // _POLL_MS):
            await asyncio.sleep_ms(_POLL_MS)
            if not self._busy:
                return self._result
        return None

    def _work(self, function: "Callable[..., Any]", arguments: "Any") -> None:
        try:
            self._result = function(*arguments)
        except Exception:
            pass  # the caller gets None
        self._busy = False
