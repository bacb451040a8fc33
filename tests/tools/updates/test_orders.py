"""What `leadline flash --node` refuses before it sends anything, and brokers that refuse it."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.brokers import Mosquitto, free_port
from tools.simulator.prepare import merged
from tools.updates.orders import read_orders
from tools.updates.wire import read_status

NOWHERE = SimpleNamespace(address="127.0.0.1:1")
SHED = {
    "node": {"name": "shed"},
    "wifi": {"ssid": "barn"},
    "mqtt": {"host": "broker.invalid", "updates": True},
}


def write(path, changes):
    Path(path).write_text(json.dumps(merged(SHED, changes)))


@pytest.mark.parametrize(
    ("nodes", "changes", "flags", "words"),
    [
        (["barn"], {}, [], "is for shed, not barn"),
        (["shed", "barn"], {}, ["--force"], "would give barn that name"),
        (["shed"], {"node": {"name": None}}, ["--force"], "shed would lose its own"),
        (["shed"], {"mqtt": {"updates": False}}, [], "would need the cable"),
        (["shed"], {"voltage": {"pin": 25}}, [], "voltage.pin"),
        (["shed"], {"battery": {"profile": "my cell.json"}}, [], "under that name"),
        (["shed/#"], {}, [], "a node's name has"),
        (["shed"], {}, ["--device", "u0"], "--device is for a board on USB"),
        (["shed"], {}, ["--key-file", "none.json"], "there is no key at none.json"),
        ([], {}, [], "--broker is for an update over MQTT"),
    ],
)
def test_a_slip_gets_one_message(flash, nodes, changes, flags, words):
    write("new.json", changes)
    Path("my cell.json").write_text('{"version": 1, "battery": "agm", "capacity_ah": 63}')
    done = flash(NOWHERE, "--config", "new.json", *flags, nodes=nodes).result()
    assert done.status == 2 and words in done.err, done.err


def test_each_node_gets_its_own_file_of_a_folder_or_one_that_names_none():
    write("shed.json", {})
    write("barn.json", {"node": {"name": "barn"}})
    write("any.json", {"node": {"name": None}})
    orders = read_orders(["shed,barn", "shed"], Path(), False)
    assert [order.config.written["node"]["name"] for order in orders] == ["shed", "barn"]
    unnamed = ["leadline-513a7e", "leadline-00ff00"]
    assert [order.later_name for order in read_orders(unnamed, Path("any.json"), False)] == unnamed


def test_a_broker_that_is_missing_or_refuses_is_named(flash, tmp_path, monkeypatch):
    done = flash(SimpleNamespace(address=f"127.0.0.1:{free_port()}")).result()
    assert done.status == 1 and "connection refused" in done.err
    monkeypatch.setenv("LEADLINE_BROKER_PASSWORD", "wrong-secret")
    with Mosquitto(tmp_path, {"me": "right"}, tls=True) as broker, broker.client() as client:
        login = ("--broker-user", "me", "--ca-file", broker.ca_file)
        done = flash(broker, *login).result()
        assert done.status == 2 and "refused the user name" in done.err and "secret" not in done.err
        monkeypatch.setenv("LEADLINE_BROKER_PASSWORD", "right")
        client.publish("leadline/shed/status", "offline", retain=True)
        done = flash(broker, *login).result()
        assert done.status == 1 and "shed: it is offline" in done.err


@pytest.mark.parametrize(
    "rest", [b"", b"}", b'"chip":"\xff"}', b'"a":' + b"[" * 3000, b'"a":"' + b"x" * 5000 + b'"}']
)
def test_a_mangled_status_is_never_believed(rest):
    status = read_status(b'{"mac":"' + b"0" * 64 + b'",' + rest)
    assert status is None or not (status.chip_id or status.is_signed_by(bytes(32)))
