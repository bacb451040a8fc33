import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.rig import Rig
from tools.build.image import image_sources, write_files
from tools.simulator.interpreter import micropython_path

ROOT = Path(__file__).parent.parent

for name, examples in (("test", 60), ("campaign", 2000)):
    settings.register_profile(
        name,
        max_examples=examples,
        derandomize=True,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "test"))


def pytest_addoption(parser):
    parser.addoption("--seed", type=int, default=1, help="of the simulated battery and sensors")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has every real part, so there a skip means that something is broken."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "logs").is_dir():
        pytest.skip("the measured logs are not in ../shared/logs")
    return folder


@pytest.fixture(scope="session")
def micropython():
    path = micropython_path()
    if path is None:
        pytest.skip("no MicroPython interpreter for this platform")
    return path


@pytest.fixture
def leadline(tmp_path):
    """Runs the installed command in a scratch folder."""

    def run(*arguments, **options):
        call = [Path(sys.executable).with_name("leadline"), *map(str, arguments)]
        options = {"cwd": tmp_path, "timeout": 240, **options}
        return subprocess.run(call, capture_output=True, text=True, check=False, **options)

    return run


@pytest.fixture(scope="session")
def board_image(tmp_path_factory):
    """What is flashed, as it is just before it is compiled."""
    return write_files(tmp_path_factory.mktemp("board"), image_sources())


@pytest.fixture
def make_rig(tmp_path_factory, board_image, pytestconfig):
    def make(*arguments, **options):
        options.setdefault("seed", pytestconfig.getoption("seed"))
        return Rig(tmp_path_factory.mktemp("flash"), board_image, *arguments, **options)

    return make
