"""An update's files, cut into the pieces that a node takes."""

import hmac
import json
import re
from pathlib import PurePosixPath

from ..build.linking import PACKAGE
from ..errors import BadInput

# The guard that undoes a bad update, like a bootloader, changes only over USB.
_GUARD = "rollback.mpy"
_MAIN_BUNDLE = f"{PACKAGE}/node.mpy"
_PIECE_BYTES = 512
_BLOCK_BYTES = 4096
_PATH = re.compile(r"[!-*,-~]{1,48}")


def check_paths(files: dict[str, bytes]) -> None:
    for path in files:
        if not _PATH.fullmatch(path):
            raise BadInput(
                f"{path} cannot be sent under that name. Use at most 48 plain letters, digits, "
                "dots and dashes, and change the config to match"
            )


class Parcel:
    def __init__(self, files: dict[str, bytes], node_key: bytes) -> None:
        self._files = files = {path: files[path] for path in sorted(files) if path != _GUARD}
        self.pieces = [
            f"{path} {len(content)} {start}\n".encode() + content[start : start + _PIECE_BYTES]
            for path, content in files.items()
            for start in range(0, len(content) or 1, _PIECE_BYTES)
        ]
        self.size_bytes = sum(map(len, files.values()))
        self._has_image = _MAIN_BUNDLE in files
        # The same for the same files, so that a transfer resumes. It is public, and with no key
        # it would let a guess at a config's password be checked.
        self.identifier = hmac.digest(node_key, b"id" + b"".join(self.pieces), "sha256")[:8].hex()

    def offer(self, board: str, trial_s: int) -> bytes:
        folders = {folder for path in self._files for folder in PurePosixPath(path).parents[:-1]}
        blocks = sum(-(-len(content) // _BLOCK_BYTES) for content in self._files.values())
        terms = {
            "id": self.identifier,
            "pieces": len(self.pieces),
            "blocks": blocks + 2 * sum(folder.parts[0] == PACKAGE for folder in folders),
            "board": board,
            "mpy": self._files[_MAIN_BUNDLE][1] if self._has_image else None,
            "trial_s": trial_s,
        }
        return json.dumps(terms).encode()
