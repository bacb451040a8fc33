"""How a config's node is reached with no cable: its page, set-up from a phone, and updates."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from leadline.access_point import ADDRESS, HOLD_S, LOST_S, SETUP_S

if TYPE_CHECKING:
    from leadline.config import Config

_SHORTEST_WPA2_KEY = 8


def reach_lines(config: "Config") -> Iterator[str]:
    page, ssid, mqtt = config["page"], config["wifi"]["ssid"], config["mqtt"]
    name = config["node"]["name"] or "leadline-XXXXXX"
    own = f"join the Wi-Fi {name} and open http://{ADDRESS}"
    if page["enabled"] and ssid is None:
        yield f"Its page: {own}."
    elif page["enabled"]:
        yield (
            f"Its page is at http://{name}.local. After {LOST_S // 60} minutes without its "
            f"network, {own}."
        )
    if page["setup_button"]:
        then = "" if page["enabled"] else f" Then {own}."
        yield f"Holding BOOT for {HOLD_S} s opens set-up for {SETUP_S // 60} minutes.{then}"
    if any(page.values()):
        unnamed = "name and " * (config["node"]["name"] is None)
        yield f"`leadline flash` shows its {unnamed}password."
    if mqtt["updates"] and mqtt["host"]:
        yield "After a first flash over USB, `leadline flash --node` updates it through the broker."
    wanted = {
        "page.enabled (its own page)": not page["enabled"],
        "page.setup_button (set-up from a phone)": not page["setup_button"],
        "mqtt.updates (updates)": mqtt["host"]
        and mqtt["dialect"] != "blynk"
        and not mqtt["updates"],
    }
    if off := [key for key, is_off in wanted.items() if is_off]:
        yield f"Off: {', '.join(off)}."


def reach_warnings(config: "Config") -> Iterator[str]:
    page, wifi = config["page"], config["wifi"]
    if page["enabled"] and config["power"]["sleep"] == "always":
        remedy = "Hold BOOT to wake it" if page["setup_button"] else "Set page.setup_button"
        yield (
            'page.enabled: with power.sleep "always", the page answers for only two minutes '
            f"after each start. {remedy}"
        )
    if page["enabled"] and wifi["ssid"] and "_" in (config["node"]["name"] or ""):
        yield "node.name: some phones will not open an address with _ in it. Use -"
    if config["mqtt"]["updates"] and config["mqtt"]["host"] is None:
        yield "mqtt.updates: does nothing until the node has a broker"
    if wifi["ssid"] and 0 < len(wifi["password"] or "") < _SHORTEST_WPA2_KEY:
        yield f"wifi.password: one for WPA2 has at least {_SHORTEST_WPA2_KEY} characters"
