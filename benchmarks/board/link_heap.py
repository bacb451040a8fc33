"""Notes the live heap after each of many rounds of link work. Runs on MicroPython."""

import gc
import sys
import time

from simulator.child import open_session, send

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

session = open_session(sys.argv[1])
session.console = lambda line: None


def script() -> "Iterator[float]":
    for _ in range(session.job["rounds"]):
        # Long enough to connect, deliver the backlog and drop the transient code.
        yield 300.5
        gc.collect()
        online_bytes = gc.mem_alloc()
        assert session.state["link"] == ("online" if session.job["broker"] else "off")
        send("online", online_bytes)
        # The parent answers with a command and a birth.
        for _ in range(5):
            time.sleep(0.01)
            yield 10
        session.network.lose_broker(True)
        yield 249.5
        gc.collect()
        send("offline", gc.mem_alloc())
        session.network.lose_broker(False)


session.run(script())
