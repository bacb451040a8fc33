"""Finds the newest sound state on flash. The board needs this only at start-up."""

import json
import os
from binascii import crc32

from firmware.storage import files
from firmware.storage.state_writer import FILES, VERSION

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def read_state(
    problems: list[tuple[str, str]], paths: tuple[str, ...] = FILES
) -> "dict[str, Any] | None":
    """The state, or None. Each file that could not be used adds to `problems`."""
    states = []
    # On a flash with no room for the folder, earlier firmware's files are still in the root.
    for path in paths if files.exists("state") else [path.split("/")[1] for path in paths]:
        try:
            if files.exists(path):
                states += _read(path, problems)
        except (OSError, ValueError, MemoryError, KeyError, TypeError):
            problems.append(("state-corrupt", path + " is damaged"))
    return max(states, key=lambda state: state["saves"]) if states else None


def _read(path: str, problems: list[tuple[str, str]]) -> "list[dict[str, Any]]":
    content = files.read_bytes(path)
    head, body = content.split(b"\n", 1)
    mark, version, rest = head.decode().split(" ", 2)
    if mark == "leadline-state" and int(version) > VERSION:
        # Kept out of harm's way, for a return to the firmware that wrote it.
        os.rename(path, f"{path}.v{version}")
        problems.append(
            ("state-too-new", f"{path} is version {version}; kept as {path}.v{version}")
        )
        return []
    if int(rest) != crc32(body):
        raise ValueError
    state = json.loads(body)
    if not isinstance(state["saves"] + state["boot"], int):
        raise ValueError
    return [state]
