"""A bounded queue between tasks. MicroPython's asyncio has none."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Queue:
    """Putting never waits: a full queue drops its oldest item. For one reader."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.items: list[Any] = []
        self._filled = asyncio.Event()

    def put(self, item: "Any") -> None:
        if len(self.items) >= self._size:
            self.items.pop(0)
        self.items.append(item)
        self._filled.set()

    def pop(self) -> "Any":
        """The oldest item, or None."""
        return self.items.pop(0) if self.items else None

    async def wait(self) -> None:
        """Return once there is an item."""
        while not self.items:
            self._filled.clear()
            await self._filled.wait()
