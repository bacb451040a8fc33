"""Has Python's heap grow by less than it would choose, to leave room for Wi-Fi.

MicroPython has no setting for this. When its heap is full it doubles it, or takes ESP-IDF's
largest free block if that is smaller. So the block is made smaller for a moment, by a thread
whose stack takes the rest.
"""

import _thread
import gc
import json
import time

from firmware.supervision import memory
from leadline.heap_fit import CEDED_TO_LONE_PAGE_BYTES, CEDED_TO_PAGE_BYTES

TRANSIENT = True

# With the first 56,000, these leave ESP-IDF 20 KB beside Wi-Fi. As one block, the size could be
# chosen only in steps of 4 KB.
_GROWTHS_BYTES = (49_152, 23_552)
_STEP_BYTES = 1024
_TRIES = 3
# MicroPython asks for 2 KB more than it needs, for its tables. ESP-IDF rounds a request up, so one
# for less than the whole block would waste the rest.
_TABLES_BYTES = 2100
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
    _grow_heap(_GROWTHS_BYTES[0])
    _grow_heap(_GROWTHS_BYTES[1] - _ceded_bytes())
    gc.threshold(_COLLECT_AFTER_BYTES)


def _ceded_bytes() -> int:
    """Only a glance at the config, since the heap must have its size before the check can load."""
    try:
        with open("config.json") as file:
            config = json.loads(file.read())
        if any(config["page"].values()):
            broker = config.get("mqtt", {}).get("host")
            return CEDED_TO_PAGE_BYTES if broker else CEDED_TO_LONE_PAGE_BYTES
    except Exception:
        pass  # it has no page, or the check will say what is wrong
    return 0


def _grow_heap(growth_bytes: int) -> None:
    """ESP-IDF rounds what it gives and what it says is free, so a first try may leave too much."""
    stack_bytes = memory.largest_idf_block_bytes() - growth_bytes - _STEP_BYTES
    if stack_bytes > _ROOMY_BYTES:
        return
    for _ in range(_TRIES):
        if _grow_beside(stack_bytes, growth_bytes):
            return
        stack_bytes += _STEP_BYTES
    # Another block is about as large, and the stack does not touch it.
    _grow_beside(stack_bytes, _ROOMY_BYTES)


def _grow_beside(stack_bytes: int, most_bytes: int) -> bool:
    """False if a stack of this size leaves more than `most_bytes` to grow into."""
    released = _thread.allocate_lock()
    released.acquire()
    try:
        if stack_bytes > _LEAST_STACK_BYTES:
            _thread.stack_size(stack_bytes)
            _thread.start_new_thread(released.acquire, ())
            if memory.largest_idf_block_bytes() > most_bytes:
                return False
        # MicroPython would hand back an area that holds nothing.
        memory.keep(_fill_until_grown(memory.largest_idf_block_bytes() - _TABLES_BYTES))
    except (OSError, MemoryError):
        pass  # the link reports it, if memory then runs short
    finally:
        _thread.stack_size(0)
        released.release()
        time.sleep_ms(_FREEING_MS)
    return True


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
