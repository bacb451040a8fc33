"""Opens the page's port, on every network that the node has or will have."""

import socket

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PORT = 80
# Each caller that waits to be accepted can hold 6 KB of ESP-IDF's heap. Others must dial again.
_WAITING_CALLERS = 1


def listen() -> "Any":
    # Its import starts the network stack, without which a socket aborts the chip.
    import network  # noqa: F401

    listener = socket.socket()
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("0.0.0.0", _PORT))
        listener.listen(_WAITING_CALLERS)
        listener.setblocking(False)
    except BaseException:
        listener.close()
        raise
    return listener
