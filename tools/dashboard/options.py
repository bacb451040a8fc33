"""Turns the command line's words into settings."""

import codecs
import os
import re
from pathlib import Path

from ..errors import BadInput
from ..terminal.addresses import parse_broker
from .connection import Broker
from .kept import built_in_broker, data_folder, new_password, page_password_file, write_privately


def read_text(file: Path) -> str:
    """As Notepad or PowerShell may have saved it."""
    data = file.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise BadInput(f"{file} is not UTF-8 text") from None


def read_password(file: Path | None, variable: str) -> str | None:
    """From a file or the environment, never a flag: other users can read a command line."""
    return _password_in(file) if file else os.environ.get(variable) or None


def _password_in(file: Path) -> str:
    password = read_text(file).strip()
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


def given_broker(
    address: str | None,
    user: str | None,
    password_file: Path | None,
    tls: bool,
    ca_file: Path | None,
) -> Broker | None:
    """The broker that the flags name, if they name one."""
    if address is not None:
        password = read_password(password_file, "LEADLINE_BROKER_PASSWORD")
        return describe_broker(address, user, password, tls, ca_file)
    flags = ("--broker-user", "--broker-password-file", "--tls", "--ca-file")
    for flag, value in zip(flags, (user, password_file, tls, ca_file), strict=True):
        if value:
            raise BadInput(f"{flag} is for a broker of your own: name it with --broker HOST:PORT")
    return None


def choose_broker(
    address: str | None,
    user: str | None,
    password_file: Path | None,
    tls: bool,
    ca_file: Path | None,
) -> Broker:
    """The broker that the flags name, or else the one built into this computer's dashboard."""
    if broker := given_broker(address, user, password_file, tls, ca_file) or built_in_broker():
        return broker
    raise BadInput(
        "give --broker HOST:PORT. The dashboard's built-in broker has never run on this computer"
    )


def kept_page_password() -> tuple[str, bool]:
    """Made on first use. Also gives whether that was now."""
    file = page_password_file()
    is_new = not file.exists()
    if is_new:
        write_privately(file, new_password() + "\n")
    return _password_in(file), is_new


def default_history(broker: Broker | None) -> Path:
    """A file for each broker, since names are unique only within one. None is the built-in."""
    if broker is None:
        return data_folder() / "built-in.sqlite"
    host = re.sub(r"[^\w.-]", "_", broker.host)
    return data_folder() / f"{host}-{broker.port}.sqlite"
