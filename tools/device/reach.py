"""The rows of `status` about the node's page and its updates. They show no secret."""

import contextlib
import json
from pathlib import Path

from leadline.access_point import HOLD_S

from ..errors import BadInput
from ..updates.keys import NODE_KEY_FILE, node_key_in, read_key
from ..updates.wording import undoing
from .access import page_address
from .chip import chip_id_of
from .visit import Visit

_OUTCOME = "update/outcome.json"


def reach_rows(node: Visit, name: str, key_path: Path) -> list[tuple[str, str]]:
    config, rows = node.config, []
    if config["page"]["enabled"]:
        rows.append(("Page", page_address(config, name) + "; `leadline flash` shows its password"))
    if config["page"]["setup_button"]:
        rows.append(("Set-up", f"hold BOOT for {HOLD_S} s, and join the Wi-Fi network {name}"))
    if config["mqtt"]["updates"]:
        rows.append(("Updates", _key_state(node, key_path)))
    with contextlib.suppress(ValueError, KeyError, TypeError):
        outcome = json.loads(node.board.read(_OUTCOME) or b"")
        undone = outcome["result"] == "undone"
        rows.append(("Last change", f"rolled back. {undoing(outcome)}" if undone else "kept"))
    return rows


def _key_state(node: Visit, key_path: Path) -> str:
    on_board = node_key_in(node.board.read(NODE_KEY_FILE))
    if on_board is None:
        return "on, but it has no key; run `leadline flash`"
    with contextlib.suppress(BadInput, OSError):
        if (key := read_key(key_path)) and key.for_chip(chip_id_of(node.board)) == on_board:
            return "on, with your key"
    return f"on, with a key that was not made from {key_path}"
