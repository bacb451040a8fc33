"""What the page's tests share."""

import json

from leadline.password import PASSWORD_FILE, password_file
from tools.simulator.phone import Phone

PASSWORD = "abcdefhjkmnp"
FILES = {PASSWORD_FILE: password_file(PASSWORD)}
ON_WIFI = {
    "node": {"name": "shed"},
    "display": {"type": "none"},
    "page": {"enabled": True},
    "wifi": {"ssid": "simulated", "password": "wifi-secret"},
}


class Visitor(Phone):
    def get(self, path):
        return self.request(path, host="shed.local")

    def post(self, path, body, password=PASSWORD):
        return self.request(path, body, {"X-Password": password}, "shed.local")

    def change(self, **sections):
        """For `yield from`: the answer's JSON."""
        return (yield from self.post("/settings", sections)).json()


def arrive(rig):
    """For `yield from`: a visitor, once the node can be reached."""
    yield from rig.until(rig.network.server.is_reachable, 60)
    return Visitor(rig)


def config_of(rig):
    return json.loads(rig.files.read("config.json"))


def is_closed(sock):
    try:
        while sock.recv(65536):
            pass
    except BlockingIOError:
        return False
    except OSError:
        pass
    return True
