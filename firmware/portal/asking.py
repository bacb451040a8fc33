"""What the page may ask of the access point. Each answer comes at once."""

import asyncio

from leadline.access_point import SETUP

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.portal.hosting import Portal

_LONGEST_SSID_BYTES, _LONGEST_KEY_BYTES = 32, 64


def tell_survey(portal: "Portal") -> "dict[str, Any]":
    """Asking starts a scan, if the last one is old."""
    now_s = portal.hub.clock.uptime_s
    if now_s >= portal.stale_s and not portal.scout:
        from firmware.portal.scanning import scan_again

        portal.scout = asyncio.create_task(scan_again(portal))
    left_s = max(0, portal.end_s - now_s) if portal.purpose == SETUP else None
    return {"networks": portal.networks, "trial": portal.trial, "left_s": left_s}


def ask_for_trial(portal: "Portal", ssid: "Any", password: "Any") -> str:
    password = "" if password is None else password
    if not (isinstance(ssid, str) and 0 < len(ssid.encode()) <= _LONGEST_SSID_BYTES):
        return "wifi.ssid: must be 1 to 32 characters long"
    if not (isinstance(password, str) and len(password.encode()) <= _LONGEST_KEY_BYTES):
        return "wifi.password: must be 0 to 64 characters long"
    if portal.trial and portal.trial["result"] == "trying":
        return "another network is still being tried"
    from firmware.portal.joining import try_on_behalf

    if portal.scout:
        portal.scout.cancel()
    trial = {"ssid": ssid, "result": "trying"}
    portal.scout = asyncio.create_task(try_on_behalf(portal, trial, password))
    portal.trial = trial
    return ""
