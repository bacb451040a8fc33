"""How much of a board's flash is free, and how much some files take."""

from pathlib import PurePosixPath

from ..errors import Failure
from .board import Board

# The node needs room to save its state.
_SPARE_BLOCKS = 8
# LittleFS keeps a file this small in its folder's record, which grows by a block for so many.
_INLINE_BYTES = 128
_FILES_PER_BLOCK = 16


class Room:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._block_bytes, _, _, self._free_blocks = board.value("os.statvfs('/')")[:4]

    def has(self, blocks: int) -> bool:
        return bool(blocks + _SPARE_BLOCKS <= self._free_blocks)

    def blocks_for(self, files: dict[str, bytes]) -> int:
        return self._blocks({path: len(content) for path, content in files.items()})

    def blocks_under(self, paths: list[str]) -> int:
        """What removing these would free."""
        sizes = {file: size for path in paths for file, size in self._board.listing(path).items()}
        return self._blocks(sizes)

    def too_full(self, blocks: int) -> Failure:
        needed_kb = (blocks + _SPARE_BLOCKS) * self._block_bytes // 1024
        return Failure(
            f"the board's flash is too full: the update needs {needed_kb} KB beside the old "
            f"firmware, and {self._free_blocks * self._block_bytes // 1024} KB is free. Nothing "
            "was changed. Fetch the logs with `leadline pull`, then make room with `mpremote rm`"
        )

    def _blocks(self, sizes: dict[str, int]) -> int:
        folders = {PurePosixPath(path).parent for path in sizes}
        own = [-(-size // self._block_bytes) for size in sizes.values() if size > _INLINE_BYTES]
        return int(sum(own)) + 2 * len(folders) + len(sizes) // _FILES_PER_BLOCK
