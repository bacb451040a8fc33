"""Shows a node's readings and what is wrong with it."""

import time
from collections import deque
from pathlib import Path
from typing import Any

from rich.console import Console, Group
from rich.live import Live
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from leadline.catalogue.index import RELAY_REASONS
from leadline.catalogue.relays import NO_RELAY
from leadline.settings import printable
from leadline.settings.wiring import uses_i2c

from ..phrases import EVENTS
from .diagnosis import Finding, diagnose
from .reach import reach_rows
from .visit import EVENT_FILES, Reading, Visit, visit

_READINGS = 5
_RECENT_EVENT_BYTES = 4000
_SAFE_MODE = Finding(
    "The node was in safe mode, after five crashes in a row",
    "It starts afresh now. `leadline pull` fetches the restarts' causes.",
)


class Status:
    def __init__(self, node: Visit, key_path: Path) -> None:
        self._node = node
        self._readings = deque([node.read()], _READINGS)
        self._calibrated = node.calibration()
        events = node.events(EVENT_FILES[1::2], _RECENT_EVENT_BYTES)
        self._causes = {e["reason"]: e.get("cause", "") for e in events if e["kind"] == "alarm"}
        restarts = [event for event in events if event["kind"] == "restart"]
        self._restart = restarts[-1] if restarts else {}
        self._i2c_found: list[int] = []
        self._reach = reach_rows(node, self._readings[0]["name"], key_path)

    def refresh(self) -> None:
        self._readings.append(self._node.read())
        if uses_i2c(self._node.config):
            sections = {name: self._node.config[name] for name in ("i2c", "display")}
            self._i2c_found = self._node.board.value(f"service.scan_i2c({sections!r})")

    def view(self) -> Group:
        node, reading = self._node, self._readings[-1]
        profile = node.profile
        title = f"{reading['name']}: {profile.capacity_ah:g} Ah {profile.battery}, "
        title += f"{profile.cells} cells, on {node.board.port}"
        table = Table.grid(padding=(0, 2))
        for row in _measurements(reading) + self._workings(reading["state"]):
            table.add_row(*map(Text, row))
        findings = [_SAFE_MODE] if node.was_in_safe_mode else []
        findings += diagnose(node.config, profile, [*self._readings], self._i2c_found, self._causes)
        lines: list[Any] = [] if findings else [Text("No fault found.", "green")]
        for headline, advice in findings:
            lines += [Text(headline, "bold red"), Padding.indent(Text(advice), 2)]
        return Group(Text(title, "bold"), Padding.indent(table, 2), Text(), *lines)

    def _workings(self, state: dict[str, Any]) -> list[tuple[str, str]]:
        rows = []
        for name in ("charge", "load"):
            reason = state[name + "_reason"]
            position = "connected" if state[name + "_connected"] else "disconnected"
            fitted = reason != NO_RELAY and self._node.config[name + "_relay"]["pin"] is not None
            why = RELAY_REASONS[reason].headline.lower() if reason in RELAY_REASONS else reason
            words = (
                f"{position}: {why}"
                if fitted
                else "not fitted: the node can warn, but not disconnect"
            )
            if fitted and (wait_s := state.get(name + "_wait_s")):
                words += f"; after repeated trips it waits another {_hours(wait_s)}"
            kind = self._node.config[name + "_relay"]["kind"]
            rows.append((f"{name.title()} {kind}", words))
        if (left_s := state.get("time_to_cut_s")) is not None:
            uncut = state["load_reason"] == NO_RELAY
            rows.append(("Empty in" if uncut else "Load off in", f"about {_hours(left_s)}"))
        if own_a := state.get("own_a"):
            rows.append(("Node draws", f"about {1000 * own_a:.0f} mA, by its parts' datasheets"))
        calibrated = ", ".join(sorted(self._calibrated)) or "nothing; run `leadline calibrate`"
        clock = "not set"
        if state["time_s"]:
            clock = time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(state["time_s"]))
        uptime = _hours(state["uptime_s"])
        if reason := self._restart.get("reason"):
            uptime += f"; {EVENTS['restart'].get(reason, reason)}"
            uptime += f" ({printable(cause)})" if (cause := self._restart.get("cause")) else ""
        return [
            *rows,
            ("Calibrated", calibrated),
            ("Link", state["link"]),
            *self._reach,
            ("Clock", clock),
            ("Up for", uptime),
        ]


def _hours(seconds: int) -> str:
    return f"{seconds // 3600} h {seconds // 60 % 60} min"


def _number(value: float | None, form: str, unit: str) -> str:
    return "no reading" if value is None else f"{value:{form}} {unit}"


def _midpoint(state: dict[str, Any]) -> str:
    tap_v, apart_pct = state.get("midpoint_v"), state.get("midpoint_pct")
    if tap_v is None or apart_pct is None:
        return _number(tap_v, ".2f", "V")
    upper_v = state["voltage_v"] - tap_v
    return f"{tap_v:.2f} V below it and {upper_v:.2f} V above, {abs(apart_pct):.1f} % apart"


def _measurements(reading: Reading) -> list[tuple[str, str]]:
    state, raw = reading["state"], reading["raw"]
    current = _number(state["current_a"], "+.2f", "A")
    if state["charge_a"] is not None and state["load_a"] is not None:
        current += f" (charge {state['charge_a']:.2f} A, load {state['load_a']:.2f} A)"
    elif state["current_a"] is not None and raw.get("current") is None:
        current += " (estimated)"
    soc = _number(state["soc_pct"], ".1f", "%")
    if state["soc_low_pct"] is not None:
        soc += f" ({state['soc_low_pct']:.0f} to {state['soc_high_pct']:.0f})"
    rows = [("Voltage", _number(state["voltage_v"], ".2f", "V")), ("Current", current)]
    rows.append(("State of charge", f"{soc}, by {state['method']}"))
    for tap in [name[3:] for name in sorted(raw) if name.startswith("tap")]:
        rows.append((f"Cell {tap}", _number(state.get(f"cell{tap}_v"), ".3f", "V")))
    if "midpoint" in raw:
        rows.append(("Midpoint", _midpoint(state)))
    if "rail" in raw:
        rows.append(("Rail", _number(raw["rail"], ".2f", "V")))
    temperature = _number(state["temperature_c"], ".1f", "°C")
    return [*rows, ("Temperature", temperature if "temperature" in raw else "no sensor")]


def show_status(device: str, watch: bool, key_path: Path) -> None:
    console = Console()
    with visit(device) as node:
        status = Status(node, key_path)
        with Live(console=console, auto_refresh=False, redirect_stdout=False) as live:
            shown = 1
            while watch or shown < _READINGS:
                status.refresh()
                shown += 1
                live.update(status.view(), refresh=True)
                if watch and not console.is_terminal:
                    console.print(status.view())
        if not console.is_terminal:
            console.line()
