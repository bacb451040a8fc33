"""Reads the address in Blynk's redirect."""

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PLAIN = ("", "mqtt", "tcp")
_SECURE = ("", "mqtts", "ssl", "tls")


def destination(payload: bytes, settings: "dict[str, Any]") -> tuple[str, int] | None:
    """The host and port, or None. The token follows neither to another domain nor out of TLS."""
    secure = settings["ca_file"] is not None
    try:
        scheme, _, address = payload.decode().strip().lower().rstrip("/").rpartition("://")
        host, _, digits = address.partition(":")
        port = int(digits) if digits else 8883 if secure else 1883
    except ValueError:
        return None
    if scheme not in (_SECURE if secure else _PLAIN) or not 0 < port < 65_536:
        return None
    if host.strip("abcdefghijklmnopqrstuvwxyz0123456789.-") or len(host) > 253:
        return None
    known = settings["host"].lower()
    domain = known.split(".")[-2:]
    related = host.split(".")[-2:] == domain and not domain[-1].isdigit()
    return (host, port) if host == known or related else None
