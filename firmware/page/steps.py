"""Runs one step of a request, whose code leaves the heap before the next step's comes."""

import asyncio

from firmware.supervision import memory

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


async def run_step(load: "Callable[[], Any]", *arguments: "Any") -> "Any":
    """`load` imports the step's function. Loading and running each take a turn of the loop."""
    await asyncio.sleep_ms(0)
    step = load()
    # So that nothing else comes to share the module, which is emptied.
    memory.drop_transient_code()
    await asyncio.sleep_ms(0)
    return memory.run_once(step, *arguments)
