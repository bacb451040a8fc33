import subprocess

import pytest

from tools.build.image import compiled_firmware, linked_firmware, write_files
from tools.build.linking import is_packed
from tools.build.sources import stage
from tools.simulator.single_precision import in_single_precision

NAIVE_COUNT = """
charge_ah = 100.0
for _ in range(86_400):
    charge_ah -= 0.010 / 3600
counted_mah = round(1000 * (100 - charge_ah))
"""


def test_it_shows_what_a_32_bit_float_loses():
    for rewrite, expected_mah in ((str, 240), (in_single_precision, 0)):
        scope = {}
        exec(rewrite(NAIVE_COUNT), scope)
        assert scope["counted_mah"] == expected_mah


@pytest.mark.parametrize("linked", [False, True], ids=["source", "linked"])
def test_every_board_module_imports_on_micropython(micropython, tmp_path, linked):
    write_files(tmp_path, compiled_firmware()) if linked else stage(tmp_path, compiled=True)
    paths = [path.relative_to(tmp_path).with_suffix("") for path in tmp_path.rglob("*.mpy")]
    names = [".".join(p for p in path.parts if p not in ("lib", "__init__")) for path in paths]
    if linked:
        names += [name for path in linked_firmware().files if is_packed(name := path[:-3])]
    program = f"""
import sys
class Anything:
    def __getattr__(self, name): return object
for name in ("esp32", "machine", "network", "onewire", "ntptime"): sys.modules[name] = Anything()
for name in {names}: __import__(name)
print("imported")
"""
    done = subprocess.run(
        [micropython, "-c", program],
        env={"MICROPYPATH": f".frozen:{tmp_path}:{tmp_path / 'lib'}"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert len(names) > 30
    assert done.stdout == "imported\n", done.stdout + done.stderr
