"""Makes a call that blocks, such as DNS, in a thread, so that the loop goes on."""

import _thread
import asyncio

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.link import Link

_POLL_MS = const(100)
_DEADLINE_MS = const(15_000)


async def call(link: "Link", name: str, function: "Callable[..., Any]", arguments: "Any") -> "Any":
    """The call's result, or None if it fails or takes too long.

    A thread cannot be stopped, so no second one starts under a name until the first has ended.
    """
    if name in link.calls and not link.calls[name][0]:
        return None
    outcome = link.calls[name] = [False, None]
    try:
        _thread.start_new_thread(_work, (outcome, function, arguments))
    except (OSError, MemoryError):
        outcome[0] = True
    for _ in range(_DEADLINE_MS // _POLL_MS):
        await asyncio.sleep_ms(_POLL_MS)
        if outcome[0]:
            del link.calls[name]
            return outcome[1]
    return None


def _work(outcome: "list[Any]", function: "Callable[..., Any]", arguments: "Any") -> None:
    try:
        outcome[1] = function(*arguments)
    except Exception:
        pass  # the caller gets None
    outcome[0] = True
