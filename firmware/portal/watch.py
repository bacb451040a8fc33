"""Watches the BOOT button and the network, and starts what they call for. Only this lasts."""

import asyncio
import time

from leadline.access_point import FALLBACK, HOLD_S, LOST_S, SETUP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from leadline.config import Config


class Watch:
    def __init__(self, config: "Config", hub: "Hub") -> None:
        self._config, self._hub = config, hub
        self._button = None
        if config["page"]["setup_button"]:
            from firmware.portal.button import boot_button

            self._button = boot_button()
        # When the button was last seen free. Only a new press counts, so a stuck one does nothing.
        self._free_ms: Any = None
        self._joined_s = hub.clock.uptime_s
        self._task: Any = None
        self._failure: Exception | None = None

    def tend_portal(self) -> None:
        """Call five times a second, or at each wake. Raises what has ended the portal's job."""
        config, hub = self._config, self._hub
        if self._failure:
            raise self._failure
        if self._button:
            if self._button.value():
                self._free_ms = time.ticks_ms()
            elif self._free_ms and time.ticks_diff(time.ticks_ms(), self._free_ms) >= 1000 * HOLD_S:
                self._free_ms = None
                hub.access_point = SETUP
        if hub.sleep_s or hub.portal or hub.link not in ("off", "no-wifi"):
            self._joined_s = hub.clock.uptime_s
        if hub.sleep_s:
            return
        enabled = config["page"]["enabled"]
        if enabled and (not config["wifi"]["ssid"] or hub.clock.uptime_s > self._joined_s + LOST_S):
            hub.access_point = hub.access_point or FALLBACK
        if not self._task and (hub.access_point or (enabled and not config["mqtt"]["host"])):
            self._task = asyncio.create_task(self._work())

    def close_portal(self) -> None:
        if self._hub.portal:
            self._hub.portal.shut()
        self._hub.access_point = ""
        if self._task:
            self._task.cancel()

    async def _work(self) -> None:
        try:
            if self._hub.access_point:
                from firmware.portal.hosting import host as job
            else:
                from firmware.portal.station import keep_joined as job

            await asyncio.sleep_ms(0)
            await job(self._config, self._hub)
        except Exception as error:
            self._failure = error
        self._task = None
