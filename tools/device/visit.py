"""A connection during which the node goes on protecting the battery."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

from leadline.calibration import parse_calibration
from leadline.config import parse, resolve
from leadline.current_sensors import drift_a
from leadline.profiles import make_profile
from leadline.profiles.stored import parse_profile

from ..build.linking import PACKAGE
from ..errors import Failure
from .board import Board, BoardError, connect, maintenance_source
from .chip import chip_of
from .ports import find_port
from .update import is_half_installed, is_on_trial, mind_watchdog, runs_linked

CALIBRATION = "calibration.json"
# Oldest first. Earlier firmware kept them in the root.
EVENT_FILES = ("events/events.old.jsonl", "events/events.jsonl", "events.old.jsonl", "events.jsonl")
_START_SERVICE = """
from {}.service import Service
service = Service(globals().get('node'))
"""

Reading = dict[str, Any]


class Visit:
    def __init__(self, board: Board) -> None:
        self.board = board
        board.run("import gc, sys\ngc.collect()")
        running, self.was_in_safe_mode = board.value(
            "['node' in globals(), any(name.endswith('safe_mode') for name in sys.modules)]"
        )
        if not running:
            board.interrupt(soft_reset=True)  # for a clean heap
        board.run(maintenance_source("transfer"))
        if not running and is_half_installed(board):
            raise Failure("the board is finishing an update; try again in half a minute")
        if is_on_trial(board):
            print("Warning: an update is on trial, and the restart at the end rolls it back.")
        package = PACKAGE if runs_linked(board) else "firmware.maintenance"
        if not board.listing(package.replace(".", "/")):
            raise Failure("Leadline is not on this board. Run `leadline flash` first")
        # Why the node cannot run, or "".
        self.breakdown = ""
        try:
            board.run(_START_SERVICE.format(package))
            board.keep_alive, board.farewell = "service.keep()", "service.close()"
        except BoardError as error:
            self.breakdown = error.cause
            mind_watchdog(board)
        else:
            if running and board.value("node.snapshot()['test_state']") == "running":
                print("Warning: a capacity test is running, and the restart at the end aborts it.")
        self._read_config()

    def read(self) -> Reading:
        """The node's next step: its name, state, raw readings and faults."""
        if self.breakdown:
            raise Failure(
                f"the firmware cannot run, so nothing protects the battery: {self.breakdown}. "
                "Run `leadline flash`"
            )
        reading: Reading = self.board.value("service.read()")
        return reading

    def calibration(self) -> dict[str, tuple[float, float]]:
        """The lines that the node uses: none, if its file is unusable."""
        try:
            document = parse(self.board.read(CALIBRATION) or b"")
            return parse_calibration(document, drift_a(self.config["current"]))
        except ValueError:
            return {}

    def events(self, paths: tuple[str, ...], last_bytes: int | None = None) -> list[dict[str, Any]]:
        """Oldest first. A line that a power cut left damaged is passed over."""
        events = []
        for path in paths:
            size = self.board.listing(path).get(path, 0)
            start = max(0, size - (last_bytes or size))
            for line in b"".join(self.board.chunks(path, start, size)).splitlines():
                with contextlib.suppress(ValueError):
                    events.append(json.loads(line))
        return list(filter(_is_event, events))

    def _read_config(self) -> None:
        """The config that the node chose. It is read again, since the node keeps only parts."""
        chip = chip_of(self.board)
        for name in ("config.json", "config.good.json", None):
            content = self.board.read(name) if name else None
            self._fitted: dict[str, Any] | None = None
            with contextlib.suppress(ValueError):
                written = {"node": {"board": chip}} if content is None else parse(content)
                self.config = resolve(written, self._read_profile)
                if self.config["node"]["board"] == chip:
                    break
        label = self.config["battery"]
        self.profile = make_profile(
            label["type"], label["capacity_ah"], label["cells"], self._fitted
        )

    def _read_profile(self, name: str, battery: str) -> dict[str, Any] | None:
        with contextlib.suppress(ValueError):
            fitted = parse_profile(parse(self.board.read(name) or b""))
            self._fitted = fitted if fitted["battery"] == battery else None
        return self._fitted


def _is_event(line: Any) -> bool:
    return isinstance(line, dict) and all(isinstance(line.get(k), str) for k in ("kind", "reason"))


@contextlib.contextmanager
def visit(device: str) -> Iterator[Visit]:
    # With no soft reset, the node that Ctrl-C stops is still there to be stepped.
    with connect(find_port(device), soft_reset=False) as board:
        yield Visit(board)
