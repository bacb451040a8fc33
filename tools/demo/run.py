"""Starts the demo's three parts, and stops them all."""

import os
import socket
import sys
import threading
import webbrowser
from contextlib import ExitStack
from typing import Any

from leadline.config import resolve
from leadline.password import PASSWORD_FILE, new_password, password_file
from leadline.settings.battery import has_bms

from ..dashboard.broker import Broker
from ..dashboard.server import claim_port
from ..dashboard.service import running_dashboard
from ..errors import BadInput, Failure
from ..simulator.launch import Simulation
from ..simulator.prepare import merged, scenario_config
from ..terminal.scratch import scratch_folder
from ..terminal.signals import until_interrupted
from .panel import Panel

HOST = "127.0.0.1"
# A winter drains the battery over days, whereas a pack balances in minutes.
_SPEEDS = {"dull-winter": 2400, "lipo-3s": 20}
_USUAL_SPEED = 900
_USUAL_PORT = 8080
_STATES_A_SECOND = 5
_LONGEST_INTERVAL_S = 300


def run_demo(scenario: str, speed: float | None, port: int | None, browser: bool) -> None:
    own_config = scenario_config(scenario)
    if speed is None:
        speed = _SPEEDS.get(scenario, _USUAL_SPEED)
    if not 0 < speed < float("inf"):
        raise BadInput("--speed must be a number above 0")
    with until_interrupted(), ExitStack() as stack:
        listener = stack.enter_context(_claim(port))
        folder = stack.enter_context(scratch_folder())
        built_in = stack.enter_context(claim_port(HOST, 0))
        broker = Broker(HOST, built_in.getsockname()[1])
        password = new_password(os.urandom)
        simulation = Simulation(
            scenario=scenario,
            config=merged(own_config, _changes(scenario, speed)),
            broker=(broker.host, broker.port),
            files={PASSWORD_FILE: password_file(password)},
            speed=speed,
            live=True,
        )
        panel = Panel(simulation.order, speed, has_bms(resolve(own_config)))
        history = folder / "history.sqlite"
        address = stack.enter_context(
            running_dashboard(
                broker, history, listener, commands=True, demo=panel.blueprint(), built_in=built_in
            )
        )
        # Last, so that the dashboard hears the node's first words.
        stack.enter_context(simulation)
        own_page = f"http://{HOST}:{simulation.job['page_port']}/"
        panel.own_page = {"address": own_page, "password": password}
        print(f"The firmware is running on a simulated board ({scenario}, {speed:g}× speed).")
        print(f"It publishes to an MQTT broker at {broker}.")
        print(f"Watch it at {address} (Ctrl-C stops it all)")
        print(f"The node's own page is at {own_page} and its password is {password}", flush=True)
        if browser:
            _open_browser(address)
        _follow(simulation, panel)


def _claim(port: int | None) -> socket.socket:
    if port is not None:
        return claim_port(HOST, port)
    try:
        return claim_port(HOST, _USUAL_PORT)
    except Failure:
        print(f"Port {_USUAL_PORT} is in use, so the demo takes another.")
        return claim_port(HOST, 0)


def _changes(scenario: str, speed: float) -> dict[str, Any]:
    interval_s = min(max(1, round(speed / _STATES_A_SECOND)), _LONGEST_INTERVAL_S)
    mqtt = {"interval_s": interval_s, "commands": True}
    return {"node": {"name": scenario}, "mqtt": mqtt, "page": {"enabled": True}}


def _open_browser(address: str) -> None:
    # With no desktop, Python would start a text browser that takes over the terminal.
    if sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def _follow(simulation: Simulation, panel: Panel) -> None:
    for kind, content in simulation.messages():
        if kind == "screen":
            panel.screen = content
        elif kind == "row":
            panel.true_soc_pct = content["true_soc_pct"]
        elif kind == "console" and not content.startswith("event "):
            # The page lists the events. Anything else from the board is a fault worth seeing.
            print(content, file=sys.stderr)
    raise Failure("the simulator stopped by itself")
