"""The two heaps: Python's, and ESP-IDF's, which it grows into and which Wi-Fi and TLS live on.

Code takes room in Python's heap too. A module that is needed only at start-up, or now and then,
says `TRANSIENT = True` and is imported inside the function that uses it. Only this module ever
drops one.
"""

import gc
import sys

import esp32
import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    Result = TypeVar("Result")

# What each takes of ESP-IDF's heap at its peak, on MicroPython 1.27 under emulation.
_RADIO_BYTES = 49_000
TLS_BYTES = 34_000
THREAD_BYTES = 6000
# For the radio's own buffers. Without them its driver can abort the chip.
_RESERVE_BYTES = 8192
# A heap that has grown only on purpose leaves room for the radio. A C3's reaches 139,000.
_PLANNED_HEAP_BYTES = 150_000
# What the discovery or the backlog needs of Python's heap. With less free, it takes the radio's.
LARGE_JOB_BYTES = 17_000

_kept: list[object] = []
_radio_claimed = False


def drop_transient_code() -> None:
    """A job that is still running keeps its own code until it ends."""
    for name in [name for name in sys.modules if hasattr(sys.modules[name], "TRANSIENT")]:
        del sys.modules[name]
        package, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(package), child):
            delattr(sys.modules[package], child)


def make_room() -> None:
    drop_transient_code()
    gc.collect()


def run_once(job: "Callable[..., Result]", *arguments: "Any") -> "Result":
    """For a large transient module, of which nothing may be called afterwards.

    The collector takes any stale word on the stack for a pointer, and one such word would keep
    the whole module. So it is emptied too.
    """
    try:
        return job(*arguments)
    finally:
        drop_transient_code()
        job.__globals__.clear()
        gc.collect()


def keep(anchor: object) -> None:
    """Keep the area of the heap that this object is in."""
    _kept.append(anchor)


def idf_free_bytes() -> int:
    return sum([region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA)])


def largest_idf_block_bytes() -> int:
    return int(max([region[2] for region in esp32.idf_heap_info(esp32.HEAP_DATA)]))


def heap_bytes() -> int:
    """The size of Python's heap. `gc.mem_free` counts what it could grow by, too."""
    return gc.mem_alloc() + gc.mem_free() - largest_idf_block_bytes()


def is_crowded(needed_bytes: int) -> bool:
    """Whether a job of this size would have Python's heap grow, at the radio's cost."""
    needed_bytes += largest_idf_block_bytes()
    if not _radio_claimed or needed_bytes > _RADIO_BYTES or gc.mem_free() >= needed_bytes:
        return False
    gc.collect()
    return gc.mem_free() < needed_bytes


def has_room(needed_bytes: int) -> bool:
    return idf_free_bytes() >= needed_bytes + _RESERVE_BYTES


def claim_radio() -> bool:
    """Whether the radio's driver may be started. Once started, it keeps its memory."""
    global _radio_claimed
    # It outlasts a soft reset, but there is no asking whether it runs without starting it.
    may_be_running = machine.reset_cause() == machine.SOFT_RESET
    _radio_claimed = (
        _radio_claimed
        or has_room(_RADIO_BYTES)
        or (may_be_running and heap_bytes() < _PLANNED_HEAP_BYTES and has_room(0))
    )
    return _radio_claimed
