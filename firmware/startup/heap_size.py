"""Has Python's heap grow by less than it would choose, to leave room for Wi-Fi and TLS.

MicroPython has no setting for this. When its heap is full it doubles it, or takes ESP-IDF's
largest free block if that is smaller. So the block is made smaller for a moment, by a thread
whose stack takes the rest.
"""

import _thread
import gc
import time

from firmware.supervision import memory

TRANSIENT = True

# With the first 56,000, this is enough to read the config, which says what ESP-IDF will need.
_FIRST_GROWTH_BYTES = 49_000
# This much more leaves ESP-IDF 20 KB beside Wi-Fi, with no TLS.
PLAIN_LINK_GROWTH_BYTES = 25_000
# The collector's own tables take some of a new area.
_TABLES_BYTES = 4500
# The old areas may have room for this many fillings, before one needs the new.
_MOST_FILLINGS = 5
_LEAST_STACK_BYTES = 4096
# With so large a block the board has PSRAM, and the heap grows there.
_ROOMY_BYTES = 200_000
_WORD_BYTES = 4
_ANCHOR_WORDS = 8
# The system frees a thread's stack when it is next idle.
_FREEING_MS = 20
# Collecting early packs what lasts into the heap's lower end, and leaves its top in one piece.
_COLLECT_AFTER_BYTES = 8192


def prepare_heap() -> None:
    grow_heap(_FIRST_GROWTH_BYTES)
    gc.threshold(_COLLECT_AFTER_BYTES)


def grow_heap(growth_bytes: int) -> None:
    stack_bytes = memory.largest_idf_block_bytes() - growth_bytes
    if not 0 < stack_bytes < _ROOMY_BYTES:
        return
    released = _thread.allocate_lock()
    released.acquire()
    try:
        if stack_bytes > _LEAST_STACK_BYTES:
            _thread.stack_size(stack_bytes)
            _thread.start_new_thread(released.acquire, ())
        # MicroPython would hand back an area that holds nothing.
        memory.keep(_fill_until_grown(memory.largest_idf_block_bytes() - _TABLES_BYTES))
    except (OSError, MemoryError):
        pass  # the link reports it, if memory then runs short
    finally:
        _thread.stack_size(0)
        released.release()
    time.sleep_ms(_FREEING_MS)


def _fill_until_grown(filling_bytes: int) -> object:
    """Gives an object in the new area."""
    grown_bytes = memory.heap_bytes() + filling_bytes
    fillings: list[list[None]] = []
    while len(fillings) <= _MOST_FILLINGS and memory.heap_bytes() < grown_bytes:
        fillings.append([None] * (filling_bytes // _WORD_BYTES))
    for filling in fillings:
        # A list shrinks and grows where it stands. An area that uses one block counts as empty.
        filling.clear()
        filling.extend([None] * _ANCHOR_WORDS)
    gc.collect()
    return fillings[-1]
