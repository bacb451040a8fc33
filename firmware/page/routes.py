"""What each request gets. docs/page.md lists the routes."""

import json
import os

from firmware.link.encoding import encode
from firmware.page.chart import CHART_FILES
from firmware.storage.journal import FILE, OLDER_FILE
from firmware.supervision import memory
from leadline.access_point import ADDRESS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.visits import Exchange

_HEAD = (
    "HTTP/1.1 %d \r\nContent-Type: %s\r\nContent-Length: %d\r\nConnection: close\r\n"
    "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n\r\n"
)
_JSON = "application/json"
_FILES = {
    b"GET /": ("text/html; charset=utf-8\r\nContent-Encoding: gzip", ("page.html.gz",)),
    b"GET /history": ("application/octet-stream", CHART_FILES),
    b"GET /events": ("text/plain; charset=utf-8", (OLDER_FILE, FILE)),
}
_ERRANDS = (b"GET /settings", b"GET /outcome", b"POST /settings", b"POST /command", b"POST /join")
# What an errand takes of the heap, beyond the room of this code, and how long it waits for that.
_ERRAND_BYTES = 12_000
_PATIENCE_S = 10
# What routers put after the node's name. No stranger can own a name in these.
_LOCAL_DOMAINS = b" .local .lan .home .home.arpa .internal .localdomain .fritz.box"
_LONGEST_ADDRESS = 15


def answer(hub: "Hub", exchange: "Exchange") -> bool:
    """Sets what is to be sent. True if an errand must first bring the result."""
    route = exchange.route
    if exchange.result:
        _send_json(hub, exchange, *exchange.result)
    elif not _is_ours(exchange.headers.get(b"host", b""), hub):
        _send_json(hub, exchange, 421, f"open http://{hub.name}.local, or its IP address")
    elif route in _FILES:
        _send_files(exchange, *_FILES[route])
    elif route == b"GET /state":
        more = json.dumps({"name": hub.name, "portal": hub.access_point})
        _send_text(exchange, 200, _JSON, encode(hub.snapshot())[:-1] + "," + more[1:])
    elif route == b"GET /networks" and hub.portal:
        _send_json(hub, exchange, 200, hub.portal.survey())
    elif route not in _ERRANDS:
        _send_json(hub, exchange, 404, "there is no such page")
    elif not memory.is_crowded(_ERRAND_BYTES):
        return True
    elif hub.clock.uptime_s > exchange.begun_s + _PATIENCE_S:
        _send_json(hub, exchange, 503, "the node is short of memory; try again")
    return False


def _is_ours(host: bytes, hub: "Hub") -> bool:
    """Another site could point a name of its own at the node, and so read it from a browser."""
    name = host.lower().split(b":")[0]
    if 0 < len(name) <= _LONGEST_ADDRESS and not name.strip(b"0123456789."):
        return True
    own = hub.name.lower().encode()
    return name in [b"localhost"] + [own + end for end in _LOCAL_DOMAINS.split(b" ")]


def _send_json(hub: "Hub", exchange: "Exchange", status: int, value: "Any") -> None:
    kind = _JSON
    if hub.access_point and status in (404, 421):
        # A phone takes this, in answer to its probe, for a portal that it should show.
        status, kind = 302, f"{_JSON}\r\nLocation: http://{ADDRESS}/"
    text = json.dumps({"error": value} if isinstance(value, str) else value)
    _send_text(exchange, status, kind, text)


def _send_text(exchange: "Exchange", status: int, kind: str, text: str) -> None:
    """`kind` is the content's type, and any more headers."""
    content = text.encode()
    exchange.unsent = [(_HEAD % (status, kind, len(content))).encode(), content]
    exchange.result = exchange.command = None


def _send_files(exchange: "Exchange", kind: str, names: tuple[str, ...]) -> None:
    """Those that exist, end to end, as long as they are now."""
    parts: list[Any] = []
    for name in names:
        try:
            if size := os.stat(name)[6]:
                parts.append((name, 0, size))
        except OSError:
            pass
    exchange.unsent = [(_HEAD % (200, kind, sum([part[2] for part in parts]))).encode()] + parts
