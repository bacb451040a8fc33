"""A simulated node whose code is on its flash, a broker, and a sender in step with the node."""

import contextlib
import hashlib
import json
import queue
import socket
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from leadline.flash_room import LARGEST_FLASH_LOG_KB
from tests.brokers import Mosquitto
from tools.build.image import compiled_firmware, linked_firmware
from tools.simulator.launch import Simulation
from tools.updates import wire
from tools.updates.parcel import Parcel

KEY = bytes(range(32))
TOPIC = "leadline/shed/update"
_CHIP_ID = bytes.fromhex("240ac4513a7e")
_CONFIG = {"node": {"name": "shed"}, "display": {"type": "none"}, "mqtt": {"updates": True}}
# The owner's data at its largest.
FILLING = {f"log/{n:08}.csv": 1024 * LARGEST_FLASH_LOG_KB // 8 for n in range(1, 9)}
FILLING |= {"events/events.old.jsonl": 16_384, "chart/a": 8192, "chart/b": 8192, "ca.pem": 8192}
_TRIAL_S = 120
_MOST_OFFERS = 200

Files = dict[str, bytes]


def another_build() -> Files:
    """The firmware under another stamp, so that none of its files loads beside this one's."""
    stamp = f"build_{linked_firmware().build_id}".encode()
    files = {p: c.replace(stamp, b"build_ffffff") for p, c in compiled_firmware().items()}
    del files["rollback.mpy"]
    return files | {"boot.py": files["boot.py"] + b"# another\n", "added.json": b"{}"}


@dataclass
class Node:
    simulation: Simulation
    client: Client
    answers: "queue.Queue[bytes]"
    config: dict[str, Any]

    def __post_init__(self) -> None:
        self._messages = self.simulation.messages()
        self.console: list[str] = []
        # By the stage that each came in.
        self.cuts: Counter[str] = Counter()

    def order(self, name: str, value: Any = None) -> dict[str, Any]:
        """One of those in benchmarks/board/update_cuts.py."""
        self.simulation.order(name, value)
        for kind, content in self._messages:
            if kind == "reply":
                return dict(content)
            if kind == "cut":
                self.cuts[content] += 1
            else:
                self.console.append(content)
        raise RuntimeError("the simulated board has gone")

    def exchange(self, message: bytes) -> dict[str, Any] | None:
        """The node's answer, if it gives one."""
        cuts = self.cuts.total()
        self.client.publish(TOPIC, message, 1).wait_for_publish()
        for _ in range(10):
            self.order("pass", 0.4)
            with contextlib.suppress(queue.Empty):
                while status := wire.read_status(self.answers.get(timeout=0.02)):
                    if status.fields["echo"] == wire.echo_of(message):
                        return status.fields
            if self.cuts.total() > cuts:
                break
        return None

    def send(self, files: Files, short_by: int = 0) -> dict[str, Any] | None:
        """Gives the outcome, or None once only `short_by` pieces are left."""
        parcel = Parcel(files, KEY)
        for _ in range(_MOST_OFFERS):
            self.order("settle")
            status = self.exchange(wire.new_ask())
            if not status or status["state"] not in ("idle", "receiving"):
                continue
            if status["last"] and status["last"]["id"] == parcel.identifier:
                return dict(status["last"])
            kind, number, plain = wire.OFFER, 0, parcel.offer("esp32", _TRIAL_S)
            while status := self.exchange(
                wire.sealed(KEY, kind, _CHIP_ID, status["ticket"], number, plain)
            ):
                if status["refused"] not in (None, "busy", "replayed"):
                    raise RuntimeError(f"refused: {status['refused']} {status['detail']}")
                if status["refused"] or status["state"] != "receiving":
                    break
                if status["next"] >= len(parcel.pieces) - short_by:
                    return None
                kind, number, plain = wire.PIECE, status["next"], parcel.pieces[status["next"]]
        raise RuntimeError("the update never ended")

    def faults(self, before: dict[str, Any], changed: Files) -> list[str]:
        """What is amiss, if the flash should differ from `before` by just these files."""
        self.order("settle")
        now = self.order("inspect")
        wanted = before["files"] | {p: hashlib.sha256(c).hexdigest() for p, c in changed.items()}
        wanted["config.good.json"] = wanted["config.json"]
        own = ("state/", "events/events.", "backlog/", "update/outcome.json")
        paths = {p for p in wanted.keys() | now["files"].keys() if not p.startswith(own)}
        # A cut can leave the start of a small file's next version beside it.
        faults = [p for p in paths if wanted.get(p) != now["files"].get(p) and p[-4:] != ".new"]
        state = now["state"]
        if not state or state["alarms"] or state["boot"] <= before["state"]["boot"]:
            faults.append(f"state: {state.get('alarms')} at start {state.get('boot')}")
        elif abs(state["soc_pct"] - before["state"]["soc_pct"]) > 1:
            faults.append("the SoC moved")
        return faults + [line for line in self.console if "state-corrupt" in line]


@contextlib.contextmanager
def node_on_bench(seed: int = 1) -> Iterator[Node]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Mosquitto(Path(folder), settings=["set_tcp_nodelay true"]) as broker,
        Simulation(
            "micropython",
            Path(__file__).parent / "board" / "update_cuts.py",
            config=_CONFIG,
            seed=seed,
            broker=(broker.host, broker.port),
            files={"update-key.json": json.dumps({"version": 1, "key": KEY.hex()}).encode()},
            extra={"filling": FILLING},
        ) as simulation,
    ):
        answers: queue.Queue[bytes] = queue.Queue()
        client = Client(CallbackAPIVersion.VERSION2)
        client.on_message = lambda client, data, message: answers.put(bytes(message.payload))
        client.connect(broker.host, broker.port)
        sock = client.socket()
        assert isinstance(sock, socket.socket)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.subscribe(TOPIC + "/status")
        client.loop_start()
        try:
            config = json.loads(Path(simulation.job["flash"], "config.json").read_text())
            node = Node(simulation, client, answers, config)
            node.order("settle")
            yield node
        finally:
            client.disconnect()
            client.loop_stop()
