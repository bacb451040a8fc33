"""Restarts the node for a trial, once its last answer has had time to get out."""

import asyncio

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_PARTING_MS = 2000


def restart_soon(reset: "Callable[[], object]") -> None:
    asyncio.create_task(_restart(reset))  # noqa: RUF006


async def _restart(reset: "Callable[[], object]") -> None:
    await asyncio.sleep_ms(_PARTING_MS)
    # The node stops as it does for Ctrl-C, and `Recovery` then calls `reset`.
    raise KeyboardInterrupt(reset)
