"""The page from .mpy on real MicroPython, with its own JSON and LittleFS."""

from pathlib import Path

import pytest

from tests.firmware.page.support import FILES, ON_WIFI, PASSWORD
from tools.build.page import page_files
from tools.simulator.launch import Simulation
from tools.simulator.prepare import merged

SCRIPT = Path(__file__).parents[2] / "micropython" / "page_tour.py"


def test_every_route_and_a_power_cut_at_each_write_of_a_threshold(micropython):
    # The config's file spells this name with a surrogate pair.
    config = merged(ON_WIFI, {"wifi": {"ssid": 'Hütte "🔋"'}, "battery": {"capacity_ah": 102.4}})
    options = {"config": config, "files": FILES, "extra": {"password": PASSWORD}}
    with Simulation("micropython", SCRIPT, **options) as simulation:
        messages = list(simulation.messages())
    said = dict(messages)
    assert said["/"] == [200, len(page_files()["page.html.gz"])]
    assert said["/history"] == [200, 24]
    assert said["/events"][1] > 0
    assert (said["/state"]["boot"], said["/outcome"]["last"]["result"]) == (2, "kept")
    assert said["/state"]["soc_pct"] == pytest.approx(61, abs=3)
    kept = merged(config, {"wifi": {"time_server": "zeit.test"}})
    assert said["/settings"] == merged(kept, {"wifi": {"password": True}})
    cuts = [content for kind, content in messages if kind == "cut"]
    for old_pct, new_pct, found_pct, alarms, saved in cuts:
        assert (found_pct in (old_pct, new_pct), alarms) == (True, "")
        assert saved.pop("protection", {}).get("load_off_pct", 20) == found_pct
        assert saved == kept
    assert {found_pct == new_pct for _, new_pct, found_pct, *_ in cuts[:-1]} == {False, True}
    assert cuts[-1][1] == cuts[-1][2]
