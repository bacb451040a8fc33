"""The catalogue of alarms and reasons is whole, and what follows from it is current."""

import ast
import re
import runpy
from pathlib import Path

import pytest

from leadline.catalogue import ROUTINE
from leadline.catalogue.battery import BACKSTOPS, WARNINGS
from leadline.catalogue.index import ALARMS, LINK_REASONS, RELAY_REASONS
from leadline.catalogue.node import NODE
from leadline.catalogue.wiring import FAULTS, LEADS, SENSORS, SOURCES
from tools.configs.troubleshooting import PAGE, brought_up_to_date

ROOT = Path(__file__).parents[1]
words = runpy.run_path(str(ROOT / "firmware/displays/wording.py"))["words"]
# The calls that take a name first, and the names that each may take.
TAKERS = {
    "set_alarm": ALARMS,
    "Guard": RELAY_REASONS.keys() & ALARMS.keys(),
    "down": LINK_REASONS,
    "SensorFault": [fault.name for fault in FAULTS],
}


def board_syntax():
    for path in [*ROOT.glob("lib/**/*.py"), *ROOT.glob("firmware/**/*.py"), ROOT / "main.py"]:
        if path.parent.name != "catalogue":
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_every_name_that_the_board_spells_out_is_declared():
    checked = 0
    for node in board_syntax():
        match node:
            case ast.Call(
                func=ast.Name(id=called) | ast.Attribute(attr=called),
                args=[ast.Constant(value=name), *_],
            ) if called in TAKERS:
                assert name in TAKERS[called]
                checked += 1
            case ast.Constant(value=str(name)) if re.fullmatch(r"\w+-sensor-[a-z-]+", name):
                assert name in ALARMS
    assert checked > 5


def test_no_alarm_is_declared_twice_and_each_says_what_to_do():
    entries = [e for table in (BACKSTOPS, WARNINGS, SENSORS, LEADS, NODE) for e in table.entries]
    assert len(entries) == len(ALARMS)
    for entry in [*entries, *LINK_REASONS.values()]:
        assert entry.advice.endswith(".") or entry.severity == ROUTINE, entry.name
        assert not entry.headline.endswith("."), entry.name


@pytest.mark.parametrize("room", [15, 19, 21])
def test_each_alarm_has_a_whole_text_of_its_own_on_each_screen(room):
    for name, entry in ALARMS.items():
        text = words(name, room)
        if name in SOURCES:
            assert text.endswith(SOURCES[name][1].name.upper().split("-")[-1]), text
        else:
            texts = (name.upper().replace("-", " "), *entry.screen)
            assert text == next(text for text in texts if len(text) <= room)
    assert len({words(name, room) for name in ALARMS}) == len(ALARMS)


def test_the_troubleshooting_page_is_current():
    page = PAGE.read_text(encoding="utf-8")
    assert page == brought_up_to_date(page), "run: python -m tools.configs.troubleshooting"
    for name in ALARMS.keys() - SOURCES.keys() | LINK_REASONS.keys():
        assert f"`{name}`" in page
