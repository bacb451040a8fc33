"""The firmware living on the simulated board in a thread, and a phone's browser on its page."""

import json
import queue
import threading
from concurrent.futures import Future
from contextlib import contextmanager

from leadline.password import PASSWORD_FILE, password_file
from tests.brokers import DEADLINE_S, HOST, wait_until
from tests.browsers import PHONE, watched_page

PASSWORD = "abcdefhjkmnp"
ON_WIFI = {"node": {"name": "shed"}, "wifi": {"ssid": "barn"}, "page": {"enabled": True}}
FILES = {PASSWORD_FILE: password_file(PASSWORD)}
_SPEED = 10


class Visit:
    """`page` is the browser's tab, and `rig` the board."""

    def __init__(self, rig, page):
        self.rig, self.page = rig, page
        self.address = f"http://{HOST}:{rig.job['page_port']}/"
        self.posts = []
        self._jobs = queue.Queue()
        page.on("request", lambda asked: asked.method == "POST" and self.posts.append(asked))

    def script(self):
        self.rig.clock.set_speed(_SPEED)
        while True:
            yield 0.2
            if not self._jobs.empty():
                if not (job := self._jobs.get()):
                    return
                action, seconds, result = job
                value = action(self.rig)
                self.rig.clock.set_speed(None)
                yield seconds
                self.rig.clock.set_speed(_SPEED)
                result.set_result(value)

    def end(self):
        self._jobs.put(None)

    def on_board(self, action, then_s=0):
        """Gives `action(rig)`, after so many more simulated seconds."""
        result = Future()
        self._jobs.put((action, then_s, result))
        return result.result(DEADLINE_S)

    def pass_time(self, seconds):
        self.on_board(lambda rig: None, seconds)
        self.glance()

    def state(self):
        return self.on_board(lambda rig: dict(rig.state))

    def config(self):
        return json.loads((self.rig.files.folder / "config.json").read_bytes())

    def open(self, tab=""):
        wait_until(lambda: self.on_board(lambda rig: rig.network.server.is_reachable(), 1))
        self.page.goto(self.address + tab)

    def glance(self):
        """As when the phone's screen comes on: the page asks at once."""
        self.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


@contextmanager
def visiting(browser, rig, **options):
    with watched_page(browser, **PHONE | options) as page:
        visit = Visit(rig, page)
        board = threading.Thread(target=rig.run, args=(visit.script(),))
        board.start()
        try:
            yield visit
        finally:
            visit.end()
            board.join()
