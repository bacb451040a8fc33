"""A network with nothing but loopback, and the name and time servers that the node finds there."""

import os
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable

from .emulator import HOST_ADDRESS

BROKER_NAME = "broker.test"
TIME_SERVER_NAME = "time.test"

_INSIDE = "LEADLINE_CHIP_ISOLATED"
_NTP_TO_UNIX_S = 2_208_988_800
_DNS_HEADER_BYTES = 12


def isolate() -> None:
    """Start this program again in namespaces of its own, unless it is in them already."""
    if not os.environ.get(_INSIDE):
        unshare = ["unshare", "--net", "--mount"] + (["--map-root-user"] if os.geteuid() else [])
        os.execvpe(unshare[0], [*unshare, *sys.orig_argv], os.environ | {_INSIDE: "1"})
    if [name for _, name in socket.if_nameindex() if name != "lo"]:
        raise SystemExit("this network namespace has more than loopback")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # The emulator passes the node's questions to the name server that this file gives.
    with tempfile.NamedTemporaryFile("w") as file:
        print("nameserver 127.0.0.1", file=file, flush=True)
        subprocess.run(["mount", "--bind", file.name, "/etc/resolv.conf"], check=True)
    _serve(53, _answer_dns)
    _serve(123, _answer_ntp)


def _serve(port: int, answer: Callable[[bytes], bytes]) -> None:
    server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    server.bind(("127.0.0.1", port))

    def run() -> None:
        while True:
            question, sender = server.recvfrom(512)
            server.sendto(answer(question), sender)

    threading.Thread(target=run, daemon=True).start()


def _answer_dns(query: bytes) -> bytes:
    end = query.index(b"\0", _DNS_HEADER_BYTES)
    name, kind = query[_DNS_HEADER_BYTES:end], query[end + 1 : end + 3]
    known = name in [
        b"".join(bytes([len(label)]) + label.encode() for label in ours.split("."))
        for ours in (BROKER_NAME, TIME_SERVER_NAME)
    ]
    answers = int(known and kind == b"\0\1")
    header = query[:2] + struct.pack(">5H", 0x8180 if known else 0x8183, 1, answers, 0, 0)
    record = struct.pack(">3HIH", 0xC00C, 1, 1, 60, 4) + socket.inet_aton(HOST_ADDRESS)
    return header + query[_DNS_HEADER_BYTES : end + 5] + record * answers


def _answer_ntp(request: bytes) -> bytes:
    now = struct.pack(">2I", int(time.time()) + _NTP_TO_UNIX_S, 0)
    # Version 3, a server, stratum 2.
    return bytes([0x1C, 2]) + bytes(14) + now + request[40:48] + now + now
