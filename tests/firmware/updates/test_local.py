"""A config from the node's own page, on trial."""

import asyncio
import json
import os

import pytest

from tests.rig import Rig
from tools.build.sources import stage

QUIET = {"node": {"name": "shed"}, "display": {"type": "none"}}


def change(rig, must_reach="", **sections):
    """For `yield from`. Gives the refusal."""
    config = json.loads(rig.files.read("config.json"))
    for section, values in sections.items():
        config[section] = config.get(section, {}) | values
    try_config = rig.runtime.load("firmware.updates.local").try_config
    task = asyncio.ensure_future(try_config(rig.node.hub, json.dumps(config).encode(), must_reach))
    yield 1
    return task.result()


def outcome(rig):
    """For `yield from`: the result and its reason, once the update has been cleared away."""
    yield from rig.until(lambda: os.listdir(rig.files.folder / "update") == ["outcome.json"], 200)
    yield 6
    last = json.loads(rig.files.read("update/outcome.json"))
    return last["result"], last["reason"], last["detail"]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """As plain mpremote copies it. The page's own tests go through the linked image."""
    return stage(tmp_path_factory.mktemp("source"))


@pytest.fixture
def rig(tmp_path, source):
    return Rig(tmp_path, source, QUIET, names=None, files={"ca.pem": b""}).steady(
        soc_pct=70, load_a=2
    )


def test_a_sound_config_is_kept_and_an_open_relay_stays_open(rig):
    @rig.play
    def _():
        rig.steady(soc_pct=15, load_a=2)
        yield from rig.settle()
        yield from rig.until(lambda: not rig.plant.load_connected, 200)
        moves = []
        rig.chip.on_output.append(lambda gpio: gpio in (26, 27) and moves.append(gpio))
        assert not (yield from change(rig, node={"save_interval_s": 200}))
        assert (yield from outcome(rig)) == ("kept", None, None)
        assert not moves and not rig.alarms & {"bad-config", "loop-recovered"}
        assert [event["reason"] for event in rig.events("restart")] == ["power-on", "update"]
        assert [event["reason"] for event in rig.events("update")][-1] == "kept"
        yield from rig.power_cycle()
        assert b"200" in rig.files.read("config.json")


@pytest.mark.parametrize(
    ("sections", "said"),
    [
        ({"battery": {"capacity_ah": -1}}, "battery.capacity_ah"),
        ({"battery": {"profile": "absent.json"}}, "absent.json"),
        ({"wifi": {"ssid": "x"}, "mqtt": {"host": "h", "ca_file": "ca.pem"}}, "PSRAM"),
    ],
)
def test_a_config_that_the_check_refuses_is_undone_at_once(rig, sections, said):
    @rig.play
    def _():
        yield from rig.settle()
        before = rig.files.read("config.json")
        yield from change(rig, **sections)
        result, reason, detail = yield from outcome(rig)
        assert (result, reason) == ("undone", "refused") and said in detail
        assert rig.files.read("config.json") == rig.files.read("config.good.json") == before
        assert rig.elapsed_s < 20 and not rig.alarms
        assert rig.events("update", "undone")[0]["cause"] == "refused"


def test_undoing_another_battery_brings_back_what_was_known_of_this_one(rig):
    @rig.play
    def _():
        yield from rig.settle()
        rig.command("set_soc", soc_pct=91)
        rig.node.storage.save()
        yield from change(rig, "wifi", battery={"capacity_ah": 50})
        assert (yield from outcome(rig))[:2] == ("undone", "no-wifi")
        for boot in (3, 4):
            assert rig.state["soc_pct"] == pytest.approx(91, abs=2) and rig.state["boot"] == boot
            yield from rig.power_cycle()


def test_a_second_change_in_a_trial_is_undone_to_before_the_first(rig):
    @rig.play
    def _():
        yield from rig.settle()
        before = rig.files.read("config.json")
        yield from change(rig, node={"save_interval_s": 200})
        assert "under way" in (yield from change(rig, node={"save_interval_s": 250}))
        yield 10
        assert not (yield from change(rig, battery={"capacity_ah": -1}))
        assert (yield from outcome(rig))[:2] == ("undone", "refused")
        assert rig.files.read("config.json") == before


@pytest.mark.parametrize(
    ("cuts", "ending"), [(2, ("kept", None, None)), (3, ("undone", "power-cuts", None))]
)
def test_a_power_cut_starts_the_trial_again_but_not_for_ever(rig, cuts, ending):
    @rig.play
    def _():
        yield from rig.settle()
        yield from change(rig, node={"save_interval_s": 200})
        for _ in range(cuts):
            yield 20
            assert "trial" in os.listdir(rig.files.folder / "update")
            yield from rig.power_cycle()
        assert (yield from outcome(rig)) == ending


def test_the_same_config_again_restarts_nothing(rig):
    @rig.play
    def _():
        yield from rig.settle()
        yield from change(rig)
        assert (yield from outcome(rig))[0] == "unchanged" and rig.state["boot"] == 1


def test_a_node_whose_guard_is_lost_goes_on_protecting_and_keeps_nothing(rig):
    @rig.play
    def _():
        yield from rig.settle()
        before = rig.files.read("config.json")
        rig.chip.modules["rollback"] = None
        yield from change(rig, node={"save_interval_s": 200})
        assert (yield from outcome(rig))[:2] == ("undone", "bad-boot")
        assert rig.files.read("config.json") == before and rig.state["voltage_v"]


def test_a_flash_that_fails_in_the_undoing_loses_neither_the_protection_nor_the_old_config(rig):
    rename = rig.files.rename

    def worn(old, new):
        if "old-" in old:
            raise OSError(5, "worn")
        rename(old, new)

    @rig.play
    def _():
        yield from rig.settle()
        before = rig.files.read("config.json")
        rig.files.rename = worn
        yield from change(rig, battery={"capacity_ah": -1})
        yield 60
        assert rig.state["boot"] == 3 and rig.state["uptime_s"] > 50
        rig.files.rename = rename
        yield from rig.power_cycle()
        assert (yield from outcome(rig))[:2] == ("undone", "refused")
        assert rig.files.read("config.json") == before
