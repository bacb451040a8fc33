"""Writes a config as a person would: in order, with a line for each section."""

import json

from firmware.storage import files

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CONFIG = "config.json"


def config_text(written: "dict[str, Any]") -> bytes:
    lines = [f"  {json.dumps(name)}: {json.dumps(written[name])}" for name in sorted(written)]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def save_config(written: "dict[str, Any]") -> str:
    """Gives the refusal, or ""."""
    try:
        files.write_bytes(CONFIG, config_text(written))
    except OSError:
        return "the node's flash is full or worn, so nothing has changed"
    return ""
