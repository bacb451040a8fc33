"""Builds the firmware, chooses what goes with it, sends it and watches it start."""

import json
import re
import time
from pathlib import Path
from typing import Any

from leadline import __version__

from ..build.image import compiled_firmware
from ..build.sources import START_FILES
from ..configs.config_file import CheckedConfig, check_content, check_file
from ..errors import Failure
from ..terminal.progress import progress_bar
from .access import Access, AccessWishes
from .board import Board, connect
from .chip import chip_of
from .needs import check_needs
from .ports import find_port
from .summary import print_warnings
from .update import take_over, update

_OLDEST_MICROPYTHON = (1, 24)
# The chip's own memory has no region so large.
_LEAST_PSRAM_BYTES = 1_000_000
_CONFIG = "config.json"
_START_S = 20
# How a start file shows that it is Leadline's.
_OWN_WORDS = {"boot.py": b"outputs.txt", "main.py": b"with Recovery() as recovery"}


def flash(device: str, config_path: Path | None, wishes: AccessWishes) -> None:
    config = check_file(config_path) if config_path else None
    port = find_port(device)
    # Before the firmware is stopped, so that the battery goes unwatched for less time.
    files = compiled_firmware()
    with connect(port, soft_reset=True) as board:
        version = _check_micropython(board, files["linked/node.mpy"][1])
        take_over(board)
        on_board = board.read(_CONFIG)
        # A board with no config gets the one in this folder; any other keeps its own unless told.
        if config is None and on_board is None and Path(_CONFIG).is_file():
            config = check_file(Path(_CONFIG))
        if in_force := config or _board_config(on_board):
            check_needs(in_force, chip_of(board), version, _has_psram(board))
        access = Access(board, in_force.settings if in_force else None, wishes)
        files = files | _backups(board) | _config_files(board, config, on_board) | access.files
        with progress_bar("Flashing") as show:
            sent = update(board, files, show)
        if sent:
            print(f"Leadline {__version__}: sent and verified {sent} files.")
        else:
            print(f"Leadline {__version__}: the board is up to date.")
        board.restart()
        access.conclude()
        _watch_start(board)


def _check_micropython(board: Board, bytecode: int) -> tuple[int, ...]:
    """Gives its version."""
    board.run("import sys\nfrom sys import implementation as it")
    name, version, platform = board.value("[it.name, it.version[:3], sys.platform]")
    chip, mpy = board.value("[getattr(it, '_machine', ''), getattr(it, '_mpy', 0)]")
    release = ".".join(map(str, version))
    if name != "micropython" or tuple(version) < _OLDEST_MICROPYTHON:
        raise Failure(
            f"the board runs {name} {release}, and Leadline needs MicroPython 1.24 or later. "
            "docs/guide.md shows how to install it"
        )
    if mpy & 0xFF != bytecode:
        raise Failure(
            f"MicroPython {release} reads version {mpy & 0xFF} of .mpy files, and mpy-cross "
            f"writes version {bytecode}. Upgrade Leadline, or copy the source with mpremote"
        )
    print(f"Found MicroPython {release} on {board.port}.")
    if platform != "esp32" or re.search(r"ESP32-?(?!S3|C3)[CHPS]\d", chip):
        print(f"Warning: this is {chip}, but the pins are checked only for the ESP32, S3 and C3.")
    return tuple(version)


def _has_psram(board: Board) -> bool:
    board.run("try:\n import esp32\nexcept ImportError:\n esp32 = None")
    regions = board.value("esp32.idf_heap_info(esp32.HEAP_DATA) if esp32 else []")
    return any(size_bytes > _LEAST_PSRAM_BYTES for size_bytes, *_ in regions)


def _board_config(on_board: bytes | None) -> CheckedConfig | None:
    """None if it has none, or a bad one, which the node itself reports."""
    try:
        return check_content(on_board or b"", None)
    except ValueError:
        return None


def _backups(board: Board) -> dict[str, bytes]:
    """Another program's start files, under names that keep them."""
    kept = {}
    for name in START_FILES:
        content = board.read(name) or b""
        has_code = re.search(rb"^\s*[^#\s]", content, re.MULTILINE)
        if has_code and _OWN_WORDS[name] not in content:
            kept[f"{name}.bak"] = content
            print(f"The board's {name} is not Leadline's. It is kept as {name}.bak.")
    return kept


def _config_files(
    board: Board, config: CheckedConfig | None, on_board: bytes | None
) -> dict[str, bytes]:
    local = Path(_CONFIG)
    if config is None:
        if on_board is None:
            print("The board has no config, so it runs the reference build. See `leadline init`.")
        elif local.is_file() and local.read_bytes() != on_board:
            print(f"The board keeps its own config. To replace it, add --config {local}.")
        return {}
    print("Sending", ", ".join(["the config", *config.files]) + ".")
    print_warnings(config)
    if on_board != config.content and board.listing("calibration.json"):
        print("The calibration is kept. Calibrate again if a sensor or a divider has changed.")
    return config.files | {_CONFIG: config.content}


def _watch_start(board: Board) -> None:
    """The journal prints the start and its alarms together, after the first step."""
    events: list[dict[str, Any]] = []
    deadline_s, crashed = time.monotonic() + _START_S, False
    while time.monotonic() < deadline_s and (line := board.console(0.5 if events else _START_S)):
        if crashed and not line.startswith(" "):
            raise Failure(f"the new firmware does not start: {line.strip()}")
        crashed = crashed or line.startswith("Traceback")
        if line.startswith("event {") and line.rstrip().endswith("}"):
            events.append(json.loads(line.removeprefix("event ")))
    if not events:
        print("The board was restarted, but has not reported yet. Run `leadline status`.")
        return
    for event in events:
        if event["kind"] == "alarm" and event["active"]:
            print(f"Warning: {event['reason']}: {event['cause'] or 'see `leadline status`'}")
    print("The node is running. Check its wiring with `leadline status`.")
