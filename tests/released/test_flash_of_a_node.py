"""All that one node of release 0.1.0 had stored opens whole, and the node carries on from it.

That release wrote flash/ on its simulated board: a fitted profile, a calibration and the log,
then a Wi-Fi outage in which a commanded threshold cut the load.
"""

import json
from pathlib import Path

import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import EVENT, eventually, heard, online, readings

FLASH = Path(__file__).parent / "flash"
STORED = {
    file.relative_to(FLASH).as_posix(): file.read_bytes()
    for file in FLASH.rglob("*")
    if file.is_file()
}
LOG = "log/00000001.csv"


def lines_of(name):
    return [json.loads(line) for line in STORED[name].splitlines()]


def test_the_node_carries_on_from_it(make_rig, tmp_path):
    config = json.loads(STORED["config.json"])
    with Mosquitto(tmp_path) as broker, broker.client("#") as client:
        files = {name: content for name, content in STORED.items() if name != LOG}
        rig = make_rig(config, broker=(broker.host, broker.port), files=files).steady(24, load_a=2)
        (rig.files.folder / "log").mkdir()
        rig.files.write(LOG, STORED[LOG])

        @rig.play
        def script():
            yield 3
            state = rig.state
            assert (state["boot"], state["load_off_pct"], state["load_on_pct"]) == (2, 30, 45)
            assert (state["load_connected"], state["load_reason"]) == (0, "soc-low")
            assert not rig.plant.load_connected and not rig.alarms
            assert state["soc_pct"] == pytest.approx(24, abs=1)
            assert state["label_ah"] == pytest.approx(json.loads(files["mine.json"])["capacity_ah"])
            assert state["voltage_v"] == pytest.approx(1.02 * rig.plant.battery.voltage_v, abs=0.06)
            yield from online(rig)
            held = lines_of("backlog-readings.txt")
            yield from eventually(lambda: len(readings(client)) >= len(held))
            assert [[r["time_s"], r["voltage_v"]] for r in readings(client)] == [
                line[3:5] for line in held
            ]
            assert heard(client, EVENT, boot=1) == lines_of("backlog-events.txt")
            yield 61
            rig.node.stop()

    assert rig.files.read("events/events.jsonl").startswith(STORED["events.jsonl"])
    logged = b"".join(file.read_bytes() for file in sorted(rig.files.folder.glob("log/*.csv")))
    assert logged.startswith(STORED[LOG]) and logged.endswith(b",2\n")


def test_its_log_and_profile_replay(leadline, tmp_path):
    done = leadline("replay", FLASH / LOG, "--profile", FLASH / "mine.json", "--out", "rows.csv")
    assert done.returncode == 0, done.stderr
    # The log has a line for its version, and each has one for its columns.
    assert (tmp_path / "rows.csv").read_text().count("\n") == STORED[LOG].count(b"\n") - 1
