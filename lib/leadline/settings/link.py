"""Settings of Wi-Fi, MQTT and the node's own page."""

from leadline.settings import Group, Setting

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from leadline.settings import Config

SECTIONS = {
    "wifi": (
        Setting("ssid", None, "The network to join. Null joins none.", (1, 32), kind=str),
        Setting("password", None, "Its password.", (0, 64), kind=str, secret=True),
        Setting(
            "time_server",
            "pool.ntp.org",
            "The NTP server that sets the clock. Null asks none.",
            (1, 253),
            optional=True,
        ),
    ),
    "mqtt": (
        Setting("host", None, "The broker's name or IPv4 address.", (1, 253), kind=str),
        Setting("port", None, "Null is 1883, or 8883 with TLS.", (1, 65535), kind=int),
        Setting("user", None, "The name to log in with.", (1, 128), kind=str),
        Setting(
            "password", None, "Its password, or Blynk's token.", (0, 256), kind=str, secret=True
        ),
        Setting(
            "ca_file",
            None,
            "Turns TLS on: a file beside config.json with the certificate of the broker's CA, "
            "as PEM or DER.",
            (1, 64),
            kind=str,
        ),
        Setting("interval_s", 10, "Time between state messages.", (1, 3600), "s"),
        Setting("commands", False, "Whether the node takes commands."),
        Setting("updates", False, "Whether it takes signed firmware and configs from the broker."),
        Setting("home_assistant", False, "Whether the node announces itself to Home Assistant."),
        Setting("discovery_prefix", "homeassistant", "Where Home Assistant looks.", (1, 64)),
        Setting("dialect", "leadline", "Whose topics to use.", choices=("leadline", "blynk")),
    ),
    "page": (
        Setting(
            "enabled",
            False,
            "Whether the node serves its own page: at `NAME.local`, or on its own access point "
            "where there is no network.",
        ),
        Setting(
            "setup_button",
            False,
            "Whether holding BOOT opens the access point, to set the node up from a phone.",
        ),
    ),
}

_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789._-"


def _is_name(text: str | None, also: str = "") -> bool:
    return text is None or all(c in _NAME_CHARACTERS + also for c in text.lower())


def files(config: "Config") -> "Iterator[str]":
    yield "mqtt.ca_file"


def conflicts(config: "Config") -> "Iterator[str]":
    wifi, mqtt = config["wifi"], config["mqtt"]
    if wifi["ssid"] is not None and mqtt["host"] is None and not config["page"]["enabled"]:
        yield "mqtt.host: is needed with wifi.ssid, unless page.enabled is true"
    if wifi["ssid"] is None and mqtt["host"] is not None:
        yield "wifi.ssid: is needed with mqtt.host"
    if not _is_name(mqtt["host"]):
        yield "mqtt.host: must be a bare name or IPv4 address, with no scheme or port"
    if not _is_name(wifi["time_server"]):
        yield "wifi.time_server: must be a bare name or IPv4 address"
    if not _is_name(mqtt["discovery_prefix"], "/") or "" in mqtt["discovery_prefix"].split("/"):
        yield "mqtt.discovery_prefix: must be a topic of letters, digits, ., - and _"
    if mqtt["ca_file"] and wifi["time_server"] is None and config["clock"]["chip"] == "none":
        yield "wifi.time_server: TLS checks dates, so it needs a time server or a clock chip"
    if mqtt["dialect"] == "blynk":
        if not mqtt["password"]:
            yield "mqtt.password: Blynk needs the device's token here"
        if mqtt["home_assistant"]:
            yield "mqtt.home_assistant: does not work through Blynk"
        if mqtt["updates"]:
            yield "mqtt.updates: does not work through Blynk"
    elif mqtt["password"] and mqtt["user"] is None:
        yield "mqtt.user: is needed with mqtt.password"


GROUP = Group(SECTIONS, conflicts=conflicts, files=files)
