"""What the link adds to the live heap on 64-bit MicroPython, and whether that grows."""

import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from tests.brokers import Mosquitto
from tools.simulator.launch import Simulation

GROWTH_BYTES = 512
ROUNDS = 40
SCRIPT = Path(__file__).parent / "board" / "link_heap.py"


def heaps(broker: Mosquitto, mqtt: dict[str, Any] | None) -> dict[str, list[int]]:
    """In each round, "online" and "offline". With no `mqtt`, the link is off."""
    config = {"node": {"name": "shed"}, "display": {"type": "none"}, "mqtt": mqtt or {}}
    address = None if mqtt is None else (broker.host, broker.port)
    options = {"config": config, "broker": address, "extra": {"rounds": ROUNDS}}
    found: dict[str, list[int]] = {"online": [], "offline": []}
    with broker.client() as client, Simulation("micropython", SCRIPT, **options) as simulation:
        for phase, heap_bytes in simulation.messages():
            found[phase].append(heap_bytes)
            if phase == "online":
                client.publish("leadline/shed/command", {"command": "stop_test"})
                client.publish("homeassistant/status", "online")
    return found


def main() -> int:
    print(f"Bytes that the link adds, with the simulator's socket, over {ROUNDS} outages.")
    print(f"The target is growth under {GROWTH_BYTES}.")
    missed = False
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        without = heaps(broker, None)
        for name, mqtt in (
            ("plain MQTT", {}),
            ("commands and Home Assistant", {"commands": True, "home_assistant": True}),
        ):
            for phase, found in heaps(broker, mqtt).items():
                added = [a - b for a, b in zip(found, without[phase], strict=True)]
                early, late = median(added[1:16]), median(added[-15:])
                print(f"{name}, {phase}: {early} early on, {late} at the end")
                missed |= late - early >= GROWTH_BYTES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
