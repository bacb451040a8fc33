"""What `leadline dashboard` prints once it is running."""

import json
import os
import socket
import sys
from pathlib import Path

from .addresses import reachable_at
from .connection import Broker
from .guard import is_loopback
from .kept import login_file
from .server import web_address

_USUAL_PORT = 1883


def _may_show(is_new: bool) -> bool:
    """A password goes to a terminal, or to a pipe the first time. Never to systemd's journal."""
    return sys.stdout.isatty() or (is_new and "JOURNAL_STREAM" not in os.environ)


def for_nodes(listener: socket.socket, login: Broker, is_new: bool, commands: bool) -> str:
    host, *others = reachable_at(listener.getsockname()[0])
    password = login.password if _may_show(is_new) else "..."
    port = {} if login.port == _USUAL_PORT else {"port": login.port}
    section = {"host": host, **port, "user": login.user, "password": password}
    section |= {"commands": True} if commands else {}
    lines = [
        "The built-in broker is running. Put this in each node's config.json, beside its",
        '"wifi" section, and send it with `leadline flash --config config.json`:',
        "",
        f'  "mqtt": {json.dumps(section)}',
        "",
        f"The password is kept in {login_file()}",
    ]
    if is_loopback(host):
        lines.append("That address is this computer's own, so only a simulated node can reach it.")
    else:
        lines.append(
            f"Let port {login.port} through the firewall, and have the router keep {host}."
        )
    if others:
        lines.append(f"If the nodes are on another of its networks, use {' or '.join(others)}.")
    return "\n".join([*lines, ""])


def for_phones(listener: socket.socket, password: str, file: Path | None, is_new: bool) -> str:
    """`file` holds the password, if the dashboard made it."""
    bound, port = listener.getsockname()[:2]
    lines = [f"On a phone on this network, open {web_address(reachable_at(bound)[0], port)}"]
    if file:
        which = password if _may_show(is_new) else f"the one in {file}"
        lines.append(f"Give any user name. The password is {which}")
    return "\n".join(lines)
