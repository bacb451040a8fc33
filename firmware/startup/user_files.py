"""Reads the user's files at start-up. A bad one is reported, and the node runs without it."""

import os

import machine

from firmware.startup.chip import this_board
from firmware.startup.setup import Setup
from firmware.storage import files
from firmware.supervision import memory
from firmware.updates.records import FOLDER, TRIAL, VERDICT
from leadline.calibration import parse_calibration
from leadline.config import parse, resolve
from leadline.current_sensors import drift_a
from leadline.profiles import make_profile

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leadline.config import Config

_CONFIG = "config.json"
_LAST_GOOD = "config.good.json"
_CALIBRATION = "calibration.json"
_UNREADABLE = (OSError, ValueError, MemoryError)
# In a config that cannot be read, each of these suggests relays unlike the reference build's.
# Its "disconnect" would close a normally open contact, and burn a latching relay's coil.
_OTHER_BUILDS = (
    b'lipo li-ion liion lithium "life "lfp "no" "low" contactor "remote" reset_pin "esp32-'
)


def read_setup() -> Setup:
    reader = _Reader()
    config = reader.read_config()
    battery = config["battery"]
    profile = make_profile(battery["type"], battery["capacity_ah"], battery["cells"], reader.fitted)
    calibration = reader.read_calibration(drift_a(config["current"]))
    chip_id = "".join(f"{byte:02x}" for byte in machine.unique_id()[-3:])
    name = config["node"]["name"] or "leadline-" + chip_id
    setup = Setup(name, config, profile, calibration, reader.problems, _update_files())
    if TRIAL in setup.update_files or VERDICT in setup.update_files:
        from firmware.updates.weighing import weigh_trial

        weigh_trial(setup)
    return setup


def _update_files() -> list[str]:
    try:
        return [FOLDER + "/" + name for name in os.listdir(FOLDER)]
    except OSError:
        return []


class _Reader:
    def __init__(self) -> None:
        self._board = this_board()
        self._reference = ('{"node":{"board":"' + self._board + '"}}').encode()
        self.problems: list[tuple[str, str]] = []
        self.fitted: dict[str, Any] | None = None
        try:
            # Even when it fails, this makes LittleFS finish a rename that a power cut broke off.
            # Until then, a neighbour of that file would seem to be missing.
            os.remove(_LAST_GOOD + ".new")
        except OSError:
            pass

    def read_config(self) -> "Config":
        content = b""
        try:
            content = files.read_bytes(_CONFIG) if files.exists(_CONFIG) else self._reference
            config = self._resolve(content)
        except _UNREADABLE as error:
            return self._last_good_config(str(error)[:160], content)
        try:
            files.write_if_changed(_LAST_GOOD, content)
        except OSError:
            pass  # the state's own save reports a flash that cannot be written
        return config

    def _last_good_config(self, problem: str, refused: bytes) -> "Config":
        try:
            config, used = self._resolve(files.read_bytes(_LAST_GOOD)), "the last good config"
        except _UNREADABLE:
            config, used = self._resolve(self._reference), "the reference build"
            words = refused.replace(b"\0", b"").lower()
            if self._board != "esp32" or any(word in words for word in _OTHER_BUILDS.split()):
                config["charge_relay"]["pin"] = config["load_relay"]["pin"] = None
                config["display"].update(type="none", led_pin=None)
                config["temperature"]["sensor"] = "none"
                used += ", but driving no pin, since this build may differ from it"
        self.problems.insert(0, ("bad-config", f"{problem}; running on {used}"))
        return config

    def _resolve(self, content: bytes) -> "Config":
        # A config that was refused leaves nothing of its profile behind.
        self.problems, self.fitted = [], None
        config = resolve(
            parse(content), self._read_profile, self._check_file, memory.drop_transient_code
        )
        if config["node"]["board"] != self._board:
            # One chip's relay pins are another's flash.
            raise ValueError(
                f"node.board: is {config['node']['board']}, but this is an {self._board}"
            )
        return config

    def _check_file(self, key: str, name: str) -> None:
        # Going back to an older config for this could lose the battery its protection.
        if not files.exists(name):
            self.problems.append(("bad-config", f"{key}: {name} is not on the board"))

    def _read_profile(self, path: str, battery: str) -> "dict[str, Any] | None":
        try:
            from leadline.profiles.stored import parse_profile

            fitted = parse_profile(parse(files.read_bytes(path)))
            if fitted["battery"] != battery:
                raise ValueError("it is for another type of battery")
            self.fitted = fitted
        except _UNREADABLE as error:
            self.problems.append(("bad-profile", f"{path}: {error}; running on the stock profile"))
        return self.fitted

    def read_calibration(self, sensor_drift_a: float) -> dict[str, tuple[float, float]]:
        try:
            if files.exists(_CALIBRATION):
                return parse_calibration(parse(files.read_bytes(_CALIBRATION)), sensor_drift_a)
        except _UNREADABLE as error:
            self.problems.append(("bad-calibration", f"{error}; running uncalibrated"))
        return {}
