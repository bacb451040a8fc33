"""The wheel, built from a clean copy of the tree and run from outside it."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from tools.build.sources import board_files

ROOT = Path(__file__).parent.parent
SHIPPED = (
    "pyproject.toml",
    "setup.py",
    "README.md",
    "LICENSE",
    "boot.py",
    "main.py",
    "rollback.py",
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in SHIPPED:
        shutil.copy(ROOT / name, source)
    for name in ("lib", "firmware", "tools"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    return site


def test_it_carries_the_firmware_and_the_page_under_two_names(site):
    tops = {path.name for path in site.iterdir() if not path.name.endswith(".dist-info")}
    assert tops == {"leadline", "leadline_tools"}
    for path in board_files():
        if not path.startswith("lib/"):
            assert (site / "leadline_tools/board" / path).read_bytes() == (ROOT / path).read_bytes()
    static = ROOT / "tools/dashboard/static"
    for file in static.rglob("*.*"):
        assert (site / "leadline_tools/dashboard/static" / file.relative_to(static)).exists()
    for file in (ROOT / "firmware/page/static").rglob("*.*"):
        assert (site / "leadline_tools/board" / file.relative_to(ROOT)).exists()


def test_it_simulates_and_replays_with_no_checkout(site, tmp_path):
    # -S leaves out the editable install, so only the wheel can supply the code.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    for arguments in ("simulate --days 0.005 --out run.csv", "replay run.csv --out again.csv"):
        done = subprocess.run(
            [sys.executable, "-S", "-m", "leadline_tools", *arguments.split()],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
    assert len((tmp_path / "again.csv").read_text().splitlines()) == 45
