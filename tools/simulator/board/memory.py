"""ESP-IDF's heap, as the `esp32` module shows it, and what the radio and TLS take of it.

The figures are those of an emulated WROOM. A script lowers `free_bytes` to make memory short.
"""

from .esp32 import HARD_RESET, Esp32, Namespace

# Once Python's heap has grown.
_FREE_BYTES = 67_000
# `flash` sends a config with TLS only to a board with PSRAM, which has this and more.
_SECURE_FREE_BYTES = 92_000
_GROWTH_BYTES = 72_704
_PYTHON_FREE_BYTES = 30_000
RADIO_BYTES = 46_000
ACCESS_POINT_BYTES = 6200


class IdfHeap:
    def __init__(self, chip: Esp32, secure: bool) -> None:
        self.free_bytes = _SECURE_FREE_BYTES if secure else _FREE_BYTES
        self.python_free_bytes = _PYTHON_FREE_BYTES
        self._taken_bytes = self._block_bytes = self.stack_bytes = 0
        self._reset()
        self._chip = chip
        chip.modules["esp32"] = Namespace(HEAP_DATA=4, idf_heap_info=self._regions)
        chip.on_reset.append(self._reset)

    def take(self, size_bytes: int) -> None:
        """The radio's driver aborts the chip when it gets no memory."""
        if self._taken_bytes + size_bytes > self.free_bytes:
            self._chip.reset(HARD_RESET)
        self._taken_bytes += size_bytes

    def set_stack_size(self, size_bytes: int) -> None:
        """Python's heap grows into what so large a stack leaves."""
        if size_bytes:
            # A larger stack than the last is another try in the same block.
            if size_bytes < self.free_bytes - self._taken_bytes:
                self._block_bytes = self.free_bytes - self._taken_bytes
            self._taken_bytes = self.free_bytes - self._block_bytes + size_bytes
        elif self.stack_bytes:
            self._taken_bytes = self.free_bytes - self.stack_bytes
        self.stack_bytes = size_bytes

    def mem_free(self) -> int:
        """As `gc` has it: with what Python's heap could grow by."""
        return self.python_free_bytes + self._regions(0)[0][2]

    def _regions(self, kind: int) -> list[tuple[int, int, int, int]]:
        """Each one's size, what is free, its largest free block, and the least ever free."""
        free_bytes = max(0, self.free_bytes - self._taken_bytes)
        return [(self.free_bytes, free_bytes, free_bytes, free_bytes)]

    def _reset(self) -> None:
        self._taken_bytes, self._block_bytes, self.stack_bytes = -_GROWTH_BYTES, 0, 0
