"""A phone on the node's own page, while the node goes on protecting and publishing."""

import contextlib
import re
import socket
import time
from itertools import pairwise
from typing import Any

from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page, expect

from tests.browsers import PHONE, agree, chromium, press, watched_page

from .bench import Stalled
from .trial import Result, Trial

_CHARGE_RELAY_GPIO = 26
# The battery is fuller than this, so the charger is cut once these are in force.
_CHARGE_OFF_PCT, _CHARGE_ON_PCT = 60, 50
_NEW_INTERVAL_S = 7
_LONGEST_SILENCE_S = 12
_SLOW_CLIENTS = 2
# The node gives a request five seconds to arrive. Before that, a caller may have had to redial.
_SLOW_CLIENT_S = 45
# The network stack holds each closed connection for two minutes.
_LINGER_S = 125


class PageTrial(Trial):
    def run(self, minutes: int, restarts: int) -> Result:
        """It takes as long as it takes, and in real time, which is the browser's."""
        bench = self._bench
        try:
            bench.flash(self._case.files)
            with (
                self._broker,
                self._broker.client("#") as self._client,
                bench.powered(real_time=True),
                chromium() as browser,
                watched_page(browser, device_scale_factor=2, **PHONE) as page,
            ):
                self._port = bench.emulator.forward(80)
                self._visit(page)
        except (Stalled, AssertionError, BrowserError) as failure:
            self._result.misses.append(" ".join(str(failure).split())[:300])
        (bench.folder / "console.txt").write_text(bench.emulator.console())
        return self._result

    def _visit(self, page: Page) -> None:
        self._wait_for_state(0)
        try:
            self._look(page)
            self._change_thresholds(page)
            self._outlast_slow_clients(page)
            self._judge_publishing(page)
            self._change_a_setting(page)
        finally:
            page.screenshot(path=self._bench.folder / "last.png", full_page=True)

    def _state(self) -> dict[str, Any]:
        return self._heard("state")[-1]

    def _password(self) -> str:
        if not (shown := re.search(r"password is (\w+)", self._bench.flash_said)):
            raise Stalled("`leadline flash` showed no password")
        return shown[1]

    def _open(self, page: Page) -> None:
        page.goto(f"http://127.0.0.1:{self._port}/", timeout=120_000)
        expect(page.get_by_role("status").first).to_have_text("Fine")

    def _look(self, page: Page) -> None:
        self._open(page)
        shown_pct = int(page.locator(".percent").inner_text().rstrip("%"))
        self._result.require(abs(shown_pct - self._state()["soc_pct"]) < 3, "it shows another SoC")
        expect(page.locator(".figures")).to_contain_text(re.compile(r"12\.[56]\d\sV"))
        page.get_by_text("What has happened").click()
        expect(page.locator(".events")).to_contain_text("Node powered on")
        page.screenshot(path=self._bench.folder / "page.png", full_page=True)

    def _change_thresholds(self, page: Page) -> None:
        bench, card = self._bench, page.locator(".thresholds")
        page.get_by_role("link", name="Settings").click()
        card.get_by_label("Charger off at").fill(str(_CHARGE_OFF_PCT))
        press(card, "Save")
        agree(page, "Save", "not the password")
        expect(page.get_by_role("dialog")).to_contain_text("not the node's password")
        agree(page, "Save", self._password())
        # The charger would come on above the level at which it goes off.
        expect(card).to_contain_text("Not saved")
        self._wait_for_state(len(self._client.messages))
        untouched = self._state()["charge_off_pct"] == 100
        connected = not bench.emulator.level(_CHARGE_RELAY_GPIO)
        self._result.require(untouched and connected, "a refused change was made")

        card.get_by_label("Charger on at").fill(str(_CHARGE_ON_PCT))
        press(card, "Save")
        agree(page, "Save")
        expect(card).to_contain_text("Saved, and in force")
        bench.wait_for(lambda: bench.emulator.level(_CHARGE_RELAY_GPIO), "the charger's cut", 90)
        page.get_by_role("link", name="Battery").click()
        expect(page.get_by_text("Charger disconnected", exact=True).first).to_be_visible()

    def _outlast_slow_clients(self, page: Page) -> None:
        """They send a letter a second, and fill every place that the node has."""
        began_s = self._bench.uptime_s()
        with contextlib.ExitStack() as stack:
            address = ("127.0.0.1", self._port)
            slow = [
                stack.enter_context(socket.create_connection(address)) for _ in range(_SLOW_CLIENTS)
            ]
            self._open(page)
            while slow := [client for client in slow if _is_still_heard(client)]:
                if self._bench.uptime_s() - began_s > _SLOW_CLIENT_S:
                    raise Stalled("a slow client was not let go")
                time.sleep(1)

    def _judge_publishing(self, page: Page) -> None:
        page.goto("about:blank")
        self._bench.pass_time(_LINGER_S)
        settled = len(self._client.messages)
        self._bench.pass_time(30)
        states, require = self._heard("state"), self._result.require
        longest_s = max(b["uptime_s"] - a["uptime_s"] for a, b in pairwise(states))
        require(longest_s <= _LONGEST_SILENCE_S, f"no state for {longest_s} s")
        require(self._bench.uptime_s() - states[-1]["uptime_s"] < 20, "it stopped publishing")
        require(states[-1]["charge_off_pct"] == _CHARGE_OFF_PCT, "it publishes the old threshold")
        self._result.figures["states"] = len(states)
        self._judge_events()
        # What a visit takes counts towards the least. Steady is what is left once it is over.
        del self._client.messages[:settled]
        self._judge_probe()

    def _change_a_setting(self, page: Page) -> None:
        """One that takes a restart, and a trial."""
        self._open(page)
        page.get_by_role("link", name="Settings").click()
        section = page.locator("details", has=page.locator("[name='mqtt.interval_s']"))
        section.locator("summary").click()
        section.get_by_label("Interval").fill(str(_NEW_INTERVAL_S))
        press(section, "Save")
        agree(page, "Save", self._password())
        expect(page.locator(".banner")).to_contain_text("are kept", timeout=300_000)
        self._wait_for_state(len(self._client.messages))
        settings = self._state()["interval_s"], self._state()["charge_off_pct"]
        self._result.require(settings == (_NEW_INTERVAL_S, _CHARGE_OFF_PCT), "a setting was lost")


def _is_still_heard(client: socket.socket) -> bool:
    client.setblocking(False)
    try:
        client.send(b"G")
        return bool(client.recv(1))
    except BlockingIOError:
        return True
    except OSError:
        return False
