import json
import subprocess
import sys
from pathlib import Path

import pytest
from platformdirs import user_cache_path

from leadline.config import declared
from tests.brokers import wait_until
from tests.firmware.link.support import (
    COMMAND,
    REPLY,
    STATE,
    STATUS,
    eventually,
    heard,
    online,
    strict_json,
)

# The last release for Python 3.11, and what its MQTT integration imports.
HOME_ASSISTANT = ["homeassistant==2024.3.3", "paho-mqtt==1.6.1"]
LAST = "homeassistant/button/shed/stop_test/config"
COMMON = {"name", "unique_id", "device", "availability_topic", "entity_category", "device_class"}
READING = {"state_topic", "value_template", "expire_after"}
KEYS = {
    "sensor": READING | {"unit_of_measurement", "state_class", "suggested_display_precision"},
    "binary_sensor": READING,
    "number": READING | {"command_topic", "command_template", "min", "max", "mode", "qos"},
    "button": {"command_topic", "payload_press", "qos"},
}
KEYS["number"].add("unit_of_measurement")
UNITS = {
    "battery": {"%"},
    "voltage": {"V"},
    "current": {"A"},
    "power": {"W"},
    "energy": {"Wh"},
    "duration": {"s", "d"},
    "temperature": {"°C"},
    None: {None, "%", "Ah"},
}


def announced(client):
    """Each entity's latest config, by platform and id."""
    found = {m.topic: m.payload for m in client.messages[:] if m.topic.endswith("/config")}
    return {
        (topic.split("/")[1], topic.split("/")[3]): strict_json(payload)
        for topic, payload in found.items()
        if payload
    }


def discover(make_node, broker, client, **options):
    client.messages.clear()
    make_node(broker, home_assistant=True, **options).run(iter([30]))
    client.wait_for(LAST)
    return announced(client), wait_until(lambda: heard(client, STATE))[-1]


def test_one_device_with_sound_keys_units_and_classes(make_node, broker, client):
    entities, state = discover(make_node, broker, client, commands=True)
    assert len({fields["unique_id"] for fields in entities.values()}) == len(entities)
    for (platform, key), fields in entities.items():
        assert fields.keys() <= COMMON | KEYS[platform], key
        assert fields["device"]["identifiers"] == ["leadline_shed"]
        assert fields["availability_topic"] == STATUS
        if platform != "button":
            assert fields["state_topic"] == STATE
            assert key in state or key in ("discharge_w", "low_battery")
        if platform == "sensor":
            assert fields.get("unit_of_measurement") in UNITS[fields.get("device_class")], key
    assert {("button", "equalise"), ("sensor", "time_to_cut_s")} <= entities.keys()
    for key in ("charged_wh", "discharged_wh"):
        fields = entities["sensor", key]
        assert (fields["device_class"], fields["state_class"]) == ("energy", "total_increasing")
    for setting in declared()["protection"]:
        if fields := entities.get(("number", setting.key)):
            assert (fields["min"], fields["max"]) == setting.limits
    with broker.client("homeassistant/#") as late:
        assert late.wait_for(LAST).retain


def test_cells_and_controls_come_and_go_with_the_config(make_node, broker, client):
    pack, state = discover(make_node, broker, client, scenario="lipo-3s", commands=True)
    cells = {key for _, key in pack if key.startswith("cell")}
    assert cells == {key for key in state if key.startswith("cell")} and len(cells) == 6
    assert {("sensor", "balancing"), ("binary_sensor", "balancing")} <= pack.keys()
    assert ("button", "new_battery") in pack and ("button", "equalise") not in pack
    discover(make_node, broker, client)
    with broker.client("homeassistant/#") as late:
        late.publish("homeassistant/end", "")
        late.wait_for("homeassistant/end")
        left = announced(late)
    assert ("sensor", "soc_pct") in left
    assert not [key for key in left if key[0] in ("number", "button") or key[1][:4] in "cell bala"]


def test_a_birth_brings_it_all_again_and_a_flood_of_them_little_more(make_node, broker, client):
    rig = make_node(broker, home_assistant=True, commands=True, interval_s=3600)

    @rig.play
    def script():
        yield from online(rig)
        yield 10
        yield from eventually(lambda: len(client.on(LAST)) == 1 and len(client.on(STATE)) == 2)
        client.publish("homeassistant/status", "offline")
        client.publish("homeassistant/status", "online")
        yield from eventually(lambda: len(client.on(LAST)) == 2 and len(client.on(STATE)) == 3)
        for _ in range(50):
            client.publish("homeassistant/status", "online")
        client.publish(COMMAND, announced(client)["button", "stop_test"]["payload_press"])
        yield from eventually(lambda: heard(client, REPLY, command="stop_test"))
        yield 60
        yield from eventually(lambda: len(client.on(STATE)) > 3)
        assert 3 <= len(client.on(LAST)) <= 5


def test_a_crowded_heap_reports_and_obeys_but_announces_only_when_it_has_room(
    make_node, broker, client
):
    rig = make_node(broker, home_assistant=True, commands=True, interval_s=3600)
    rig.memory.python_free_bytes = 16_000

    @rig.play
    def script():
        yield from online(rig)
        yield 10
        client.publish(COMMAND, {"command": "stop_test"})
        yield from eventually(lambda: heard(client, REPLY, command="stop_test"))
        yield 60
        assert client.on(STATE) and not announced(client)
        rig.memory.python_free_bytes = 30_000
        yield 15
        yield from eventually(lambda: len(client.on(LAST)) == 1)


@pytest.fixture(scope="module")
def home_assistant_python():
    """A venv of its own, kept in the user's cache: its pins do not suit Leadline's."""
    folder = user_cache_path("leadline") / "-".join(HOME_ASSISTANT)
    python = folder / "bin" / "python"
    if not (folder / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        install = ["install", "--quiet", "--no-compile", *HOME_ASSISTANT]
        subprocess.run([python, "-m", "pip", *install], check=True)
        (folder / "ready").touch()
    return python


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["solar", "lipo-3s"])
def test_home_assistants_own_schemas_and_templates_take_it(
    make_node, broker, client, make_rig, home_assistant_python, scenario
):
    entities, state = discover(make_node, broker, client, scenario=scenario, commands=True)
    blank = {key: None if isinstance(value, int | float) else value for key, value in state.items()}
    job = {"entities": [[*key, fields] for key, fields in entities.items()]}
    job["states"] = [state, blank]
    script = Path(__file__).with_name("in_home_assistant.py")
    done = subprocess.run(
        [home_assistant_python, "-I", script], input=json.dumps(job), text=True, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    shown = json.loads(done.stdout)
    assert shown["sensor soc_pct"] == [str(state["soc_pct"]), "None"]
    assert shown["sensor discharge_w"] == [str(0 - state["power_w"]), "None"]
    assert shown["binary_sensor load_connected"][0] == ("OFF", "ON")[state["load_connected"]]
    assert shown["sensor alarms"][0] == "none" and shown["binary_sensor alarms"][0] == "OFF"
    assert shown["binary_sensor low_battery"][0] == "OFF"
    assert shown["number soc_pct"][1] == "None"
    parse = make_rig().module("firmware.link.commands.parsing").parse
    request = {"command": "set_thresholds", "load_off_pct": 30}
    assert parse(shown["number load_off_pct"][2].encode()) == (request, "")
