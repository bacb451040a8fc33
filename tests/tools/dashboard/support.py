"""Dashboards to test, and messages to feed them."""

import json
import os
import re
import subprocess
import sys
import time
from base64 import b64encode
from contextlib import contextmanager
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from tests.brokers import HOST, wait_until
from tools.dashboard.broker import Broker, Subscriber
from tools.dashboard.database import Database
from tools.dashboard.fleet import Delivery
from tools.dashboard.recorder import Recorder
from tools.dashboard.routes import Routes

NOW_S = int(time.time())
DAY_S = 86400


def state(**changes):
    healthy = {
        "version": 1,
        "time_s": NOW_S,
        "boot": 1,
        "uptime_s": 500,
        "interval_s": 600,
        "voltage_v": 12.5,
        "current_a": -4.0,
        "soc_pct": 75.0,
        "alarms": "",
        "soc_low_pct": 71.0,
        "soc_high_pct": 79.0,
        "label_ah": 100,
        "battery": "agm",
        "charge_connected": 1,
        "charge_reason": "start",
        "load_connected": 1,
        "load_reason": "start",
        "charge_off_pct": 100,
        "charge_on_pct": 70,
        "load_off_pct": 20,
        "load_on_pct": 40,
    }
    return healthy | changes


def event(**changes):
    cut = {"version": 1, "kind": "relay", "reason": "soc-low", "relay": "load", "connected": 0}
    return cut | {"time_s": NOW_S, "boot": 1, "uptime_s": 500} | changes


def backlog(times_s, **changes):
    reading = {"voltage_v": 12.2, "current_a": -4.0, "soc_pct": 50.0} | changes
    return {"version": 1, "readings": [reading | {"time_s": time_s} for time_s in times_s]}


def fetch(address, route, body=None, password=None, **query):
    """JSON from a running dashboard."""
    request = Request(f"{address}api/v1/{route}?{urlencode(query)}")
    if password:
        request.add_header("Authorization", "Basic " + b64encode(f":{password}".encode()).decode())
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        return json.load(response)


@contextmanager
def dashboard_process(broker, folder, *flags, **variables):
    """With no `broker` it runs its own, on loopback."""
    call = [sys.executable, "-m", "leadline_tools", "dashboard"]
    call += ["--broker", broker.address] if broker else ["--broker-listen", HOST]
    call += ["--port", "0", "--database", folder / "history.sqlite", *flags]
    output = folder / "output"
    environment = os.environ | {"LEADLINE_ALERTS": ""} | variables
    with output.open("w") as file:
        process = subprocess.Popen(call, stdout=file, stderr=file, env=environment)
    try:
        yield process, wait_until(lambda: re.search(r"http://\S+", output.read_text()))[0]
    finally:
        process.kill()
        process.wait()


class Bench:
    """The real recorder, database and routes, with messages handed in directly."""

    def __init__(self, path, password=None, commands=False):
        self.database = Database(path)
        self.recorder = Recorder(self.database)
        never_started = Subscriber(Broker("127.0.0.1", 0), "bench", self.recorder.put)
        routes = Routes(self.database, self.recorder, never_started, commands, None)
        self.web = routes.build_app(password).test_client()

    def send(self, kind, payload, node="shed", age_s=0, retained=False):
        if not isinstance(payload, bytes):
            payload = json.dumps(payload).encode()
        topic = f"leadline/{node}/{kind}"
        self.recorder.record([Delivery(topic, payload, time.time() - age_s, retained)])

    def get(self, route, node="shed", **query):
        response = self.web.get(f"/api/v1/{route}", query_string={"node": node, **query})
        assert response.status_code == 200, response.text
        return response.json if response.is_json else response.text

    def rows(self, columns="time_s"):
        query = f"SELECT {columns} FROM readings ORDER BY time_s"
        rows = self.database.writer.execute(query).fetchall()
        return rows if "," in columns else [value for (value,) in rows]
