"""Runs a simulation for the command line: its rows to a file, its events to the terminal."""

import json
import os
import shutil
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

from leadline.config import resolve
from leadline.password import PASSWORD_FILE, new_password, password_file

from ..configs.config_file import check_file
from ..errors import BadInput, Failure
from ..terminal.addresses import parse_broker
from ..terminal.output_file import check_outputs, whole_file
from ..terminal.progress import progress_bar
from ..terminal.scratch import scratch_folder
from .launch import Simulation
from .prepare import resolve_sized, scenario_config
from .scenarios import SCENARIOS, default_scenario
from .site_flags import SiteFlags, read_site, site_lines

_COLUMNS = [
    *("time_s", "voltage_v", "current_a", "soc_pct", "soc_low_pct", "soc_high_pct"),
    *("true_soc_pct", "charge_connected", "load_connected", "temperature_c"),
]
_LONGEST_DAYS = 3660


def simulate(
    scenario: str | None,
    config_path: Path | None,
    days: float,
    seed: int,
    out: Path | None,
    plot: Path | None,
    runtime: str,
    broker: str | None,
    speed: float | None,
    site_flags: SiteFlags,
) -> None:
    if not 0 < days <= _LONGEST_DAYS:
        raise BadInput(f"--days must be above 0 and at most {_LONGEST_DAYS}")
    if speed is not None and not speed > 0:
        raise BadInput("--speed must be above 0")
    check_outputs({"--out": out, "--plot": plot}, [config_path])
    checked = check_file(config_path) if config_path else None
    if scenario is None:
        scenario = _suited_to(checked.settings if checked else resolve({}), site_flags)
    own = scenario_config(scenario)
    sized = resolve_sized(scenario, *((checked.written, checked.files) if checked else (own, {})))
    site = read_site(site_flags, scenario, sized)
    for line in site_lines(site, sized):
        print(line)
    duration_s = days * 86_400
    password = new_password(os.urandom)
    simulation = Simulation(
        runtime,
        scenario=scenario,
        config=checked.written if checked else None,
        files=checked.files | {PASSWORD_FILE: password_file(password)} if checked else None,
        seed=seed,
        broker=parse_broker(broker) if broker else None,
        speed=speed,
        duration_s=duration_s,
        extra={"site": site},
        # Windows notices Ctrl-C only between messages, so a slow run must keep sending them.
        live=speed is not None,
    )
    with scratch_folder() as scratch:
        rows_path = scratch / "rows.csv"
        with (
            simulation,
            rows_path.open("w", encoding="utf-8", newline="") as rows,
            progress_bar(scenario) as show,
        ):
            for line in _page_lines(simulation.job, password):
                print(line, flush=True)
            tally = _record(simulation, rows, lambda time_s: show(time_s / duration_s))
        _summarise(tally, f"{scenario}, seed {seed}, on {runtime}")
        if out:
            with whole_file(out) as target, rows_path.open("rb") as source:
                shutil.copyfileobj(source, target)
        if plot:
            from ..plots.simulation import plot_simulation

            plot_simulation(rows_path, plot, f"Simulated: {scenario}, seed {seed}")


def _page_lines(job: dict[str, Any], password: str) -> list[str]:
    if not job["config"]["page"]["enabled"]:
        return []
    address = f"http://127.0.0.1:{job['page_port']}/"
    lines = [f"The node's page is at {address}, and its password is {password}"]
    return lines + ["Add --speed 1 to have time to look at it."] * (job["speed"] is None)


def _suited_to(config: dict[str, Any], site_flags: SiteFlags) -> str:
    name = default_scenario(config)
    if site_flags.charger is None or not SCENARIOS[name].sun:
        return name
    battery = config["battery"]["type"]
    return next(name for name, each in SCENARIOS.items() if battery in each.types and not each.sun)


def _record(simulation: Simulation, rows: TextIO, show: Callable[[float], None]) -> Counter[str]:
    tally: Counter[Any] = Counter()
    columns: list[str] = []
    time_s = 0
    for kind, content in simulation.messages():
        if kind == "console":
            print(
                f"day {time_s // 86_400 + 1:>2} {_clock(time_s)}  {_in_words(content)}", flush=True
            )
        elif kind == "row":
            if not columns:
                columns = _COLUMNS + sorted(set(content) - set(_COLUMNS))
                rows.write(",".join(columns) + "\n")
            cells = (content.get(name) for name in columns)
            rows.write(",".join("" if cell is None else f"{cell:.10g}" for cell in cells) + "\n")
            time_s = content["time_s"]
            _count(tally, content)
            show(time_s)
    return tally


def _clock(time_s: int) -> str:
    return f"+{time_s // 3600 % 24:02}:{time_s // 60 % 60:02}"


def _in_words(line: str) -> str:
    if not line.startswith("event "):
        return line
    event = json.loads(line.removeprefix("event "))
    if event["kind"] == "relay":
        position = "connected" if event["connected"] else "disconnected"
        return f"{event['relay']} {position} at {event['soc_pct']:.1f} %: {event['reason']}"
    kind = "alarm cleared" if event.get("active") is False else event["kind"]
    return f"{kind}: {event['reason']}" + (f" ({event['cause']})" if event.get("cause") else "")


def _count(tally: Counter[Any], row: dict[str, Any]) -> None:
    tally["rows"] += 1
    tally["served"] += row["load_connected"]
    tally["deepest"] = max(tally["deepest"], 100 - row["true_soc_pct"])
    if row["soc_pct"] is None:
        return
    error = abs(row["soc_pct"] - row["true_soc_pct"])
    tally["estimates"] += 1
    tally["error"] += error
    tally["worst"] = max(tally["worst"], error)


def _summarise(tally: Counter[str], title: str) -> None:
    if not tally["estimates"]:
        raise Failure("the firmware never gave an estimate")
    mean = tally["error"] / tally["estimates"]
    print(f"Simulated {tally['rows'] / 8640:.1f} days of {title}.")
    print(f"SoC error: mean {mean:.1f} points, worst {tally['worst']:.1f}.")
    print(f"The battery truly held {100 - tally['deepest']:.0f} % at its lowest.")
    print(f"The load was connected {100 * tally['served'] / tally['rows']:.0f} % of the time.")
