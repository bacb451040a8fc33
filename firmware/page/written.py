"""The settings as their owner wrote them, without the defaults."""

from firmware.page.saving import CONFIG
from firmware.storage import files
from leadline.strict_json import loads
from leadline.thresholds import THRESHOLDS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.routes import Answer

    Written = dict[str, Any]

_LAST_GOOD = "config.good.json"
# The key of every setting that is secret.
SECRET = "password"
_UNREADABLE = "the node cannot read its own settings; send them again with `leadline flash`"
_SHAPE = 'the changes must be JSON, such as {"protection": {"load_off_pct": 30}}'


def _read_written(hub: "Hub") -> "dict[str, Any] | None":
    """Those that the node runs on: a file that it refused may hold a secret under any key."""
    name = _LAST_GOOD if "bad-config" in hub.alarms or not files.exists(CONFIG) else CONFIG
    try:
        written: dict[str, Any] = loads(files.read_bytes(name))
    except (OSError, ValueError):
        return None
    return written


def without_secrets(hub: "Hub") -> "Answer":
    written = _read_written(hub)
    if written is None:
        return 503, _UNREADABLE
    for section in written.values():
        if isinstance(section, dict) and section.get(SECRET):
            section[SECRET] = True
    return 200, written


def merge_changes(hub: "Hub", body: bytes) -> "tuple[str, Written, Written]":
    """The refusal or "", the new config, and what it changes.

    A threshold always counts as changed, since a command may have moved it.
    """
    try:
        asked = loads(body)
    except ValueError:
        asked = None
    if not isinstance(asked, dict) or not all(isinstance(v, dict) for v in asked.values()):
        return _SHAPE, {}, {}
    written = _read_written(hub)
    if written is None:
        return _UNREADABLE, {}, {}
    changes: Written = {}
    for name, values in asked.items():
        old = written.get(name, {})
        if not isinstance(old, dict):
            return _SHAPE, {}, {}
        for key, value in values.items():
            if key not in old or old[key] != value or key in dict(THRESHOLDS):
                old[key] = changes.setdefault(name, {})[key] = value
                written[name] = old
    if "host" in changes.get("mqtt", ()) and SECRET not in asked["mqtt"]:
        mqtt = written["mqtt"]
        # Or the node could be made to tell it to any broker.
        if mqtt.get(SECRET) and mqtt["host"] is not None:
            return "mqtt.password: give it again with a new broker", {}, {}
    return "", written, changes
