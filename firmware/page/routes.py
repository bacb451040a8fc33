"""What each request gets. docs/page.md lists the routes."""

import asyncio
import json

from firmware.link.encoding import encode
from firmware.page.chart import CHART_FILES
from firmware.page.exchange import LONGEST_BODY
from firmware.page.steps import run_step
from firmware.storage.journal import FILE, OLDER_FILE
from leadline.access_point import ADDRESS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.exchange import Exchange
    from firmware.page.server import Server

    # The status, and the sentence of a refusal or else what to send as JSON.
    Answer = tuple[int, Any]

_JSON = "application/json"
_FILES = {
    b"GET /": ("text/html; charset=utf-8\r\nContent-Encoding: gzip", ("page.html.gz",)),
    b"GET /history": ("application/octet-stream", CHART_FILES),
    b"GET /events": ("text/plain; charset=utf-8", (OLDER_FILE, FILE)),
}
_CHANGES = (b"POST /settings", b"POST /command", b"POST /join")
# What routers put after the node's name. No stranger can own a name in these.
_LOCAL_DOMAINS = b" .local .lan .home .home.arpa .internal .localdomain .fritz.box"
_LONGEST_ADDRESS = 15


async def answer(exchange: "Exchange", server: "Server") -> None:
    hub, status = server.hub, await exchange.hear()
    route, ours = exchange.route, _is_ours(exchange.headers.get(b"host", b""), hub)
    value: Any = f"a request may have a short head, and {LONGEST_BODY} bytes of body"
    if status:
        pass
    elif not ours:
        status, value = 421, f"open this page as http://{hub.name}.local, or by its IP address"
    elif route in _FILES:
        await exchange.send_files(*_FILES[route])
        return
    elif route == b"GET /state":
        state = dict(hub.snapshot())
        state["name"], state["portal"] = hub.name, hub.access_point
        await asyncio.sleep_ms(0)
        await exchange.send_text(200, _JSON, encode(state))
        return
    elif route == b"GET /networks" and hub.portal:
        status, value = 200, hub.portal.survey()
    elif route == b"GET /settings":
        status, value = await server.in_turn(exchange, _show_settings)
    elif route == b"GET /outcome":
        status, value = await server.in_turn(exchange, _show_outcome)
    elif route in _CHANGES:
        status, value = await server.in_turn(exchange, _change)
    else:
        status, value = 404, "there is no such page"
    kind = _JSON
    if hub.access_point and status in (404, 421):
        # A phone takes this, in answer to its probe, for a portal that it should show.
        status, kind = 302, f"{_JSON}\r\nLocation: http://{ADDRESS}/"
    value = {"error": value} if isinstance(value, str) else value
    await exchange.send_text(status, kind, json.dumps(value))


def _is_ours(host: bytes, hub: "Hub") -> bool:
    """Another site could point a name of its own at the node, and so read it from a browser."""
    name = host.lower().split(b":")[0].rstrip(b".")
    if 0 < len(name) <= _LONGEST_ADDRESS and not name.strip(b"0123456789."):
        return True
    own = hub.name.lower().encode()
    return name == b"localhost" or name in [own + end for end in _LOCAL_DOMAINS.split(b" ")]


async def _show_settings(exchange: "Exchange", server: "Server") -> "Any":
    return await run_step(_settings_reader, server.hub)


async def _show_outcome(exchange: "Exchange", server: "Server") -> "Answer":
    await asyncio.sleep_ms(0)
    return 200, {"trial": False, "last": None}


async def _change(exchange: "Exchange", server: "Server") -> "Any":
    hub = server.hub
    if refusal := await run_step(_admission, exchange, server.guesses, hub.clock.uptime_s):
        return refusal
    if exchange.route == b"POST /settings":
        return await _change_settings(hub, exchange.body)
    request, refusal = await run_step(_parser, exchange.body, hub.clock.now_s())
    if refusal:
        pass
    elif exchange.route == b"POST /command":
        refusal = await hub.command(request)
    elif hub.portal:
        refusal = hub.portal.try_network(request.get("ssid"), request.get("password"))
    else:
        refusal = "only the node's access point tries a network"
    return (400, refusal) if refusal else (200, {})


def _settings_reader() -> "Any":
    from firmware.page.written import without_secrets

    return without_secrets


def _admission() -> "Any":
    from firmware.page.admission import refusal_of

    return refusal_of


def _parser() -> "Any":
    from firmware.link.commands.parsing import parse

    return parse


def _change_settings(hub: "Hub", body: bytes) -> "Any":
    from firmware.page.settings import change_settings

    return change_settings(hub, body)
