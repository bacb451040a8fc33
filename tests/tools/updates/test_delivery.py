"""`leadline flash --node`, through Mosquitto, to the firmware on the simulated board."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.brokers import HOST, Mosquitto, free_port, make_certificates
from tests.firmware.link.support import eventually, heard, online
from tests.tampering_link import TamperingLink
from tests.tools.device.test_on_windows import LIMITS
from tools.build.image import compiled_firmware, linked_firmware
from tools.dashboard import kept
from tools.dashboard.built_in.server import running_broker
from tools.dashboard.connection import Broker
from tools.dashboard.server import claim_port
from tools.updates import delivery, rollout
from tools.updates.keys import NODE_KEY_FILE, OwnerKey
from tools.updates.known_nodes import KnownNodes

UPDATE, ANSWERS = "leadline/shed/update", "leadline/shed/update/status"
CHIP_ID = bytes.fromhex("240ac4513a7e")
LOWER = {"protection": {"load_off_pct": 17}}


def holds(rig, files):
    return all(rig.files.read(path) == content for path, content in files.items())


def test_firmware_config_and_profile_are_kept_and_no_secret_is_seen(
    tmp_path, make_node, flash, write_config, firmware, key, monkeypatch
):
    monkeypatch.setenv("LEADLINE_BROKER_PASSWORD", "broker-secret")
    users = {"shed": "broker-secret"}
    with (
        Mosquitto(tmp_path, users, settings=["set_tcp_nodelay true"]) as broker,
        broker.client("#") as client,
    ):
        rig = make_node(broker, {"mqtt": {"user": "shed", "password": "broker-secret"}})
        Path("mine.json").write_text('{"version": 1, "battery": "agm", "capacity_ah": 63}')
        changes = {"battery": {"profile": "mine.json"}, "wifi": {"password": "wifi-secret"}}
        flags = ("--broker-user", "shed", "--config", write_config(rig, changes))

        @rig.play
        def script():
            yield from online(rig)
            done = yield from flash(broker, *flags).ended()
            assert done.status == 0 and done.out.endswith("shed: it has kept the update.\n"), (
                done.err
            )
            assert "the config, mine.json" in done.out and "% done" in done.out
            assert holds(rig, firmware | {"config.json": Path("new.json").read_bytes()})
            assert holds(rig, {"mine.json": Path("mine.json").read_bytes()})
            seen = b"".join(message.payload for message in client.messages) + done.out.encode()
            for secret in (b"secret", key.secret, key.secret.hex().encode(), key.for_chip(CHIP_ID)):
                assert secret not in seen
            assert KnownNodes(key.path).chip_named("shed") == CHIP_ID


def test_firmware_alone_leaves_the_config_and_goes_on_after_a_broker_restart_and_a_power_cut(
    broker, make_node, flash, firmware
):
    firmware.update({f"linked/part{n}.mpy": bytes([n]) * 2000 for n in range(12)})
    rig = make_node(broker)
    own = rig.files.read("config.json")
    Path("config.json").write_text("{}")

    def has_staged(number):
        return any(rig.files.folder.glob(f"update/*/part{number}.mpy"))

    @rig.play
    def script():
        yield from online(rig)
        command = flash(broker)
        yield from eventually(lambda: has_staged(1))
        broker.restart()
        yield from eventually(lambda: has_staged(4))
        with broker.client(ANSWERS) as client:
            yield from rig.power_cycle()
            done = yield from command.ended()
            assert min(status["next"] for status in heard(client, ANSWERS, state="receiving")) > 20
        assert done.status == 0 and holds(rig, firmware | {"config.json": own}), done.err


def test_a_second_run_goes_on_where_the_first_gave_up(
    broker, make_node, flash, firmware, monkeypatch
):
    firmware.update({f"linked/part{n}.mpy": bytes([n]) * 2000 for n in range(12)})
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        command = flash(broker)
        yield from eventually(lambda: any(rig.files.folder.glob("update/*/part5.mpy")))
        rig.network.lose_wifi(True)
        with monkeypatch.context() as hasty:
            hasty.setattr(delivery, "_STALLED_S", 0.5)
            done = yield from command.ended()
        assert done.status == 1 and "Run this again to go on" in done.err
        rig.network.lose_wifi(False)
        yield from online(rig)
        done = yield from flash(broker).ended()
        assert done.status == 0 and "going on from" in done.out and holds(rig, firmware)


def test_a_config_that_loses_the_broker_is_rolled_back(broker, make_node, flash, write_config):
    rig = make_node(broker)
    own, lost = rig.files.read("config.json"), write_config(rig, {"mqtt": {"port": free_port()}})

    @rig.play
    def script():
        yield from online(rig)
        done = yield from flash(broker, "--config", lost, "--config-only", "--trial", 2).ended()
        assert done.status == 1 and "rolled the update back" in done.err
        assert "The broker was not reached" in done.err and holds(rig, {"config.json": own})


def test_one_failure_spares_no_node_but_a_rolled_back_firmware_goes_no_further(
    broker, make_node, flash
):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        with broker.client("leadline/barn/#") as client:
            command = flash(broker, nodes=("nobody", "shed", "barn"))
            yield from eventually(lambda: rig.state.get("boot") == 2)
            rig.soon(lambda: rig.chip.reset(3))  # by the watchdog
            done = yield from command.ended()
            assert not client.messages
        assert "nobody: FAILED: the broker knows no node" in done.out
        assert "shed: FAILED: it rolled the update back" in done.out and "crashed" in done.out
        assert done.status == 1 and "Not sent, since shed did not keep it: barn" in done.err


def test_a_sleeping_node_is_waited_for_and_no_ask_is_left_behind(
    broker, make_node, flash, write_config
):
    rig = make_node(broker, {"power": {"sleep": "always", "report_interval_s": 120}})
    changed = write_config(rig, LOWER)

    @rig.play
    def script():
        yield from rig.until(lambda: rig.state.get("sleeping"), 600)
        yield 20
        # A sleeper lingers for three of its own seconds.
        rig.clock.set_speed(40)
        command = flash(broker, "--config", changed, "--config-only")
        yield from eventually(lambda: not rig.state.get("sleeping"))
        rig.clock.set_speed(200)
        done = yield from command.ended()
        assert done.status == 0 and "asleep, and reports every 2 min" in done.out, done.err
        assert holds(rig, {"config.json": Path(changed).read_bytes()})

    with broker.client(UPDATE, "last") as client:
        client.publish("last", "")
        client.wait_for("last")
        assert not client.on(UPDATE)


def test_a_sleeper_does_not_hold_up_a_node_that_is_awake(broker, make_node, flash, write_config):
    rig = make_node(broker)
    write_config(rig, LOWER, "configs/shed.json")
    write_config(rig, {"node": {"name": "barn"}}, "configs/barn.json")
    flags = ("--config", "configs", "--config-only", "--wait", 0)

    @rig.play
    def script():
        yield from online(rig)
        with broker.client() as client:
            client.publish("leadline/barn/sleep", {"interval_s": 900}, retain=True)
        done = yield from flash(broker, *flags, nodes=("barn", "shed")).ended()
        assert done.out.index("shed: it has kept") < done.out.index("barn: FAILED: it is asleep")
        assert done.status == 1
        assert holds(rig, {"config.json": Path("configs/shed.json").read_bytes()})


def test_the_dashboards_own_broker_needs_no_flag(make_node, flash, firmware, monkeypatch, tmp_path):
    monkeypatch.setattr(kept, "data_folder", lambda: tmp_path)
    with claim_port(HOST, 0) as listener, running_broker(listener, "leadline", "its-secret"):
        broker = Broker(HOST, listener.getsockname()[1], "leadline", "its-secret")
        kept.keep_login(broker)
        rig = make_node(broker, {"mqtt": {"user": broker.user, "password": broker.password}})

        @rig.play
        def script():
            yield from online(rig)
            done = yield from flash(None, nodes=("nobody", "shed")).ended()
            assert done.status == 1 and "1 of 2 nodes are up to date. Failed: nobody" in done.err
            assert holds(rig, firmware)


def test_a_forged_or_recorded_word_that_it_was_kept_is_not_believed(broker, make_node, flash):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        with broker.client(ANSWERS, UPDATE) as client:
            assert (yield from flash(broker).ended()).status == 0
            (recorded,) = yield from eventually(
                lambda: [m.payload for m in client.on(ANSWERS) if b'"kept"' in m.payload][-1:]
            )
            # As if the flash had been wiped over USB, so that the same update is sent again.
            yield 30
            rig.files.remove("update/outcome.json")
            command = flash(broker, "--trial", 2)
            yield from eventually(lambda: rig.state.get("boot") == 3)
            rig.network.lose_wifi(True)
            count = len(client.on(UPDATE))
            (ask, *_) = yield from eventually(lambda: client.on(UPDATE)[count:])
            echo = json.loads(recorded)["echo"].encode()
            client.publish(ANSWERS, recorded)
            client.publish(ANSWERS, recorded.replace(echo, ask.payload[1:].hex().encode()))
            yield from eventually(lambda: rig.state.get("boot") == 4)
            rig.network.lose_wifi(False)
            done = yield from command.ended()
        assert done.status == 1 and "rolled the update back" in done.err


def test_a_node_is_followed_to_its_new_name(broker, make_node, flash, write_config, key):
    rig = make_node(broker)
    flags = ("--config", write_config(rig, {"node": {"name": "hut"}}), "--config-only", "--force")

    @rig.play
    def script():
        yield from online(rig)
        with broker.client() as client:
            client.publish("leadline/hut/status", "online", retain=True)
            done = yield from flash(broker, *flags).ended()
            assert done.status == 2 and "such a node is online" in done.err
            client.publish("leadline/hut/status", "offline", retain=True)
        done = yield from flash(broker, *flags).ended()
        assert done.status == 0 and "is now hut" in done.out, done.err
        assert [KnownNodes(key.path).chip_named(name) for name in ("shed", "hut")] == [
            None,
            CHIP_ID,
        ]


def test_turning_updates_off_is_confirmed(broker, make_node, flash, write_config):
    rig = make_node(broker)
    flags = ("--config", write_config(rig, {"mqtt": {"updates": False}}), "--config-only")

    @rig.play
    def script():
        yield from online(rig)
        done = yield from flash(broker, *flags, "--force").ended()
        assert done.status == 0 and "has kept" in done.out, done.err
        done = yield from flash(broker).ended()
        assert done.status == 1 and "its updates are off" in done.err


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "it has no key"),
        ({NODE_KEY_FILE: OwnerKey(Path(), bytes(32)).node_file(CHIP_ID)}, "was not made from"),
    ],
)
def test_a_missing_or_another_key_is_named(broker, make_node, flash, files, words):
    rig = make_node(broker, files=files)

    @rig.play
    def script():
        yield from online(rig)
        done = yield from flash(broker).ended()
        assert done.status == 1 and words in done.err and len(done.err.splitlines()) == 1


def test_what_does_not_suit_the_board_is_named_and_changes_nothing(
    broker, make_node, flash, write_config, firmware, key
):
    rig = make_node(broker)
    own = rig.files.read("config.json")
    make_certificates(Path())
    heavy = {"mqtt": {"ca_file": "ca.pem"}}

    def refusal(*flags, way=broker):
        done = yield from flash(way, *flags).ended()
        return done.status, done.err

    @rig.play
    def script():
        yield from online(rig)
        status, words = yield from refusal("--config", write_config(rig, heavy))
        assert status == 2 and "more memory" in words, words
        other = write_config(rig, {"node": {"board": "esp32-s3"}})
        assert "this board is an esp32," in (yield from refusal("--config", other))[1]
        KnownNodes(key.path).note_node("shed", bytes(6))
        assert "another board" in (yield from refusal("--config", write_config(rig, LOWER)))[1]
        with TamperingLink(broker) as link:
            assert "was altered" in (yield from refusal(way=link))[1]
        firmware["linked/huge.mpy"] = bytes(2_100_000)
        status, words = yield from refusal()
        assert status == 1 and "flash is too full" in words and "KB more" in words
        assert rig.state["boot"] == 1 and holds(rig, {"config.json": own})


@pytest.mark.slow
def test_the_whole_firmware_arrives_and_is_not_sent_twice(broker, make_node, flash, monkeypatch):
    files = compiled_firmware()
    monkeypatch.setattr(rollout, "compiled_firmware", lambda: files)
    monkeypatch.setattr(rollout, "linked_firmware", linked_firmware)
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        done = yield from flash(broker, "--force").ended()
        assert done.status == 0, done.err
        assert holds(rig, {path: files[path] for path in files if path != "rollback.mpy"})
        done = yield from flash(broker).ended()
        assert done.status == 0 and "is up to date" in done.out and rig.state["boot"] == 2
        assert int(re.search(r"(\d+) KB", done.out)[1]) < 50


@pytest.mark.slow
def test_an_update_is_sent_with_windows_limits(broker, make_node, write_config):
    rig = make_node(broker)
    call = [sys.executable, "-m", "leadline_tools", "flash", "--node", "shed"]
    call += ["--broker", broker.address, "--config", write_config(rig, LOWER)]

    @rig.play
    def script():
        yield from online(rig)
        with subprocess.Popen(call, stdout=subprocess.PIPE, env=os.environ | LIMITS) as command:
            while command.poll() is None:
                yield 10
            assert command.returncode == 0 and b"has kept the update" in command.stdout.read()
