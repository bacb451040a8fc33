"""Reads a broker's address from the command line."""

import re
from urllib.parse import urlsplit

from ..errors import BadInput


def parse_broker(address: str, default_port: int = 1883) -> tuple[str, int]:
    try:
        parts = urlsplit("//" + address)
        host = parts.hostname or ""
        well_formed = parts.netloc == address and re.fullmatch(rb"[\w.:%-]+", host.encode("idna"))
        if not well_formed or parts.username is not None or parts.port == 0:
            raise ValueError
        return host, parts.port or default_port
    except ValueError:
        # The address is not quoted, since a user may have put a password in it.
        raise BadInput("--broker must be HOST:PORT, such as localhost:1883") from None
