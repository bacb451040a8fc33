"""The way to the page: NAME.local on a network, and the node's access point without one."""

from tests.brokers import Mosquitto
from tests.firmware.portal.support import (
    FLASHED,
    HOME,
    NEARBY,
    PAGE,
    PASSWORD,
    open_setup,
    openings,
    try_network,
)
from tests.firmware.test_sleep import fall_asleep
from tools.simulator.phone import Phone

BOTH = {"page": {"enabled": True, "setup_button": True}}


def test_with_no_broker_it_joins_takes_its_name_and_sets_its_clock(make_rig):
    name = "n" * 32
    rig = make_rig(PAGE | HOME | {"node": {"name": name}}, files=FLASHED).steady(70)
    rig.network.nearby = NEARBY

    @rig.play
    def script():
        yield 8
        assert rig.network.station.local_name() == name + ".local"
        state = (yield from Phone(rig).request("/state", host=name + ".local")).json()
        assert state["link"] == "online" and abs(state["time_s"] - rig.unix_s()) < 3
        rig.network.lose_wifi(True)
        yield 60
        assert rig.state["link"] == "no-wifi"
        rig.network.lose_wifi(False)
        yield 90
        assert rig.state["link"] == "online" and not openings(rig) and not rig.alarms


def test_with_no_network_the_access_point_is_there_from_the_start_and_after_set_up(make_rig):
    rig = make_rig(PAGE | BOTH | {"display": {"type": "lcd1602"}}, files=FLASHED).steady(70)

    def shows_password():
        return PASSWORD in "".join(rig.display.screen()["lines"])

    @rig.play
    def script():
        yield 8
        assert rig.network.access_point.on and not shows_password()
        phone = yield from open_setup(rig)
        yield 3
        assert shows_password()
        yield 610
        assert rig.network.access_point.has_phone and not shows_password()
        assert (yield from phone.request("/state")).json()["link"] == "off"
        assert openings(rig) == ["fallback", "setup", "fallback"]


def test_a_lost_network_opens_it_until_that_is_back_and_the_phone_has_left(make_rig):
    rig = make_rig(PAGE | HOME, files=FLASHED).steady(70)
    rig.network.nearby = {"home": ("a new password", -70)}
    searching = []

    @rig.play
    def script():
        yield 115
        assert not rig.network.access_point.on
        yield 15
        phone = Phone(rig)
        assert phone.join("shed", PASSWORD) and (yield from phone.request("/")).status == 200
        for _ in range(330):
            searching.append(bool(rig.network.station.wanted))
            yield 1
        assert 0 < sum(searching) < 25
        rig.network.nearby = NEARBY
        yield from rig.until(rig.network.is_joined, 320)
        yield 10
        assert rig.network.access_point.on and rig.state["link"] == "online"
        phone.leave()
        yield 10
        assert not rig.network.access_point.on and rig.network.station.local_name() == "shed.local"
        assert openings(rig) == ["fallback", "closed"] and not rig.alarms


def test_the_broker_is_found_again_after_a_lost_network_and_after_a_trial(make_rig, tmp_path):
    with Mosquitto(tmp_path) as broker:
        rig = make_rig(PAGE | BOTH, files=FLASHED, broker=(broker.host, broker.port)).steady(70)
        rig.network.nearby = dict(NEARBY)

        def is_online():
            return rig.state["link"] == "online"

        @rig.play
        def script():
            yield 135
            assert rig.network.access_point.on
            rig.network.nearby["simulated"] = "", -60
            yield from rig.until(is_online, 200)
            assert not rig.network.access_point.on
            rig.memory.free_bytes = 4_000_000
            phone = yield from open_setup(rig)
            assert is_online()
            assert (yield from try_network(phone, "café", ""))["result"] == "joined"
            yield 5
            assert rig.network.station.wanted == ("simulated", "") and rig.network.is_joined()
            assert openings(rig) == ["fallback", "closed", "setup"] and not rig.alarms


def test_a_wroom_leaves_its_broker_for_set_up_and_comes_back(make_rig, tmp_path):
    with Mosquitto(tmp_path) as broker:
        rig = make_rig(PAGE | BOTH, files=FLASHED, broker=(broker.host, broker.port)).steady(70)

        @rig.play
        def script():
            yield from rig.until(lambda: rig.state.get("link") == "online", 20)
            yield from open_setup(rig)
            yield 590
            assert not rig.network.is_joined() and rig.events("access-point")[0]["away_s"] == 600
            yield 20
            assert rig.network.is_joined() and not rig.network.access_point.on
            yield 130
            assert rig.state["link"] == "online" and not rig.alarms
            assert openings(rig) == ["setup", "closed"]


def test_a_starved_node_turns_its_radio_off_until_charge_comes(make_rig):
    for changes in (PAGE, PAGE | HOME):
        rig = make_rig(changes, files=FLASHED).steady(16, load_a=2)

        @rig.play
        def script(rig=rig):
            yield from fall_asleep(rig)
            assert not rig.network.radio_on and rig.state["link"] == "off"
            rig.steady(supply_a=5)
            yield 15
            assert (yield from Phone(rig).request("/state")).status == 200
            assert rig.alarms == {"low-battery"}
