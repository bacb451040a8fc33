"""Every test of lib/ again, on real MicroPython, with its own floats and with the ESP32's."""

import re
import subprocess
from pathlib import Path

import pytest

from tools.build.sources import lib_files, package_files, stage
from tools.simulator.single_precision import in_single_precision

TESTS = Path(__file__).parent
FILES = package_files(TESTS / "lib", "tests/lib")


@pytest.fixture(scope="session", params=[str, in_single_precision], ids=["double", "single"])
def image(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("image")
    stage(folder, lib_files(), rewrite=request.param)
    return stage(folder, FILES)


@pytest.mark.parametrize("path", [path for path in FILES if "/test_" in path])
def test_module_passes(micropython, image, path):
    module = path.removesuffix(".py").replace("/", ".")
    done = subprocess.run(
        [micropython, TESTS / "micropython" / "run_module.py", module],
        env={"MICROPYPATH": f".frozen:{image}:{image / 'lib'}"},
        capture_output=True,
        text=True,
        check=False,
    )
    expected = len(re.findall(r"^def test_", FILES[path].read_text(), re.MULTILINE))
    assert done.stdout.endswith(f"{expected} ran\n"), done.stdout[-1500:] + done.stderr
