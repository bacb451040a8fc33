"""Asks about Wi-Fi, the broker and Home Assistant."""

import re

from ..errors import BadInput
from ..terminal.addresses import parse_broker
from .interview import Interview, valid
from .phone import describe_phone, describe_updates

_MQTT_PORT = 1883


def describe_link(interview: Interview) -> None:
    flags = interview.flags
    page = describe_phone(interview)
    if interview.get("page.setup_button"):
        question = "Wi-Fi network (Enter for none, or to pick it later from the phone)"
    else:
        question = "Wi-Fi network (Enter for none)"
    ssid = interview.settle("wifi_ssid", "wifi.ssid", question)
    if ssid is None and any(flags.get(flag) for flag in ("broker", "mqtt_user", "home_assistant")):
        raise BadInput("--broker, --mqtt-user and --home-assistant need --wifi-ssid")
    if ssid is not None:
        interview.password("wifi", "Its password")
        if interview.agrees("home_assistant", "Do you use Home Assistant?"):
            interview.put("mqtt.home_assistant", True)
            interview.say("With its Mosquitto add-on, the broker is Home Assistant's own address.")
        _describe_broker(interview, optional=page and not interview.get("mqtt.home_assistant"))
    describe_updates(interview)
    named = ssid is not None or page or interview.get("page.setup_button")
    question = "The node's name (Enter takes one from the chip)" if named else ""
    if name := interview.answer("name", question, _read_name):
        interview.put("node.name", name)


def _describe_broker(interview: Interview, optional: bool) -> None:
    if not (optional or interview.asking or "broker" in interview.flags):
        raise BadInput(
            "--wifi-ssid needs --broker" + " or --page" * ("page" not in interview.flags)
        )

    def read(text: str) -> tuple[str, int] | None:
        return None if optional and not text else _read_broker(text)

    question = "MQTT broker, as HOST or HOST:PORT"
    question += ", for the dashboard and alerts (Enter for none)" * optional
    if not (broker := interview.answer("broker", question, read)):
        return
    host, port = broker
    interview.put("mqtt.host", host)
    if port != _MQTT_PORT:
        interview.put("mqtt.port", port)
    if interview.settle("mqtt_user", "mqtt.user", "MQTT user (Enter for none)"):
        interview.password("mqtt", "Its password")


def _read_broker(text: str) -> tuple[str, int]:
    try:
        host, port = parse_broker(text)
    except BadInput:
        host = ""
    if not re.fullmatch(r"[\w.-]+", host, re.ASCII):
        raise BadInput("must be a name or an address, such as 192.168.1.10 or broker.lan:1883")
    return host, port


def _read_name(text: str) -> str | None:
    if not re.fullmatch(r"[\w-]*", text, re.ASCII):
        raise BadInput("must have only letters, digits, - and _")
    return valid("node.name", text or None)
