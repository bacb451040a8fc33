"""Bad firmware really runs here: on MicroPython, from the simulated board's LittleFS."""

import json

import pytest

from benchmarks.update_bench import KEY, another_build, node_on_bench
from benchmarks.update_cuts import crashing_later
from tools.build.image import compiled_firmware
from tools.updates.parcel import Parcel

FEEDING = b"import machine, time\nwhile True:\n machine.WDT(timeout=5000)\n time.sleep(1)\n"
STARTED = b"    node.run()"
# As a later release might save it.
NEWER_STATE = b"""
for n in 0, 1:
    with open(f"state/state-{n}.txt", "w") as file:
        file.write("leadline-state 2 0\\n{}")
"""


@pytest.fixture(scope="module")
def node(micropython):
    with node_on_bench() as node:
        node.before = node.order("inspect")
        node.order("copy")
        yield node


def main_with(old, new):
    main = compiled_firmware()["main.py"]
    assert old in main
    return {"main.py": main.replace(old, new)}


# Each with the reason that is given, and the longest that the battery may go unwatched.
BROKEN = {
    "main.py does not compile": (lambda: {"main.py": b"def ("}, "crashed", 12),
    "it crashes": (lambda: main_with(STARTED, b"    1 / 0"), "crashed", 2),
    "it lacks its modules": (lambda: {"linked/node.mpy": b"M\x06"}, "crashed", 12),
    "it hangs": (lambda: main_with(STARTED, b"    __import__('time').sleep(999)"), "crashed", 35),
    "it hangs and feeds the watchdog": (lambda: {"main.py": FEEDING}, "crashed", 155),
    "it goes into safe mode": (lambda: main_with(b"    if ", b"    if 1 or "), "crashed", 155),
    "boot.py crashes": (lambda: {"boot.py": b"1 / 0"}, "bad-boot", 2),
    "boot.py hangs": (lambda: {"boot.py": b"__import__('time').sleep(999)"}, "crashed", 12),
    "boot.py has lost the guard": (lambda: {"boot.py": b"pass"}, "bad-boot", 2),
    "it names a folder": (lambda: {"lib": b"x"}, "bad-boot", 2),
}


@pytest.mark.parametrize("name", BROKEN)
def test_the_node_undoes_it_and_says_so(node, name):
    files, reason, unwatched_s = BROKEN[name]
    node.order("restore")
    last = node.send(files())
    assert (last["result"], last["reason"]) == ("undone", reason)
    assert node.order("pass", 0)["gap_s"] <= unwatched_s
    assert ("ZeroDivisionError" in (last["detail"] or "")) == (name == "it crashes")
    assert [
        fault
        for fault in node.faults(node.before, {})
        # What could not even be prepared is left for the next offer to clear away.
        if not (name == "it names a folder" and fault.startswith("update/"))
    ] == []


def test_the_state_opens_though_the_update_saved_a_newer_kind(node):
    node.order("restore")
    assert node.send({"main.py": NEWER_STATE})["result"] == "undone"
    assert node.faults(node.before, {}) == []


def test_the_whole_firmware_has_room_beside_a_full_log(node):
    node.order("restore")
    build = another_build()
    # A refusal would raise.
    assert node.send(build, short_by=len(Parcel(build, KEY).pieces) - 1) is None
    assert any(path.startswith("update/new-") for path in node.order("inspect")["files"])


def test_a_kept_firmware_is_undone_when_it_falls_into_a_crash_loop(node):
    node.order("restore")
    update = {"main.py": crashing_later()}
    assert node.send(update)["result"] == "kept"
    node.order("power-cycle")
    last = node.send(update)
    assert (last["result"], last["reason"]) == ("undone", "crashed")
    assert "ZeroDivisionError" in last["detail"]
    assert node.faults(node.before, {}) == []


def test_no_way_back_is_kept_to_an_old_config(node):
    node.order("restore")
    config = json.dumps(node.config | {"battery": {"type": "gel"}}).encode()
    assert node.send({"main.py": crashing_later(), "config.json": config})["result"] == "kept"
    node.order("settle")
    files = node.order("inspect")["files"]
    assert [path for path in files if path.startswith("update/")] == ["update/outcome.json"]
