"""Keeps a node that has a page and no broker on its network, and its clock set."""

import asyncio

from firmware.link.faults import Down
from firmware.link.radio import Radio
from firmware.link.time_server import TimeServer
from leadline.access_point import FALLBACK

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.hub import Hub
    from leadline.config import Config

_JOIN_MS = 20_000
_PAUSE_MS = 10_000
_LOOK_MS = 2000
_POLL_MS = 100


async def keep_joined(config: "Config", hub: "Hub") -> None:
    """Until the node sleeps, or its access point takes the radio."""
    radio = Radio(config["wifi"], hub.name)
    task = asyncio.create_task(_stay_on(radio, config, hub))
    try:
        while not (hub.sleep_s or hub.access_point or task.done()):
            await asyncio.sleep_ms(_POLL_MS)
        if task.done():
            await task
    finally:
        task.cancel()
        if hub.sleep_s:
            radio.switch_off()
            hub.set_link("off", None)
            if hub.access_point == FALLBACK:
                hub.access_point = ""


async def _stay_on(radio: Radio, config: "Config", hub: "Hub") -> None:
    time_server = TimeServer(config["wifi"]["time_server"], hub.clock)
    while True:
        if radio.is_joined():
            hub.set_link("online", None, radio.rssi_dbm())
            await time_server.set_clock_if_due()
            await asyncio.sleep_ms(_LOOK_MS)
            continue
        hub.set_link("no-wifi", hub.link_reason)
        try:
            await radio.associate(_JOIN_MS)
        except Down as fault:
            if fault.args[0] != hub.link_reason:
                hub.announce("link", fault.args[0])
            hub.set_link("no-wifi", fault.args[0])
            hub.set_alarm("low-memory", fault.args[0] == "low-memory")
            await asyncio.sleep_ms(_PAUSE_MS)
