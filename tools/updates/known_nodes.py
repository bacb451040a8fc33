"""Which chip each name last belonged to, in a file beside the owner's key.

Without it a stolen node could answer under another's name, and be sent that one's passwords.
"""

import json
from pathlib import Path

from ..dashboard.kept import write_privately
from ..errors import BadInput

_VERSION = 1


def default_name(chip_id: bytes) -> str:
    """That of a node whose config gives none."""
    return "leadline-" + chip_id[-3:].hex()


class KnownNodes:
    def __init__(self, key_path: Path) -> None:
        self._path = path = key_path.with_name(key_path.stem + "-nodes.json")
        self._chips: dict[str, bytes] = {}
        try:
            kept = json.loads(path.read_bytes())
            if kept["version"] != _VERSION:
                raise ValueError
            self._chips = {name: bytes.fromhex(chip) for name, chip in kept["chips"].items()}
        except FileNotFoundError:
            pass
        except (ValueError, KeyError, TypeError, AttributeError):
            raise BadInput(
                f"{path} is damaged, or from a newer Leadline. It only notes each node's chip, "
                "so you may delete it"
            ) from None

    def chip_named(self, name: str) -> bytes | None:
        return self._chips.get(name)

    def note_node(self, name: str, chip_id: bytes) -> None:
        if self._chips.get(name) == chip_id:
            return
        # A node that was renamed frees its old name.
        self._chips = {n: chip for n, chip in self._chips.items() if chip != chip_id}
        self._chips[name] = chip_id
        chips = {name: chip.hex() for name, chip in sorted(self._chips.items())}
        try:
            write_privately(self._path, json.dumps({"version": _VERSION, "chips": chips}, indent=2))
        except OSError as error:
            print(f"Warning: {self._path} cannot be written: {error.strerror}.")
