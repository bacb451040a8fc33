"""The real firmware's image: its layout, `leadline build` and `leadline trace`."""

import ast
import json
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from tests.rig import bundle_of
from tools.build.image import compiled_firmware, linked_firmware, write_files
from tools.build.linking.board_names import BOARD_NAMES, PROTOCOL_NAMES

ROOT = Path(__file__).parents[3]
OWN_IMPORT = r"from (linked\.\S+|[A-Z]\w*)"
STAND_INS = """
import sys
class Anything:
    def __getattr__(self, name): return object
for name in ("esp32", "machine"): sys.modules[name] = Anything()
"""


def needs(bundle):
    text = linked_firmware().files[bundle.replace(".", "/") + ".py"]
    direct = re.findall("^" + OWN_IMPORT, text, re.MULTILINE)
    return {bundle}.union(*map(needs, direct))


def test_safe_mode_loads_without_the_estimator_the_node_or_the_link():
    text = linked_firmware().files["linked/safe_mode.py"]
    loaded = set().union(*map(needs, re.findall(OWN_IMPORT, text)))
    assert bundle_of("leadline.protection") in loaded
    others = ("firmware.node", "leadline.monitor", "leadline.estimators.base", "firmware.link")
    assert not loaded & set(map(bundle_of, others))


def test_no_folder_is_so_full_that_littlefs_must_split_it():
    assert max(Counter(Path(path).parent for path in compiled_firmware()).values()) <= 26


def test_no_name_of_micropythons_own_objects_is_renamed():
    used = ("machine", "network", "esp32", "socket", "ssl", "vfs", "onewire", "ntptime", "framebuf")
    stubs = ROOT / ".venv" / "stubs"
    files = [
        file for name in used for file in [*stubs.glob(name + ".pyi"), *stubs.glob(name + "/*.pyi")]
    ]
    if not files:
        pytest.skip("`make test` installs MicroPython's stubs")
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    theirs = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    for kind in (str, bytes, bytearray, list, dict, set, tuple, int, float, OSError):
        theirs |= set(dir(kind))
    clashes = {name for name in theirs & linked_firmware().attributes.keys() if name[0] != "_"}
    assert not clashes, "add these to board_names.py"
    assert not set(linked_firmware().attributes.values()) & set(PROTOCOL_NAMES)
    assert not set(BOARD_NAMES) & set(PROTOCOL_NAMES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_boards_traceback_is_turned_back_into_the_source(
    micropython, leadline, tmp_path, encoding
):
    write_files(tmp_path, compiled_firmware())
    bundle, name = linked_firmware().globals["leadline.snapshot:snapshot_of"]
    program = f"{STAND_INS}from {bundle} import {name}\n{name}(1)"
    done = subprocess.run(
        [micropython, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert "Traceback" in done.stdout and "snapshot" not in done.stdout
    (tmp_path / "console.txt").write_text(done.stdout, encoding, newline="\r\n")
    shown = leadline("trace", "console.txt").stdout
    line = re.search(r'File "lib/leadline/snapshot.py", line (\d+), in snapshot_of', shown)[1]
    assert (
        "monitor.sample"
        in (ROOT / "lib/leadline/snapshot.py").read_text().split("\n")[int(line) - 1]
    )
    assert "(sample in the source)" in shown


def test_a_traceback_of_another_build_is_refused(leadline):
    done = leadline("trace", input='  File "node@000000", line 5, in EIO\n')
    assert done.returncode == 2 and "from build 000000" in done.stderr


def test_build_writes_the_image_with_the_config_and_replaces_only_its_own(leadline, tmp_path):
    (tmp_path / "config.json").write_text(json.dumps({"battery": {"type": "gel"}}))
    assert leadline("build").returncode == 0
    write_files(tmp_path / "image", {"linked/stale.mpy": b"", "notes.txt": b"mine"})
    assert leadline("build").returncode == 0
    found = [file for file in (tmp_path / "image").rglob("*") if file.is_file()]
    files = {file.relative_to(tmp_path / "image").as_posix(): file.read_bytes() for file in found}
    assert b"gel" in files.pop("config.json") and files.pop("notes.txt") == b"mine"
    assert files == compiled_firmware()
    done = leadline("build", "--out", ".")
    assert done.returncode == 2 and "something other than an image" in done.stderr
    assert not (tmp_path / "main.py").exists()
