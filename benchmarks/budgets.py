"""The node's budgets: reference build, MQTT on, the flashed image on real MicroPython."""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from tests.brokers import Mosquitto
from tools.simulator.launch import Simulation
from tools.terminal.progress import progress_bar

BOARD = Path(__file__).parent / "board"
# The collector keeps a few stale objects, and not the same ones each time.
HEAP_NOISE_BYTES = 512
ERASES_PER_BLOCK = 100_000

# What was measured, its value, and whether it met its target; None where it has none.
Finding = tuple[str, str, bool | None]


def month(broker: Mosquitto, length_days: int) -> Iterator[Finding]:
    options = {"broker": (broker.host, broker.port), "extra": {"days": length_days}}
    days = []
    simulation = Simulation("micropython", BOARD / "month.py", **options)
    with simulation, progress_bar(f"{length_days} days") as show:
        for _, day in simulation.messages():
            days.append(day)
            show(len(days) / length_days)
    last, heaps = days[-1], [day["heap_bytes"] for day in days[1:]]
    yield "allocation a step (512 B)", f"{last['step_bytes']:.0f} B", last["step_bytes"] <= 512
    span = max(1, len(heaps) // 4)
    growth = median(heaps[-span:]) - median(heaps[:span])
    state = last["state"]
    run = f"{growth:+.0f} B; {state['boot']} boot, link {state['link']}"
    steady = growth <= HEAP_NOISE_BYTES and (state["boot"], state["link"]) == (1, "online")
    yield f"heap growth over {length_days} days (none)", run, steady
    years = ERASES_PER_BLOCK / (last["worst_block_erases"] / length_days) / 365
    wear = f"{years:.0f} years; {last['erases'] / length_days:.0f} erases a day in all"
    yield "life of the most erased flash block (20 years)", wear, years > 20


def simulated_day() -> Iterator[Finding]:
    start_s = time.perf_counter()
    call = [sys.executable, "-m", "tools", "simulate", "--days", "1"]
    subprocess.run(call, check=True, capture_output=True)
    seconds = time.perf_counter() - start_s
    yield "`leadline simulate --days 1` on CPython (15 s)", f"{seconds:.1f} s", seconds <= 15


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=30)
    length_days = max(3, parser.parse_args().days)
    missed = False
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        for findings in (simulated_day(), month(broker, length_days)):
            for name, value, met in findings:
                print(f"{name}: {value}{'  MISSED' if met is False else ''}", flush=True)
                missed |= met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
