"""Turns the command line's words into settings."""

import codecs
import os
import re
from pathlib import Path

from platformdirs import user_data_path

from ..errors import BadInput
from ..terminal.addresses import parse_broker
from .broker import Broker


def read_password(file: Path | None, variable: str) -> str | None:
    """From a file or the environment, never a flag: other users can read a command line."""
    if file is None:
        return os.environ.get(variable) or None
    data = file.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        password = data.decode("utf-16" if wide else "utf-8-sig").strip()
    except UnicodeDecodeError:
        raise BadInput(f"{file} is not UTF-8 text") from None
    if len(password.splitlines()) != 1 or "\0" in password:
        raise BadInput(f"{file} must hold the password alone, on one line")
    return password


def describe_broker(
    address: str, user: str | None, password: str | None, tls: bool, ca_file: Path | None
) -> Broker:
    if password and not user:
        raise BadInput("the broker's password needs a user name: give --broker-user")
    tls = tls or ca_file is not None
    host, port = parse_broker(address, 8883 if tls else 1883)
    return Broker(host, port, user, password, tls, ca_file)


def default_history(broker: Broker) -> Path:
    """A file for each broker, since names are unique only within one."""
    host = re.sub(r"[^\w.-]", "_", broker.host)
    return user_data_path("leadline", appauthor=False) / f"{host}-{broker.port}.sqlite"
