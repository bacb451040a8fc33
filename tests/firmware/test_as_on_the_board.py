"""The whole firmware with the board's floats, and on its interpreter."""

import subprocess
from pathlib import Path

import pytest

from tests.rig import Rig
from tools.build.image import image_sources, linked_firmware, write_files
from tools.build.sources import stage
from tools.simulator.launch import Simulation
from tools.simulator.single_precision import in_single_precision

MISHAPS = Path(__file__).parents[1] / "micropython" / "mishaps.py"


def discharge(rig):
    """The state after a discharge to the load cut, a power cut, and a dead sensor."""
    rig.steady(24, load_a=15)
    state = {}

    @rig.play
    def script():
        yield from rig.settle()
        yield from rig.until(lambda: not rig.plant.load_connected, 1500, step_s=10)
        yield from rig.power_cycle()
        rig.chip.forced_v[35] = 0
        yield 70
        state.update(rig.state)

    assert not rig.events("task") and not rig.events("state")
    return state


def test_single_precision_changes_no_decision(make_rig, tmp_path, pytestconfig):
    rounding = {path: in_single_precision(text) for path, text in image_sources().items()}
    image = write_files(tmp_path / "image", rounding)
    single = discharge(Rig(tmp_path / "flash", image, seed=pytestconfig.getoption("seed")))
    double = discharge(make_rig())
    assert (single["load_reason"], single["alarms"]) == ("soc-low", "load-sensor-open,low-battery")
    for key in ("soc_pct", "soc_low_pct", "voltage_v", "discharged_ah", "boot"):
        assert single[key] == pytest.approx(double[key], abs=0.05)


def test_linking_changes_nothing(make_rig, tmp_path, pytestconfig):
    options = {"seed": pytestconfig.getoption("seed"), "names": None}
    source = discharge(Rig(tmp_path / "flash", stage(tmp_path / "image"), **options))
    assert discharge(make_rig()) == source


def test_a_board_that_runs_the_source_keeps_none_of_the_catalogue(tmp_path):
    rig = Rig(tmp_path / "flash", stage(tmp_path / "image"), names=None)

    @rig.play
    def script():
        yield 10
        assert "firmware.displays.wording" in rig.runtime.modules
        assert not [name for name in rig.runtime.modules if "catalogue" in name]


def test_commands_the_fallback_ctrl_c_and_safe_mode_work_from_mpy(micropython):
    with Simulation("micropython", MISHAPS) as simulation:
        report = dict(simulation.messages())
    assert report["refusals"] == [""] * 5
    assert report["without current"]["alarms"] == "load-sensor-open"
    assert report["without current"]["current_a"] < 0
    resumed = report["after ctrl-c"]
    assert (resumed["boot"], resumed["load_off_pct"], resumed["alarms"]) == (2, 25, "")
    assert "safe mode after repeated crashes: AttributeError" in report["printed"][-1]
    assert "control-recovered" not in "".join(report["printed"])
    assert report["load connected"] is False


def test_micropythons_own_mount_reads_and_extends_what_the_firmwares_has_written(micropython):
    """LittleFS keeps a small file inside its folder, and "small" depends on the size of a read."""
    read_bytes = linked_firmware().constants["firmware.startup.quick_imports:_READ_BYTES"]
    program = f"""
import vfs
from flash import BlockDevice, Flash
device, sizes = BlockDevice(Flash(64)), (20, 200, 500, 900)
vfs.VfsLfs2.mkfs(device)
for options, mode in (({{"readsize": {read_bytes}, "mtime": False}}, "w"), ({{}}, "a")):
    mount = vfs.VfsLfs2(device, **options)
    for size in sizes:
        with mount.open(str(size), mode) as file:
            file.write(mode * size)
print([mount.open(str(size), "r").read() == "w" * size + "a" * size for size in sizes])
"""
    board = Path(__file__).parents[2] / "tools" / "simulator" / "board"
    printed = subprocess.check_output([micropython, "-c", program], cwd=board, text=True)
    assert printed == "[True, True, True, True]\n"
