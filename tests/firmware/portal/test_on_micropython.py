from pathlib import Path

from tests.firmware.portal.support import BUTTON
from tests.firmware.test_heap import CHIP_SHARE
from tools.simulator.launch import Simulation

SCRIPT = Path(__file__).parents[2] / "micropython" / "portal_tour.py"


def test_set_up_works_on_micropython_and_keeps_little_in_the_heap(micropython):
    with Simulation("micropython", SCRIPT, config=BUTTON) as simulation:
        said = dict(simulation.messages())
    assert (said["joined"], said["address"], said["alarms"]) == (True, [192, 168, 4, 1], "")
    assert said["survey"]["networks"] == [["café", -60, 1]]
    assert said["survey"]["trial"] == {"ssid": "café", "result": "wrong-password"}
    assert CHIP_SHARE * said["open_bytes"] < 5000
