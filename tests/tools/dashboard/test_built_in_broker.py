"""The built-in broker, with the firmware itself and with packets written by hand."""

import json
import signal
import socket
import struct
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.brokers import DEADLINE_S, HOST, RecordingClient, free_port, wait_until
from tests.firmware.link.support import QUIET, STATUS, eventually, link_reasons, online
from tests.tools.dashboard.support import dashboard_process, fetch, state
from tools import cli
from tools.dashboard import addresses, kept
from tools.dashboard.broker import Broker
from tools.dashboard.built_in import client as client_module
from tools.dashboard.built_in.server import running_broker
from tools.dashboard.options import choose_broker
from tools.dashboard.server import claim_port
from tools.dashboard.service import running_dashboard
from tools.errors import BadInput
from tools.simulator.prepare import merged

LOGIN = ("leadline", "open-sesame")
ACCEPTED, REFUSED, PING, PONG = b"\x20\2\0\0", b"\x20\2\0\5", b"\xc0\0", b"\xd0\0"


def text(words):
    return struct.pack("!H", len(words)) + words.encode()


def packet(first, body):
    return bytes([first, len(body)]) + body


class Plain:
    """A client that does only as it is told. Its will is the node's."""

    def __init__(self, port, name="shed", login=LOGIN, clean=True, keep_alive_s=0):
        self.socket = socket.create_connection((HOST, port), DEADLINE_S)
        self._file = self.socket.makefile("rb")
        flags = 0x2C | 2 * clean | (0xC0 if login else 0)
        head = text("MQTT") + struct.pack("!BBH", 4, flags, keep_alive_s)
        fields = (name, f"leadline/{name}/status", "offline", *login)
        self.answer = self.ask(packet(0x10, head + b"".join(map(text, fields))))

    def ask(self, sent):
        self.socket.sendall(sent)
        return self.read()

    def read(self):
        head = self._file.read(2)
        return head and head + self._file.read(head[1])

    def subscribe(self, topic):
        return self.ask(packet(0x82, b"\0\1" + text(topic) + b"\1"))[-1]

    def leave(self):
        assert self.ask(b"\xe0\0") == b""


@pytest.fixture
def serve(tmp_path):
    """Starts the broker, and again on the same port and with what it had saved."""
    port = free_port()
    with ExitStack() as stack:

        def start():
            stack.close()
            listener = stack.enter_context(claim_port(HOST, port))
            stack.enter_context(running_broker(listener, *LOGIN, tmp_path / "memory"))
            return port

        yield start


def test_a_client_that_falls_silent_has_its_will_published_and_retained(serve, monkeypatch):
    monkeypatch.setattr(client_module, "_MISSED_KEEP_ALIVES", 0.1)
    port = serve()
    Plain(port, "polite").leave()
    assert Plain(port, keep_alive_s=1).read() == b""
    watcher = Plain(port, "watcher")
    assert watcher.subscribe("leadline/+/status") == 1
    assert watcher.read() == packet(0x33, text(STATUS) + b"\0\1offline")
    assert watcher.ask(PING) == PONG


def test_a_node_that_restarts_is_not_declared_dead_by_its_old_connection(serve):
    port = serve()
    old, new = Plain(port), Plain(port)
    new.ask(packet(0x33, text(STATUS) + b"\0\1online"))
    assert old.read() == b""
    new.subscribe(STATUS)
    assert new.read().endswith(b"online")


@pytest.mark.parametrize("login", [(), ("leadline", "wrong"), ("other", LOGIN[1])])
def test_a_wrong_login_is_refused_and_disturbs_nobody(serve, login, caplog):
    port = serve()
    node = Plain(port)
    node.subscribe(STATUS)
    impostor = Plain(port, login=login)
    assert (impostor.answer, impostor.read()) == (REFUSED, b"")
    assert node.ask(PING) == PONG
    assert "'shed' at 127.0.0.1" in caplog.text and LOGIN[1] not in caplog.text


def test_only_qos_1_is_held_and_it_outlasts_a_restart_until_acknowledged(serve):
    port = serve()
    node = Plain(port, clean=False)
    node.subscribe("c")
    node.leave()
    sender = Plain(port, "sender")
    sender.ask(packet(0x30, text("c") + b"now") + packet(0x32, text("c") + b"\0\7later"))
    serve()
    for _ in range(2):
        node = Plain(port, clean=False)
        assert (node.answer, node.read()) == (b"\x20\2\1\0", packet(0x32, text("c") + b"\0\1later"))
    assert node.ask(b"\x40\2\0\1" + PING) == PONG
    assert Plain(port, clean=False).ask(PING) == PONG
    assert Plain(port).answer == Plain(port, clean=False).answer == ACCEPTED


def test_a_real_client_gets_each_qos_once_and_can_clear_what_is_retained(serve):
    port = serve()
    with RecordingClient(port, ["a/#", "a/+"], LOGIN) as client:
        for qos in (0, 1, 2):
            client.publish("a/b", "x" * 200_000, retain=True, qos=qos)
        client.publish("a/b", "", retain=True)
        wait_until(lambda: len(client.messages) == 4)
        assert [(m.qos, m.retain) for m in client.messages] == [(0, False)] + [(1, False)] * 3
    late = Plain(port)
    assert (late.subscribe("a/#/b"), late.subscribe("a/b"), late.ask(PING)) == (0x80, 1, PONG)


@pytest.mark.parametrize(
    "bad", [b"\x30\xff\xff\xff\x7f", b"\xf0\0", b"\x30\1\0", packet(0x30, text("a/#")), b"\x82\0"]
)
def test_a_bad_packet_ends_that_connection_alone(serve, bad, caplog):
    port = serve()
    good = Plain(port, "good")
    assert Plain(port).ask(bad) == b""
    assert good.ask(PING) == PONG and caplog.text == ""


