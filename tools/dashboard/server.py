"""Serves a web app from threads of its own, on a port claimed beforehand."""

import errno
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from ..errors import BadInput, Failure

_THREADS = 8
_POLL_S = 0.2
_PAGE_PORT_TAKEN = "perhaps by another dashboard or demo. Choose another with --port"


def claim_port(host: str, port: int, if_taken: str = _PAGE_PORT_TAKEN) -> socket.socket:
    """Port 0 takes any free one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"port {port} is in use, {if_taken}") from None
        raise BadInput(f"cannot listen on {host}, port {port}: {error.strerror}") from None


def page_address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return web_address(host, port)


def web_address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


@contextmanager
def serving(app: Flask, listener: socket.socket) -> Iterator[None]:
    # It warns whenever a request waits for a thread, which is no fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    channels: dict[int, Any] = {}
    server = create_server(app, map=channels, sockets=[listener], threads=_THREADS, ident="")
    stopping = threading.Event()

    def serve() -> None:
        # Waitress's own loop ends only on an exception in the main thread.
        while not stopping.is_set():
            wasyncore.loop(_POLL_S, map=channels, count=1)

    thread = threading.Thread(target=serve, name="web", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
        server.task_dispatcher.shutdown(timeout=1)
        wasyncore.close_all(channels)
