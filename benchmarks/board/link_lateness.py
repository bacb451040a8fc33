"""Runs the whole firmware on MicroPython in real time, and notes how late each tick begins."""

import _thread
import asyncio
import sys
import time

from simulator.child import open_session, send

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

session = open_session(sys.argv[1])
session.console = lambda line: send("console", line)
clock, job = session.clock, session.job
# The parent says when to start, so that its own work does not count.
sys.stdin.readline()
start_us = time.ticks_us()
session.runtime.lead_ms = time.ticks_ms()
late_ms: list[int] = []
# The longest that the loop was held between two waits, whether or not a tick was due then.
held = {"since_us": 0, "longest_us": 0}


def real_us() -> int:
    return time.ticks_diff(time.ticks_us(), start_us)


def idle(duration_us: int, poll: "Callable[[float], bool] | None" = None) -> None:
    """In place of the simulator's own: the board's clock follows the real one."""
    if len(late_ms) > 1:
        held["longest_us"] = max(held["longest_us"], real_us() - held["since_us"])
    wait_us = max(0, clock.now_us + duration_us - real_us())
    if poll:
        poll((wait_us + 999) // 1000 / 1000)
    else:
        time.sleep_us(wait_us)
    clock.advance(max(0, real_us() - clock.now_us))
    held["since_us"] = real_us()


def hang(*query: "Any") -> None:
    time.sleep(25)
    raise OSError(-202)


def run_timed(control: "Any", run: "Any" = asyncio.run) -> None:
    """In place of `asyncio.run`. The control task keeps to whole seconds from this moment."""
    first_us, read = clock.now_us, session.node.sensors.read

    def timed_read(elapsed_ms: int) -> "Any":
        """A tick begins with its reading, which takes 42 ms whatever the network does."""
        late_ms.append((real_us() - first_us) // 1000 - 1000 * len(late_ms))
        return read(elapsed_ms)

    session.node.sensors.read = timed_read
    send("started", None)
    run(control)


def script() -> "Iterator[float]":
    yield job["seconds"]
    # The first step is the start itself.
    result = {"late_ms": late_ms[1:], "held_ms": held["longest_us"] // 1000}
    send("result", dict(result, attempts=session.network.attempts))


asyncio.run = run_timed
clock.idle = idle
session.chip.modules["_thread"] = _thread
if job["dns_hangs"]:
    session.chip.modules["socket"].getaddrinfo = session.chip.modules["ntptime"].time = hang
session.run(script())