def test_a_damaged_memory_is_no_reason_to_stop(serve, tmp_path, caplog):
    (tmp_path / "memory").write_text('{"version": 1, "retained": [[')
    assert Plain(serve()).answer == ACCEPTED
    assert "starts afresh" in caplog.text


@pytest.fixture
def site(make_rig, tmp_path):
    """The firmware, and a dashboard with its own broker that `start` starts or restarts."""
    port = free_port()
    with ExitStack() as stack:

        def start():
            stack.close()
            built_in, page = (stack.enter_context(claim_port(HOST, n)) for n in (port, 0))
            arguments = (Broker(HOST, port, *LOGIN), tmp_path / "history.sqlite", page)
            running = running_dashboard(*arguments, commands=True, built_in=built_in)
            site.address = stack.enter_context(running)

        def node(password=LOGIN[1], **sections):
            mqtt = {"user": LOGIN[0], "password": password, "commands": True}
            rig = make_rig(merged(QUIET | {"mqtt": mqtt}, sections), broker=(HOST, port))
            return rig.steady(soc_pct=70, load_a=0.3)

        def shed():
            return next(iter(fetch(site.address, "fleet")["nodes"]), {"state": {}})

        site = SimpleNamespace(start=start, node=node, shed=shed)
        start()
        yield site


def test_a_sleeping_node_gets_a_command_that_was_held_over_a_restart(site):
    rig = site.node(power={"sleep": "always", "report_interval_s": 120})

    @rig.play
    def script():
        yield from online(rig)
        rig.node.drain.awake_ms = 0
        yield from eventually(lambda: site.shed().get("asleep") and not rig.network.radio_on)
        command = {"command": "set_soc", "soc_pct": 55}
        assert fetch(site.address, "command", command, node="shed")["held"]
        site.start()
        assert site.shed()["asleep"] and rig.state["soc_pct"] > 60
        yield from rig.until(lambda: rig.state["soc_pct"] < 56, 140)
        yield from eventually(lambda: site.shed()["state"]["soc_pct"] < 56)


def test_a_node_with_the_wrong_password_is_named_on_the_page(site):
    rig = site.node("wrong")
    rig.run(eventually(lambda: "login-refused" in link_reasons(rig)))
    assert fetch(site.address, "fleet")["dashboard"]["refused_login"].startswith("'shed' at")


@pytest.mark.slow
def test_a_power_cut_shows_as_offline_and_the_node_outlasts_the_broker(site):
    rig = site.node()

    @rig.play
    def script():
        yield from eventually(lambda: site.shed().get("live"))
        site.start()
        uptime_s = rig.state["uptime_s"]
        yield from eventually(lambda: site.shed()["state"]["uptime_s"] > uptime_s)

    wait_until(lambda: site.shed()["notices"])
    assert site.shed()["notices"][0]["headline"] == "Offline"


@pytest.mark.slow
def test_one_command_serves_a_node_and_a_phone_and_keeps_its_passwords(tmp_path):
    flags = ["--broker-port", "0", "--lan", "--listen", HOST]
    said = []
    for _ in range(2):
        with dashboard_process(None, tmp_path, *flags, HOME=str(tmp_path)) as (process, address):
            said.append((tmp_path / "output").read_text())
            section = json.loads("{" + said[0].split("\n  ")[1].splitlines()[0] + "}")["mqtt"]
            page_password = kept.page_password_file().read_text().strip()
            broker = choose_broker(None, None, None, False, None)
            with RecordingClient(broker.port, (), (section["user"], section["password"])) as node:
                node.publish("leadline/shed/state", state())
            wait_until(lambda: fetch(address, "fleet", password=page_password)["total"])  # noqa: B023
            with pytest.raises(OSError, match="401"):
                fetch(address, "fleet")
            process.send_signal(signal.SIGTERM)
            assert process.wait(DEADLINE_S) == 0
    for password in (section["password"], page_password):
        assert password in said[0] and password not in said[1]
    assert "Traceback" not in (tmp_path / "output").read_text()
    assert {file.stat().st_mode & 0o777 for file in kept.data_folder().iterdir()} == {0o600}


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ([], 1, "is in use, perhaps by another dashboard or broker"),
        (["--tls"], 2, "--tls is for a broker of your own"),
        (["--broker", f"{HOST}:9"], 2, "are for the built-in broker"),
        (["--alerts-file", f"json://{HOST}/s3cret"], 2, "takes a file's name"),
    ],
)
def test_a_start_that_cannot_work_says_why_and_keeps_nothing(capsys, flags, status, words):
    with claim_port(HOST, 0) as taken, pytest.raises(SystemExit) as ending:
        own = ["--broker-listen", HOST, "--broker-port", str(taken.getsockname()[1])]
        cli.main(["dashboard", "--port", "0", *own, *flags])
    said = capsys.readouterr().err
    assert (ending.value.code, words in said, "s3cret" in said) == (status, True, False)
    assert not kept.data_folder().exists()


def test_a_damaged_login_is_not_replaced_behind_the_nodes_backs():
    kept.write_privately(kept.login_file(), '{"version": 1, "passw')
    with pytest.raises(BadInput, match="is damaged"):
        kept.login_at(HOST, 1883)


def test_the_house_s_network_is_named_before_a_container_s(monkeypatch):
    found = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "wlan0": "192.168.1.20",
        "eth0": "10.0.0.2",
    }
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in found.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in found}
    monkeypatch.setattr(addresses.psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(addresses.psutil, "net_if_stats", lambda: states)
    assert addresses.reachable_at("0.0.0.0") == ["192.168.1.20", "172.17.0.1"]
