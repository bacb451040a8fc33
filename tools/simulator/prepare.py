"""Sets out the files and the job for one simulated run."""

import copy
import json
import socket
import time
from pathlib import Path
from typing import Any

from leadline.config import ConfigError, resolve
from leadline.profiles import make_profile

from ..build.page import page_files
from ..errors import BadInput
from .scenarios import SCENARIOS

_DAY_S = 86_400


def scenario_config(scenario: str) -> dict[str, Any]:
    if scenario not in SCENARIOS:
        raise BadInput(f"there is no scenario {scenario!r}; choose from {', '.join(SCENARIOS)}")
    return SCENARIOS[scenario].config


def merged(config: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A copy of a config with some keys changed."""
    result = copy.deepcopy(config)
    for section, values in changes.items():
        result[section] = result.get(section, {}) | values if isinstance(values, dict) else values
    return result


def with_broker(config: dict[str, Any], broker: tuple[str, int] | None) -> dict[str, Any]:
    """The config, pointed at this broker or at none: never at the one that it names itself."""
    if broker is None:
        # The page needs no broker, and its Wi-Fi is all simulated.
        dropped = ("mqtt",) if config.get("page", {}).get("enabled") else ("wifi", "mqtt")
        return {name: values for name, values in config.items() if name not in dropped}
    link = {"wifi": {"ssid": "simulated"}, "mqtt": {"host": broker[0], "port": broker[1]}}
    return merged(config, link)


def make_job(
    flash: Path,
    image: Path,
    scenario: str = "solar",
    config: dict[str, Any] | None = None,
    *,
    seed: int = 1,
    broker: tuple[str, int] | None = None,
    files: dict[str, bytes] | None = None,
    speed: float | None = None,
    duration_s: float | None = None,
    live: bool = False,
    names: dict[str, str] | None = None,
    page_port: int | None = None,
    extra: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """Put the config and `files` on the board's flash, and describe the run.

    `config` replaces the scenario's. `live` asks for screens, and takes orders each second.
    `names` are the attributes' names in a linked image. The board's port 80 is `page_port` on
    loopback, or else a free one.
    `extra` goes into the job as it is, for a script to read.
    """
    own_config = scenario_config(scenario)
    written = with_broker(own_config if config is None else config, broker)
    files = (files or {}) | {"config.json": json.dumps(written).encode()}
    if any(written.get("page", {}).values()):
        files = page_files() | files
    flash.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (flash / name).write_bytes(content)
    return {
        "scenario": scenario,
        "config": resolve_sized(scenario, written, files),
        "seed": seed,
        "flash": str(flash),
        "image": str(image),
        "names": names,
        "broker": broker,
        "page_port": page_port or _free_port(),
        "speed": speed,
        "duration_s": duration_s,
        "live": live,
        "midnight_s": int(time.time()) // _DAY_S * _DAY_S,
        **(extra or {}),
    }


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def resolve_sized(
    scenario: str, written: dict[str, Any], files: dict[str, bytes] | None = None
) -> dict[str, Any]:
    """Every setting, with the battery's size filled in, for the scenario to build from."""
    try:
        config = resolve(written)
    except ConfigError as error:
        raise BadInput(str(error)) from None
    label = config["battery"]
    fitted = None
    if files and label["profile"] in files:
        from leadline.profiles.stored import parse_profile

        fitted = parse_profile(json.loads(files[label["profile"]]))
    profile = make_profile(label["type"], label["capacity_ah"], label["cells"], fitted)
    if label["type"] not in SCENARIOS[scenario].types:
        fitting = [name for name, other in SCENARIOS.items() if label["type"] in other.types]
        raise BadInput(
            f"the {scenario} scenario has no {label['type']} battery; "
            f"use --scenario {' or '.join(fitting)}"
        )
    label.update(capacity_ah=profile.capacity_ah, cells=profile.cells)
    return config
