"""Wi-Fi. Its driver is started only when there is memory for it, as it aborts the chip if not."""

import asyncio

import network

from firmware.link.faults import Down
from firmware.supervision import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_POLL_MS = 250


class Radio:
    # Each search for a network takes the node's own access point off the air. So while that is
    # open, the portal alone decides when to search.
    hosting = False

    def __init__(self, settings: "dict[str, Any]", hostname: str) -> None:
        self._settings = settings
        self._hostname = hostname
        self._wlan: Any = None

    def is_joined(self) -> bool:
        return bool(self._wlan and self._wlan.isconnected())

    def rssi_dbm(self) -> int | None:
        try:
            return int(self._wlan.status("rssi"))
        except (OSError, RuntimeError):
            return None

    def switch_off(self) -> None:
        """Whoever turned it on."""
        if memory.claim_radio() and (wlan := network.WLAN(network.STA_IF)).active():
            # Or the driver would answer the stop by trying to join again.
            wlan.disconnect()
            wlan.active(False)

    async def associate(self, within_ms: int) -> None:
        """Starts afresh even if it is joined. Raises Down."""
        if not self._wlan and not memory.claim_radio():
            raise Down("low-memory")
        try:
            network.hostname(self._hostname)
            wlan = self._wlan = self._wlan or network.WLAN(network.STA_IF)
            # The driver's start and the radio's each hold the loop for a while.
            await asyncio.sleep_ms(0)
            if not Radio.hosting:
                wlan.active(True)
                # The driver refuses to connect while it is still trying by itself.
                wlan.disconnect()
                await asyncio.sleep_ms(100)
                wlan.connect(self._settings["ssid"], self._settings["password"] or "")
        except (OSError, RuntimeError):
            raise Down("no-wifi")
        for _ in range(1 if Radio.hosting else within_ms // _POLL_MS):
            await asyncio.sleep_ms(_POLL_MS)
            if wlan.isconnected():
                return
        raise Down("no-wifi")
