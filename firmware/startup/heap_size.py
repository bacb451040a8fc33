"""Has Python's heap grow by less than it would choose, to leave room for TLS.

MicroPython has no setting for this. When its heap is full it doubles it, or takes ESP-IDF's
largest free block if that is smaller. So the block is made smaller for a moment, by a thread
whose stack takes the rest.
"""

import _thread
import gc

from firmware.supervision import memory

TRANSIENT = True

# With the first 56,000, this leaves ESP-IDF over 20 KB beside Wi-Fi and a TLS connection.
_GROWTH_BYTES = 41_000
# The collector's own tables take some of the new area.
_FILLING_BYTES = _GROWTH_BYTES - 4500
# With so large a block the board has PSRAM, and the heap grows there.
_ROOMY_BYTES = 200_000
_WORD_BYTES = 4


def grow_heap_once() -> object:
    """Gives an object in the new area. MicroPython hands back an area that holds none."""
    largest_bytes = memory.largest_idf_block_bytes()
    if not _GROWTH_BYTES < largest_bytes < _ROOMY_BYTES:
        return None
    released = _thread.allocate_lock()
    released.acquire()
    try:
        _thread.stack_size(largest_bytes - _GROWTH_BYTES)
        _thread.start_new_thread(released.acquire, ())
        return _fill_until_grown()
    except (OSError, MemoryError):
        return None  # the link reports it, if memory then runs short
    finally:
        _thread.stack_size(0)
        released.release()


def _fill_until_grown() -> object:
    heap_bytes = memory.heap_bytes()
    fillings: list[list[None]] = []
    # The old area may have room for the first.
    for _ in range(2):
        if memory.heap_bytes() < heap_bytes + _FILLING_BYTES:
            fillings.append([None] * (_FILLING_BYTES // _WORD_BYTES))
    for filling in fillings:
        # A list shrinks where it stands.
        filling.clear()
    gc.collect()
    return fillings
