"""Whatever memory does, the protection goes on and the cause is named."""

import errno

import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import STATE, eventually, heard, link_reasons, online
from tests.firmware.test_recovery import fail_with
from tests.rig import bundle_of
from tools.build.image import linked_firmware
from tools.build.linking.layout import PAGED


def test_the_state_carries_the_free_memory_and_the_signal(make_node, broker, client):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        rig.network.rssi_dbm, rig.memory.free_bytes = -78, 80_000
        wanted = {"rssi_dbm": -78, "idf_free_bytes": 34_000, "link_reason": None}
        yield from eventually(lambda: heard(client, STATE, **wanted))
        rig.network.lose_broker(True)
        yield 30
        assert (rig.state["link_reason"], rig.state["rssi_dbm"]) == ("unreachable", None)


def test_the_radio_is_not_started_while_that_would_abort_the_chip(make_node, broker):
    rig = make_node(broker).steady(10, load_a=3)
    rig.memory.free_bytes = 30_000

    @rig.play
    def script():
        yield 100
        assert not rig.network.driver_started and not rig.plant.load_connected
        assert (rig.state["boot"], rig.state["link_reason"]) == (1, "low-memory")
        assert "low-memory" in rig.alarms
        rig.memory.free_bytes = 80_000
        yield from online(rig)
        assert "low-memory" not in rig.alarms


@pytest.mark.parametrize("when", ["before", "parsing"])
def test_short_memory_is_not_blamed_on_the_ca_file(make_node, tmp_path, when):
    with Mosquitto(tmp_path, tls=True) as broker:
        rig = make_node(broker, files={"ca.pem": broker.ca_file.read_bytes()}, ca_file="ca.pem")

        def starve(context, cadata):
            rig.memory.free_bytes -= rig.state["idf_free_bytes"] - 4000
            raise ValueError("invalid cert")

        @rig.play
        def script():
            yield 1
            if when == "before":
                rig.memory.free_bytes = 55_000
            else:
                ssl = rig.chip.modules["ssl"]
                ssl.SSLContext = type(
                    "Starved", (ssl.SSLContext,), {"load_verify_locations": starve}
                )
            yield 30
            assert "low-memory" in rig.alarms
            assert set(link_reasons(rig)) <= {"low-memory", "out-of-memory"}


def test_a_failed_poll_costs_a_connection_and_no_step(make_node, broker):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        selector = rig.runtime.asyncio._loop.selector
        selector.select = fail_with(OSError(errno.EIO, "EIO"))
        before_s = rig.state["uptime_s"]
        yield 3
        assert "loop-recovered" in rig.alarms and not rig.network.sockets
        assert rig.state["uptime_s"] - before_s >= 2
        yield from online(rig)
        yield 610
        assert (rig.state["boot"], rig.alarms) == (1, set())


def test_a_part_that_is_not_on_the_board_is_named_while_protection_goes_on(make_node, broker):
    rig = make_node(broker, {"power": {"sleep": "never"}}).steady(10, load_a=3)
    load, missing = rig.runtime.load, bundle_of("firmware.link")
    absent = fail_with(ImportError(f"no module named '{missing}'"))
    rig.runtime.load = lambda name: (absent if name == missing else load)(name)

    @rig.play
    def script():
        yield 100
        assert missing in rig.events("alarm", "missing-part")[0]["cause"]
        assert not rig.plant.load_connected
        rig.runtime.load = load
        yield from rig.until(lambda: not {"missing-part", "link-failed"} & rig.alarms, 300)


def test_a_steady_node_holds_no_transient_code_and_loads_only_the_paged_methods(make_node, broker):
    rig = make_node(broker, {"log": {"target": "flash"}}, commands=True, home_assistant=True)

    @rig.play
    def script():
        yield from online(rig)
        yield 150
        held = dict(rig.runtime.modules)
        assert not [name for name, module in held.items() if hasattr(module, "TRANSIENT")]
        loaded, load = set(), rig.runtime.load
        rig.runtime.load = lambda name: loaded.add(name) or load(name)
        yield 1200
        paged = {linked_firmware().globals[symbol][0] for symbol in PAGED}
        assert loaded <= held.keys() | rig.chip.modules.keys() | paged


def test_the_screen_gives_way_in_a_crowded_heap_but_is_never_left_stale(make_node, broker):
    rig = make_node(broker, {"display": {"type": "ssd1306"}})

    def frames_in(seconds):
        seen = set()
        for n in range(seconds // 2):
            rig.command("set_soc", soc_pct=30 + n)
            yield 2
            seen.add(rig.display.screen()["pixels"])
        return len(seen)

    @rig.play
    def script():
        yield from online(rig)
        assert (yield from frames_in(20)) >= 9
        rig.memory.python_free_bytes = 8000
        assert (yield from frames_in(70)) in (3, 4)


@pytest.mark.parametrize(("free_bytes", "steps"), [(14_000, 1), (8000, 5)])
def test_a_command_waits_for_room_but_not_for_long(make_node, broker, free_bytes, steps):
    rig = make_node(broker)

    @rig.play
    def script():
        yield from online(rig)
        rig.memory.python_free_bytes = free_bytes
        answer = []
        rig.node.hub.commands.append(({"command": "set_soc", "soc_pct": 33}, answer))
        yield steps - 1
        assert not answer
        yield 1.1
        assert answer == [""]
