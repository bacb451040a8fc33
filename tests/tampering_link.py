"""A way to a test's own broker that alters each signed update message sent through it."""

import contextlib
import socket
import threading

from tests.brokers import HOST

_SIGNED = b"/update\x01"
# Within a message's encrypted part.
_ALTERED_AT = len(_SIGNED) + 40


class TamperingLink:
    def __init__(self, broker):
        self.altered = 0
        self._broker = broker
        self._listener = socket.create_server((HOST, 0))
        self.address = f"{HOST}:{self._listener.getsockname()[1]}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                broker = socket.create_connection((HOST, self._broker.port))
                for ends in ((client, broker), (broker, client)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with source, contextlib.suppress(OSError):
            while data := bytearray(source.recv(4096)):
                if 0 <= (start := data.find(_SIGNED)) < len(data) - _ALTERED_AT:
                    data[start + _ALTERED_AT] ^= 1
                    self.altered += 1
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
