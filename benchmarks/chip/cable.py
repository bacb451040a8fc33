"""The serial cable: it takes all that the board sends, whether or not a program is listening."""

import contextlib
import select
import socket
import threading


def tcp_pair() -> tuple[socket.socket, socket.socket]:
    """A Unix socket holds only a few hundred writes of one byte, and a full one stalls the UART."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        ends = socket.create_connection(listener.getsockname()), listener.accept()[0]
    for end in ends:
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return ends


class Cable:
    """Relays between the emulator's serial port and one program at a time, at `device`."""

    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.device = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self.heard = bytearray()

    def plug_into(self, board: socket.socket) -> None:
        """It lasts until the emulator closes its end."""
        self.heard = bytearray()
        threading.Thread(target=self._relay, args=(board,), daemon=True).start()

    def _relay(self, board: socket.socket) -> None:
        host: socket.socket | None = None
        with board, contextlib.suppress(ConnectionResetError):
            while True:
                ready = select.select([board, host or self._listener], [], [])[0]
                if self._listener in ready:
                    host = self._listener.accept()[0]
                    host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                elif host in ready:
                    assert host
                    if typed := _receive(host):
                        board.sendall(typed)
                    else:
                        host.close()
                        host = None
                if board in ready:
                    if not (sent := board.recv(4096)):
                        break
                    self.heard += sent
                    if host:
                        with contextlib.suppress(OSError):
                            host.sendall(sent)
        if host:
            host.close()


def _receive(host: socket.socket) -> bytes:
    try:
        return host.recv(4096)
    except OSError:
        return b""
