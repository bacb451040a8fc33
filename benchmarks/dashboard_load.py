"""One dashboard under 1,000 nodes, while a browser opens a year of one node's history.

Needs Mosquitto and Chromium. The readings are synthetic, and one client publishes them all.
"""

import math
import random
import resource
import sqlite3
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from tests.brokers import Mosquitto
from tests.browsers import chromium, watched_page
from tests.tools.dashboard.support import DAY_S, NOW_S, dashboard_process, fetch, state
from tools.dashboard import energy, readings
from tools.dashboard.database import Database, save_node
from tools.dashboard.node import Node

NODES = 1000
INTERVAL_S = 10
ROUNDS = 6
OPENINGS = 5
CHART_TARGET_S = 1.0


def reading(time_s: int) -> dict[str, Any]:
    """As long as a real node's state, and as incompressible."""
    swing = math.sin(math.tau * time_s / DAY_S) + random.gauss(0, 0.02)
    soc_pct = 70 + 20 * swing
    figures = {"soc_pct": soc_pct, "soc_low_pct": soc_pct - 4, "soc_high_pct": soc_pct + 4}
    figures |= {"voltage_v": 12.6 + swing / 2, "current_a": 8 * swing, "temperature_c": 20 + swing}
    figures |= dict.fromkeys(("charged_wh", "discharged_wh"), (time_s - NOW_S) / 150 + 300_000)
    others = {f"other_figure_{number}": 123.45 for number in range(18)}
    message: dict[str, Any] = state(time_s=time_s, interval_s=INTERVAL_S, **figures, **others)
    return message


def write_a_year(path: Path) -> None:
    """The rows that thinning leaves of a year's reports."""
    detail_from_s = NOW_S - readings.THINNING_S[0][0]
    old_s = range(NOW_S - 365 * DAY_S, detail_from_s, readings.THINNING_S[0][1])
    with closing(Database(path)) as database:
        with database.writer as connection:
            save_node(connection, Node("old", True, reading(NOW_S), NOW_S, NOW_S))
            for times_s in (old_s, range(detail_from_s, NOW_S, INTERVAL_S)):
                readings.store(connection, "old", map(reading, times_s))
            for time_s in range(NOW_S - 365 * DAY_S, NOW_S, 900):
                energy.store(connection, "old", reading(time_s), time_s)
            readings.thin(connection, "old", NOW_S)
        database.writer.execute("VACUUM")


def publish(broker: Mosquitto) -> None:
    """Reports are spread evenly, except that in the last round all nodes report at once."""
    start_s = time.monotonic()
    with broker.client() as client:
        for turn in range(ROUNDS):
            for number in range(NODES):
                stagger = number / NODES if turn < ROUNDS - 1 else 0
                time.sleep(max(0, start_s + (turn + stagger) * INTERVAL_S - time.monotonic()))
                message = reading(NOW_S + turn * INTERVAL_S)
                client.publish(f"leadline/node-{number}/state", message, qos=0)


def time_year_charts(address: str) -> list[float]:
    """From the click on Year until the line is drawn."""
    times_s = []
    with chromium() as browser:
        for _ in range(OPENINGS):
            with watched_page(browser) as page:
                page.goto(address + "#node=old")
                page.locator(".trace.soc_pct").wait_for()
                milliseconds = page.get_by_role("button", name="Year").evaluate(
                    """async button => {
                        const range = () => document.querySelector(".tools").textContent;
                        const start = performance.now();
                        button.click();
                        while (!/\\d{4}/.test(range())) await new Promise(requestAnimationFrame);
                        await new Promise(requestAnimationFrame);
                        return performance.now() - start;
                    }"""
                )
                times_s.append(milliseconds / 1000)
    return times_s


def count_stored(history: Path) -> int:
    query = "SELECT count(*) FROM readings JOIN nodes ON id = node WHERE name != 'old'"
    with closing(sqlite3.connect(history)) as connection:
        return int(connection.execute(query).fetchone()[0])


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    with tempfile.TemporaryDirectory() as name, Mosquitto(Path(name)) as broker:
        history = Path(name) / "history.sqlite"
        write_a_year(history)
        year_mb = history.stat().st_size / 1e6
        with dashboard_process(broker, Path(name)) as (_, address), ThreadPoolExecutor() as pool:
            start_s = time.monotonic()
            publishing = pool.submit(publish, broker)
            time.sleep(INTERVAL_S)
            charts_s = time_year_charts(address)
            while not publishing.done():
                fetch(address, "fleet", limit=48)
                time.sleep(2)
            publishing.result()
            time.sleep(INTERVAL_S)
            elapsed_s, before_s = time.monotonic() - start_s, children_cpu_s()
        cpu_s = children_cpu_s() - before_s
        stored = count_stored(history)
    sent = NODES * ROUNDS
    print(f"{NODES} nodes every {INTERVAL_S} s: {stored} of {sent} states stored (target: all)")
    print(f"Dashboard's CPU time, start-up and pages included: {cpu_s / elapsed_s:.0%} of one core")
    print(
        f"A year's chart under that load: slowest of {OPENINGS} {max(charts_s):.2f} s, "
        f"fastest {min(charts_s):.2f} s (target: {CHART_TARGET_S:g} s)"
    )
    print(f"A year of one node on disk: {year_mb:.1f} MB")
    return int(stored != sent or max(charts_s) > CHART_TARGET_S)


if __name__ == "__main__":
    sys.exit(main())
