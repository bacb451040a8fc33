"""Visits every route, and then cuts the power at each write of a threshold's save."""

import json
import sys

from simulator.child import open_session, send
from simulator.phone import Phone

session = open_session(sys.argv[1])
session.console = lambda line: None
files, flash = session.runtime.files, session.runtime.flash
KEY = {"X-Password": session.job["password"]}


def visit(path, body=None):
    while not session.network.server.is_reachable():
        yield 1
    return (yield from Phone(session).request(path, body, KEY))


def script():
    yield 305
    for path in ("/", "/history", "/events"):
        answer = yield from visit(path)
        send(path, [answer.status, len(answer.body)])
    yield from visit("/command", {"command": "set_soc", "soc_pct": 61})
    yield from visit("/settings", {"wifi": {"time_server": "zeit.test"}})
    yield 50
    for path in ("/state", "/settings", "/outcome"):
        send(path, (yield from visit(path)).json())
    for operation in range(1, 100):
        boot, old_pct = session.state["boot"], session.state["load_off_pct"]
        new_pct = 10 + operation / 4
        flash.cut = (flash.operations + operation, 0.5, lambda kind: session.cut_power(1))
        answer = yield from visit("/settings", {"protection": {"load_off_pct": new_pct}})
        flash.cut = None
        yield 4
        state, saved = session.state, json.loads(files.read("config.json"))
        send("cut", [old_pct, new_pct, state["load_off_pct"], state["alarms"], saved])
        if answer.status == 200 and state["boot"] == boot:
            return


session.run(script())
