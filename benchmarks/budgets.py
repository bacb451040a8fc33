"""The node's budgets: reference build, MQTT on, real MicroPython, from .mpy."""

import argparse
import contextlib
import io
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from mpremote.romfs import make_romfs

from tests.brokers import Mosquitto
from tools.build.sources import stage
from tools.simulator.interpreter import micropython_path
from tools.simulator.launch import Simulation
from tools.terminal.progress import progress_bar

BOARD = Path(__file__).parent / "board"
HEAP_BYTES = 80 * 1024
# The collector keeps a few stale objects, and not the same ones each time.
HEAP_NOISE_BYTES = 512
ERASES_PER_BLOCK = 100_000

# What was measured, its value, and whether it met its target; None where it has none.
Finding = tuple[str, str, bool | None]


def footprints(folder: Path, broker: Mosquitto) -> Iterator[Finding]:
    image = stage(folder / "image", compiled=True)
    with contextlib.redirect_stdout(io.StringIO()):
        (folder / "image.romfs").write_bytes(make_romfs(str(image), mpy_cross=False))
    link = {"wifi": {"ssid": "bench"}, "mqtt": {"host": broker.host, "port": broker.port}}
    builds: dict[str, tuple[dict[str, Any], list[Path]]] = {
        "": (link, []),
        " with no link": ({}, []),
        " with no display": (link | {"display": {"type": "none"}}, []),
        " run in place from ROMFS": (link, [folder / "image.romfs"]),
    }
    with contextlib.ExitStack() as stack:
        boards = {}
        for n, (name, (config, arguments)) in enumerate(builds.items()):
            flash = shutil.copytree(image, folder / f"flash{n}")
            (flash / "config.json").write_text(json.dumps(config | {"node": {"name": f"node{n}"}}))
            call = [
                str(word) for word in (micropython_path(), BOARD / "footprint.py", 75, *arguments)
            ]
            environment = {"MICROPYPATH": ".:.frozen:lib"}
            boards[name] = subprocess.Popen(
                call, cwd=flash, env=environment, stdout=subprocess.PIPE
            )
            stack.callback(boards[name].kill)
            time.sleep(1)  # so that no board's start slows another's
        for name, board in boards.items():
            found = json.loads(board.communicate(timeout=200)[0].split(b"found ")[-1])
            size = f"{found['heap_bytes'] / 1024:.0f} KB, link {found['link']}"
            if name:
                yield "live heap" + name, size, None
                continue
            yield "live heap (80 KB)", size, found["heap_bytes"] <= HEAP_BYTES
            prompt = found["protecting_ms"] <= 2000 and not found["network_first"]
            yield (
                "boot to protection, before any network (2 s)",
                f"{found['protecting_ms']} ms",
                prompt,
            )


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
        for findings in (
            simulated_day(),
            footprints(Path(folder), broker),
            month(broker, length_days),
        ):
            for name, value, met in findings:
                print(f"{name}: {value}{'  MISSED' if met is False else ''}", flush=True)
                missed |= met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
