"""Runs a side task, and restarts it with back-off when it fails or falls silent."""

import asyncio

from leadline.modules import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config

_SILENT_S = 180
_HEALTHY_S = 60
_FIRST_WAIT_S = 2
_LONGEST_WAIT_S = 300


class SideTask:
    def __init__(self, name: str, module: str, config: "Config", hub: "Hub") -> None:
        self.name = name
        self._module = module
        self._config = config
        self._hub = hub
        self._task: Any = None
        self._wait_s = _FIRST_WAIT_S
        self._start_s = self._beat_s = 0

    def tend(self) -> None:
        """Call each second or so."""
        now_s = self._hub.clock.uptime_s
        if self._task is None:
            if now_s >= self._start_s:
                self._start_s = self._beat_s = now_s
                self._task = asyncio.create_task(self._run())
        elif now_s - self._beat_s > _SILENT_S:
            self._task.cancel()
            self._failed("hung")
        elif self._wait_s > _FIRST_WAIT_S and self._beat_s - self._start_s >= _HEALTHY_S:
            self._wait_s = _FIRST_WAIT_S
            self._hub.set_alarm(self.name + "-failed", False)

    def _beat(self) -> None:
        self._beat_s = self._hub.clock.uptime_s

    async def _run(self) -> None:
        try:
            await load(self._module).run(self._config, self._hub, self._beat)
            cause = "ended"
        except Exception as error:
            # An exception's text could quote a password, so only an error number is kept.
            number = error.args[0] if error.args and isinstance(error.args[0], int) else ""
            cause = f"{type(error).__name__} {number}".strip()
        self._failed(cause)

    def _failed(self, cause: str) -> None:
        first = self._wait_s == _FIRST_WAIT_S
        self._task = None
        self._start_s = self._hub.clock.uptime_s + self._wait_s
        self._wait_s = min(2 * self._wait_s, _LONGEST_WAIT_S)
        if first:
            self._hub.set_alarm(self.name + "-failed", True, cause)
