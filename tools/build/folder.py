"""Writes the image to a folder, as it is to stand on the board."""

import os
import re
import shlex
import shutil
from pathlib import Path

from leadline import __version__
from leadline.password import PASSWORD_FILE, new_password, password_file

from ..configs.config_file import CheckedConfig, check_file
from ..configs.fitting_in import check_fit
from ..device.access import has_password
from ..device.summary import print_warnings
from ..errors import BadInput
from ..terminal.shell import as_typed
from ..updates.keys import NODE_KEY_FILE, make_key, read_key
from .image import compiled_firmware, linked_firmware, write_files
from .linking import PACKAGE

_CONFIG = Path("config.json")


def build_folder(
    out: Path, config_path: Path | None, psram: bool, chip_id: str | None, key_path: Path
) -> None:
    config_path = config_path or (_CONFIG if _CONFIG.is_file() else None)
    config = check_file(config_path) if config_path else None
    if config:
        check_fit(config, psram)
    if out.exists() and not _is_free(out):
        raise BadInput(f"--out {out} holds something other than an image; give a new folder")
    if config_path and out.resolve() in config_path.resolve().parents:
        raise BadInput(f"{config_path} is inside the image, and would be overwritten; move it out")
    files = compiled_firmware() | (config.files | {_CONFIG.name: config.content} if config else {})
    files |= _key_files(config, chip_id, key_path)
    password = new_password(os.urandom) if config and has_password(config.settings) else None
    files |= {PASSWORD_FILE: password_file(password)} if password else {}
    # An earlier image's were for one board alone.
    for secret in (NODE_KEY_FILE, PASSWORD_FILE):
        (out / secret).unlink(missing_ok=True)
    shutil.rmtree(out / PACKAGE, ignore_errors=True)
    # The config may hold passwords.
    out.mkdir(0o700, parents=True, exist_ok=True)
    write_files(out, files)
    print(
        f"Leadline {__version__}, build {linked_firmware().build_id}: wrote {len(files)} files "
        f"to {out}, with {config_path or 'no config'}."
    )
    if config:
        print_warnings(config)
    first = sorted({Path(path).parts[0] for path in files} - {"main.py"})
    print("Copy them to the board, main.py last:")
    print(f"  cd {as_typed(out)}")
    print('  mpremote exec "import machine; machine.WDT(timeout=900_000)"')
    print(f"  mpremote cp -r {shlex.join(first)} :")
    print("  mpremote cp main.py : + reset")
    if password:
        print(f"The node's new password is {password}. To keep its old one, skip {PASSWORD_FILE}.")
        print("Build again for each board, so that each has its own.")
    if chip_id:
        print("The image holds that one board's key for updates, and replaces any that it has.")
    elif config and config.settings["mqtt"]["updates"]:
        print("To take updates, a new board needs its key. Build again with --chip-id, from:")
        print("  mpremote eval \"__import__('machine').unique_id().hex()\" + reset")


def _key_files(config: CheckedConfig | None, chip_id: str | None, path: Path) -> dict[str, bytes]:
    if chip_id is None:
        return {}
    digits = re.sub(r"[\s:'-]", "", chip_id)
    if not re.fullmatch(r"[0-9a-fA-F]{12}", digits):
        raise BadInput("--chip-id must be 12 hexadecimal digits, such as 240ac4513a7e")
    if not (config and config.settings["mqtt"]["updates"]):
        raise BadInput("--chip-id is for a config that has mqtt.updates on")
    return {NODE_KEY_FILE: (read_key(path) or make_key(path)).node_file(bytes.fromhex(digits))}


def _is_free(out: Path) -> bool:
    return out.is_dir() and (not os.listdir(out) or (out / PACKAGE / "node.mpy").is_file())
