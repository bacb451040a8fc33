"""Sets a node up from a phone, and weighs what the open access point keeps in the heap."""

import gc
import sys

from simulator.child import open_session, send
from simulator.phone import Phone

session = open_session(sys.argv[1])
session.console = lambda line: send("console", line)
session.network.nearby = {"café": ("right horse", -60), b"\xff": ("", -50)}


def least_live_bytes():
    heaps = []
    for _ in range(9):
        yield 1.3
        gc.collect()
        heaps.append(gc.mem_alloc())
    return min(heaps)


def script():
    yield 70
    closed_bytes = yield from least_live_bytes()
    session.press_boot(True)
    yield 8
    send("open_bytes", (yield from least_live_bytes()) - closed_bytes)
    password = session.runtime.files.read("password.txt").split()[-1].decode()
    phone, allowed = Phone(session), {"X-Password": password}
    send("joined", phone.join("shed", password))
    reply = yield from phone.ask_name_server(b"ab\1\0\0\1\0\0\0\0\0\0\1a\0\0\1\0\1")
    send("address", list(reply[-4:]))
    yield from phone.request("/join", {"ssid": "café", "password": "wrong"}, allowed)
    yield 25
    send("survey", (yield from phone.request("/networks")).json())
    send("alarms", session.state["alarms"])


session.run(script())
