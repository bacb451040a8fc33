"""Changes some settings and keeps the rest.

The SoC thresholds apply at once. All else takes a restart, since only a start has room in the heap
for the whole check. The node then runs the new settings on trial.
"""

import asyncio

from firmware.page.steps import run_step
from leadline.thresholds import FROM_CONFIG, THRESHOLDS

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.hub import Hub
    from firmware.page.routes import Answer

_LINK_SECTIONS = ("wifi", "mqtt")


async def change_settings(hub: "Hub", body: bytes) -> "Answer":

    refusal, written, changes = await run_step(_merger, hub, body)
    if refusal or not changes:
        return (400, refusal) if refusal else (200, {"restart": False})
    refusal, thresholds, alone = await run_step(_threshold_check, hub, written, changes)
    if refusal:
        return 400, refusal
    at_once = alone and not _is_on_trial()
    if at_once:
        refusal = await _set_thresholds(hub, written, thresholds)
    else:
        refusal = await run_step(_link_check, written) or await _try(hub, written, changes)
    return (400, refusal) if refusal else (200, {"restart": not at_once})


async def _set_thresholds(hub: "Hub", written: "Any", thresholds: dict[str, float]) -> str:
    """All five are saved, so that the config's order is the one that was checked."""
    written["protection"].update(thresholds)
    return str(await run_step(_saver, written) or await _adopt(hub, thresholds))


async def _try(hub: "Hub", written: "Any", changes: "Any") -> str:
    must_reach = ""
    # On the access point the owner is at hand, and the old network may be gone.
    if not hub.access_point and any(name in changes for name in _LINK_SECTIONS):
        wifi, mqtt = [written.get(name, {}) for name in _LINK_SECTIONS]
        must_reach = "broker" if mqtt.get("host") else "wifi" if wifi.get("ssid") else ""
    trying = _trial(hub, await run_step(_writer, written), must_reach)
    await asyncio.sleep_ms(0)
    refusal: str = await trying
    state = hub.snapshot()
    moved = {key: state[key] for key, _ in THRESHOLDS if key in changes.get("protection", ())}
    if moved and not refusal:
        # They stay as they are until the restart, but no longer count as a command's.
        await _adopt(hub, moved)
    return refusal


async def _adopt(hub: "Hub", thresholds: dict[str, float]) -> str:
    request: dict[str, Any] = {"command": "set_thresholds", "id": FROM_CONFIG}
    request.update(thresholds)
    return await hub.command(request)


def _merger() -> "Any":
    from firmware.page.written import merge_changes

    return merge_changes


def _threshold_check() -> "Any":
    from firmware.page.threshold_check import check_thresholds

    return check_thresholds


def _link_check() -> "Any":
    from firmware.page.link_check import link_problem

    return link_problem


def _writer() -> "Any":
    from firmware.page.saving import config_text

    return config_text


def _saver() -> "Any":
    from firmware.page.saving import save_config

    return save_config


def _is_on_trial() -> bool:
    return False


async def _trial(hub: "Hub", content: bytes, must_reach: str) -> "Any":
    return "only the SoC thresholds can be changed here as yet"
