"""Reads the settings as their owner wrote them, without the defaults, and changes to them."""

from firmware.storage import files
from leadline.strict_json import loads

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.visits import Exchange

CONFIG = "config.json"
_LAST_GOOD = "config.good.json"
# The key of every setting that is secret.
SECRET = "password"
SHAPE = 'the changes must be JSON, such as {"protection": {"load_off_pct": 30}}'


def show_settings(hub: "Hub", exchange: "Exchange") -> None:
    if (written := _read_written(hub, exchange)) is not None:
        for section in written.values():
            if isinstance(section, dict) and section.get(SECRET):
                section[SECRET] = True
        exchange.result = 200, written


def read_changes(hub: "Hub", exchange: "Exchange") -> "tuple[Any, Any] | None":
    """The config, and the body's changes to it."""
    try:
        asked = loads(exchange.body)
    except ValueError:
        exchange.result = 400, SHAPE
        return None
    written = _read_written(hub, exchange)
    return None if written is None else (written, asked)


def _read_written(hub: "Hub", exchange: "Exchange") -> "Any":
    """Those that the node runs on: a file that it refused may hold a secret under any key."""
    name = _LAST_GOOD if "bad-config" in hub.alarms or not files.exists(CONFIG) else CONFIG
    try:
        return loads(files.read_bytes(name))
    except (OSError, ValueError):
        exchange.result = 503, "the node cannot read its settings; send them with `leadline flash`"
        return None
