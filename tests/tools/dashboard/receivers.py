"""Stand-ins for notification services, on loopback."""

import email
import email.policy
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer

from tests.brokers import DEADLINE_S, HOST


class _Served:
    def __enter__(self):
        self._server.daemon_threads = True
        self.address = f"{HOST}:{self._server.server_address[1]}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class Receiver(_Served):
    """Takes JSON as `json://` and ntfy send it. It answers `status`, once `answering` is set."""

    def __init__(self):
        self.taken, self.tries, self.status = [], 0, 200
        self.answering = threading.Event()
        self.answering.set()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                posted = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                status = receiver.status
                receiver.tries += 1
                receiver.answering.wait(DEADLINE_S)
                if status == 200:
                    receiver.taken.append(posted)
                self.send_response(status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer((HOST, 0), Handler)

    def titles(self):
        return [posted["title"] for posted in self.taken]


class Mailbox(_Served):
    def __init__(self):
        self.taken = taken = []

        class Handler(StreamRequestHandler):
            def handle(self):
                self.wfile.write(b"220 ready\r\n")
                for line in self.rfile:
                    if line.upper().startswith(b"DATA"):
                        self.wfile.write(b"354 go on\r\n")
                        text = b"".join(iter(self.rfile.readline, b".\r\n"))
                        taken.append(email.message_from_bytes(text, policy=email.policy.default))
                    self.wfile.write(b"250 done\r\n")

        self._server = ThreadingTCPServer((HOST, 0), Handler)
