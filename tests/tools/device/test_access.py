"""The key and the password that `leadline flash` puts on a board over USB."""

import json
import re
import stat
from pathlib import Path

import pytest

from leadline.password import password_file, password_in
from tools.device import flashing
from tools.errors import BadInput
from tools.updates.keys import NODE_KEY_FILE, OwnerKey, make_key, node_key_in, read_key
from tools.updates.known_nodes import KnownNodes

KEY = Path("keys/owner-key.json")
CHIP_ID = bytes.fromhex("240ac4513a7e")
CONFIG = {
    "node": {"name": "shed"},
    "display": {"type": "none"},
    "wifi": {"ssid": "barn"},
    "mqtt": {"host": "broker.invalid", "updates": True},
    "page": {"enabled": True, "setup_button": True},
}
PSRAM = "session.memory.free_bytes = 4_000_000"


@pytest.fixture(autouse=True)
def compile_once(monkeypatch, firmware):
    monkeypatch.setattr(flashing, "compiled_firmware", lambda: firmware)


def test_both_are_made_once_and_neither_status_nor_pull_shows_them(make_node, run):
    bench = make_node(CONFIG, prelude=PSRAM)
    first = run("flash", "--device", bench.device)
    key, files = read_key(KEY), bench.files()
    password, node_key = password_in(files["password.txt"]), node_key_in(files[NODE_KEY_FILE])
    assert first.status == 0 and "Made your key" in first.out
    assert f"password is {password}" in first.out and "http://shed.local" in first.out
    assert node_key == key.for_chip(CHIP_ID) != key.secret
    assert [stat.S_IMODE(path.stat().st_mode) for path in (KEY, KEY.parent)] == [0o600, 0o700]
    assert KnownNodes(KEY).chip_named("shed") == CHIP_ID

    again = run("flash", "--device", bench.device)
    assert "up to date" in again.out and f"password is {password}" in again.out
    assert read_key(KEY) == key

    status = run("status", "--device", bench.device)
    assert re.search(r"Page +http://shed.local", status.out)
    assert re.search(r"Updates +on, with your key", status.out)
    pulled = run("pull", "--device", bench.device, "--out", "site")
    told = "".join([status.out, pulled.out, *(f.read_text() for f in Path("site").iterdir())])
    assert pulled.status == 0 and password not in told
    for secret in (key.secret, node_key):
        assert secret.hex() not in told + first.out + again.out


def test_anothers_key_and_the_password_stay_until_the_owner_says(make_node, run):
    theirs = OwnerKey(KEY, bytes(32)).node_file(CHIP_ID)
    files = {NODE_KEY_FILE: theirs, "password.txt": password_file("abcdefhjkmnp")}
    bench = make_node(CONFIG, files, prelude=PSRAM)
    done = run("flash", "--device", bench.device)
    assert done.status == 0 and "--replace-key" in done.out and not KEY.exists()
    key = make_key(KEY)
    assert "was not made from" in run("flash", "--device", bench.device).out
    assert files.items() <= bench.files().items()

    done = run("flash", "--device", bench.device, "--replace-key", "--new-password")
    password = password_in(bench.files()["password.txt"])
    assert password != "abcdefhjkmnp" and f"new password is {password}" in done.out
    assert node_key_in(bench.files()[NODE_KEY_FILE]) == key.for_chip(CHIP_ID)


def test_a_node_whose_page_an_update_may_turn_on_gets_a_password(make_node, run):
    bench = make_node(CONFIG | {"page": {}}, prelude=PSRAM)
    done = run("flash", "--device", bench.device)
    assert f"password is {password_in(bench.files()['password.txt'])}" in done.out


def test_a_released_config_gets_neither(make_node, run):
    bench = make_node()
    assert "password" not in run("flash", "--device", bench.device).out
    done = run("flash", "--device", bench.device, "--replace-key")
    assert done.status == 2 and "mqtt.updates" in done.err
    assert not KEY.parent.exists() and not {NODE_KEY_FILE, "password.txt"} & bench.files().keys()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"[]",
        b'{"version": 1, "owner_key": "00"}',
        json.dumps({"version": 2, "owner_key": "00" * 32}).encode(),
        OwnerKey(KEY, bytes(32)).node_file(CHIP_ID),
    ],
)
def test_a_damaged_key_is_neither_used_nor_replaced(content):
    Path("key.json").write_bytes(content)
    with pytest.raises(BadInput, match="backup"):
        read_key(Path("key.json"))
    with pytest.raises(FileExistsError):
        make_key(Path("key.json"))
    assert Path("key.json").read_bytes() == content


def test_a_key_that_notepad_saved_is_read_and_loose_permissions_are_named(capsys):
    key = make_key(KEY)
    KEY.write_text(KEY.read_text(), encoding="utf-16")
    KEY.chmod(0o644)
    assert read_key(KEY) == key and "chmod 600" in capsys.readouterr().out


def test_build_puts_one_boards_key_in_the_image_only_when_asked(run, monkeypatch, firmware):
    monkeypatch.setattr("tools.build.folder.compiled_firmware", lambda: firmware)
    Path("config.json").write_text(json.dumps(CONFIG))
    in_image = Path("image", NODE_KEY_FILE)
    assert run("build", "--psram", "--chip-id", "24:0a:c4").status == 2
    done = run("build", "--psram", "--chip-id", "24:0A:C4:51:3A:7E")
    assert node_key_in(in_image.read_bytes()) == read_key(KEY).for_chip(CHIP_ID)
    assert re.search(f"cp -r .*{NODE_KEY_FILE}", done.out)
    password = password_in(Path("image/password.txt").read_bytes())
    assert re.search("cp -r .*password.txt", done.out) and f"password is {password}" in done.out
    assert "--chip-id" in run("build", "--psram").out and not in_image.exists()
    assert password_in(Path("image/password.txt").read_bytes()) not in (None, password)
    Path("config.json").write_text("{}")
    assert run("build").status == 0 and not Path("image/password.txt").exists()
