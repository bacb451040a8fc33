import json
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.brokers import DEADLINE_S, Mosquitto
from tests.firmware.link.support import QUIET
from tools.cli import main
from tools.simulator.prepare import merged
from tools.updates import conversation, delivery, rollout
from tools.updates.keys import NODE_KEY_FILE, make_key

CHIP_ID = bytes.fromhex("240ac4513a7e")


@pytest.fixture(autouse=True)
def key(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LEADLINE_KEY_FILE", "owner-key.json")
    monkeypatch.delenv("LEADLINE_BROKER_PASSWORD", raising=False)
    return make_key(Path("owner-key.json"))


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    """The simulated node's minutes pass in moments, so the host need not wait as long."""
    monkeypatch.setattr(conversation, "SILENCE_S", 0.2)
    monkeypatch.setattr(conversation, "_POLL_S", 0.05)
    monkeypatch.setattr(conversation, "_ABSENT_S", 1)
    monkeypatch.setattr(delivery, "_BUSY_S", 0.02)


@pytest.fixture
def firmware(monkeypatch):
    """A small stand-in to send. The simulated board goes on running this tree's own."""
    files = {"linked/node.mpy": b"M\x06" + bytes(range(256)) * 30, "linked/deep/none.mpy": b""}
    monkeypatch.setattr(rollout, "compiled_firmware", lambda: files)
    monkeypatch.setattr(rollout, "linked_firmware", lambda: SimpleNamespace(build_id="abc123"))
    return files


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path, settings=["set_tcp_nodelay true"]) as running:
        yield running


@pytest.fixture
def make_node(make_rig, key):
    """A rig named `shed` that takes updates, at 200 times the speed of life."""

    def make(broker, changes=None, files=None):
        config = merged(QUIET | {"mqtt": {"updates": True}}, changes or {})
        files = {NODE_KEY_FILE: key.node_file(CHIP_ID)} if files is None else files
        rig = make_rig(config, broker=(broker.host, broker.port), files=files, speed=200)
        return rig.steady(soc_pct=70, load_a=2)

    return make


@pytest.fixture
def write_config():
    """Writes a node's own config again, with changes, and gives its path."""

    def write(rig, changes, path="new.json"):
        config = merged(json.loads(rig.files.read("config.json")), changes)
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_text(json.dumps(config))
        return path

    return write


class Flash:
    """`leadline flash`, in a thread beside the simulated board."""

    def __init__(self, capsys, arguments):
        self.status = None
        self._capsys = capsys
        self._thread = threading.Thread(target=self._run, args=(arguments,), daemon=True)
        capsys.readouterr()
        self._thread.start()

    def _run(self, arguments):
        try:
            main(["flash", *map(str, arguments)])
        except SystemExit as end:
            self.status = end.code

    def ended(self):
        """For `yield from`."""
        end_s = time.monotonic() + DEADLINE_S
        while self._thread.is_alive():
            assert time.monotonic() < end_s, self._capsys.readouterr()
            yield 1
        return self.result()

    def result(self):
        self._thread.join(DEADLINE_S)
        self.out, self.err = self._capsys.readouterr()
        return self


@pytest.fixture
def flash(capsys, firmware):
    def start(broker, *arguments, nodes=("shed",)):
        names = [word for node in nodes for word in ("--node", node)]
        return Flash(
            capsys, [*names, *(("--broker", broker.address) if broker else ()), *arguments]
        )

    return start
