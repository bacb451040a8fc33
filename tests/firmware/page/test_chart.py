"""The history that the page draws."""

import math
import struct
from collections import namedtuple

import pytest

from tests.firmware.page.support import arrive

Record = namedtuple("Record", "version relays boot uptime_s time_s soc low high volts watts")
FORMAT = struct.Struct("<BBHIIHBBff")
OLDER, NEWER = "chart/chart.old", "chart/chart.bin"


def history(rig):
    phone = yield from arrive(rig)
    return [Record(*r) for r in FORMAT.iter_unpack((yield from phone.get("/history")).body)]


def test_it_keeps_means_across_a_power_cut_with_or_without_a_clock(make_node):
    rig = make_node()
    rig.network.ntp_up = False
    # A spot reading would show all of this load or none.
    rig.plant.demand_a = lambda time_s: 4 * (time_s % 80 < 40)

    @rig.play
    def script():
        assert (yield from history(rig)) == []
        yield 310
        rig.network.ntp_up = True
        yield from rig.power_cycle()
        yield 305
        first, second = yield from history(rig)
        assert (first.version, first.relays, first.boot, first.time_s) == (1, 3, 1, 0)
        assert (second.boot, second.uptime_s) == (2, pytest.approx(300, abs=2))
        assert second.time_s == pytest.approx(rig.state["time_s"], abs=15)
        assert second.soc / 100 == pytest.approx(rig.state["soc_pct"], abs=0.2)
        assert second.low <= second.soc / 100 <= second.high
        assert first.volts == pytest.approx(rig.plant.battery.voltage_v, abs=0.2)
        assert first.watts == pytest.approx(-2 * first.volts, abs=5)


@pytest.mark.parametrize(("extra", "kept"), [(b"", 341), (b"torn", 341 - 340 + 2)])
def test_a_full_file_replaces_the_older_and_a_torn_one_is_dropped(make_node, extra, kept):
    rig = make_node()
    record = FORMAT.pack(1, 3, 0, 0, 0, 5000, 40, 60, 12.5, math.nan)
    (rig.files.folder / "chart").mkdir()
    rig.files.write(OLDER, 2 * record)
    rig.files.write(NEWER, 340 * record + extra)

    @rig.play
    def script():
        yield 305
        records = yield from history(rig)
        assert (len(records), records[-1].boot) == (kept, 1)


def test_it_goes_on_while_the_node_sleeps(make_node):
    rig = make_node({"power": {"sleep": "always"}})

    @rig.play
    def script():
        yield 1300
        assert rig.state["sleeping"]
        records = [Record(*r) for r in FORMAT.iter_unpack(rig.files.read(NEWER))]
        assert [round(record.uptime_s / 300) for record in records] == [1, 2, 3, 4]
        assert records[-1].watts == pytest.approx(-2 * records[-1].volts, abs=5)


def test_with_only_the_button_on_nothing_is_recorded_or_served(make_node):
    rig = make_node({"page": {"enabled": False, "setup_button": True}, "wifi": {"ssid": None}})

    @rig.play
    def script():
        yield 305
        assert not (rig.network.server.listening or (rig.files.folder / "chart").exists())
