"""The demo as a newcomer meets it: the real command, in a real browser."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.brokers import HOST, is_listening, wait_until
from tests.browsers import agree, chromium, watched_page
from tests.tools.dashboard.support import fetch
from tools import cli
from tools.dashboard.server import claim_port
from tools.demo.panel import pixel_rows


def children(process):
    found = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True)
    return [int(word) for word in found.stdout.split()]


def node_state(address):
    return next((node["state"] for node in fetch(address, "fleet")["nodes"]), {})


@contextmanager
def demo(tmp_path, stop_signal):
    """Gives the page's address, and checks afterwards that the signal left nothing behind."""
    scratch, output = tmp_path / "scratch", tmp_path / "output"
    scratch.mkdir()
    call = [Path(sys.executable).with_name("leadline"), "demo", "--no-browser", "--port", "0"]
    with output.open("w") as file:
        environment = os.environ | {"TMPDIR": str(scratch)}
        process = subprocess.Popen(call, stdout=file, stderr=file, env=environment)
    try:
        address = wait_until(lambda: re.search(r"http://\S+", output.read_text()))[0]
        yield address
        (simulator,) = children(process)
        process.send_signal(stop_signal)
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.wait()
    with pytest.raises(ProcessLookupError):
        os.kill(simulator, 0)
    assert not is_listening(urlsplit(address).port)
    assert list(scratch.iterdir()) == []
    assert len(output.read_text().splitlines()) == 4, output.read_text()


@pytest.mark.parametrize(
    "event", ["Node powered on", pytest.param("Charger disconnected", marks=pytest.mark.slow)]
)
def test_a_newcomer_watches_the_node_cope_and_ctrl_c_ends_it(tmp_path, event):
    def press(name):
        page.get_by_role("button", name=name).click()

    def readings_between(start_s, end_s):
        chart = fetch(address, "history", node="solar", start_s=start_s, end_s=end_s)
        pairs = zip(chart["time_s"], chart["soc_pct"], strict=True)
        return [soc_pct for time_s, soc_pct in pairs if soc_pct and start_s < time_s < end_s]

    with (
        demo(tmp_path, signal.SIGINT) as address,
        chromium() as browser,
        watched_page(browser) as page,
    ):
        page.goto(address)
        lit, status = page.locator(".screen path"), page.locator(".title .status")
        expect(lit).to_have_attribute("d", re.compile("M"))
        expect(lit).not_to_have_attribute("d", lit.get_attribute("d"))
        expect(page.locator(".trace.soc_pct")).to_have_attribute("d", re.compile("L"))
        expect(page.locator(".events")).to_contain_text(event, timeout=240_000)

        with page.expect_popup() as opened:
            page.get_by_role("link", name="The node's own page").click()
        own_page, password = opened.value, page.locator(".own-page code").inner_text()
        expect(own_page.locator(".chart .soc_pct .trace")).to_have_attribute("d", re.compile("L"))
        own_page.get_by_role("link", name="Settings").click()
        own_page.get_by_label("Load off at").fill("25")
        own_page.keyboard.press("Enter")
        agree(own_page, "Save", password)
        wait_until(lambda: node_state(address)["load_off_pct"] == 25)
        own_page.close()

        press("Lost broker")
        expect(status).to_have_text("Silent")
        lost_s = fetch(address, "demo")["time_s"]
        wait_until(lambda: fetch(address, "demo")["time_s"] > lost_s + 1200)
        assert not readings_between(lost_s, lost_s + 1200)
        press("Lost broker")
        expect(status).not_to_have_text("Silent")
        wait_until(lambda: readings_between(lost_s, lost_s + 1200))

        press("Power cut")
        expect(lit).to_have_count(0)
        expect(status).to_have_text("Silent")
        press("Power cut")
        wait_until(lambda: node_state(address)["boot"] == 2)

        press("Heavy load")
        wait_until(lambda: node_state(address).get("load_a", 0) > 10)


def test_a_command_reaches_the_firmware_and_sigterm_ends_it(tmp_path):
    with demo(tmp_path, signal.SIGTERM) as address:
        wait_until(lambda: node_state(address))
        thresholds = {"command": "set_thresholds", "load_off_pct": 30}
        assert fetch(address, "command", thresholds, node="solar") == {"ok": True}
        wait_until(lambda: node_state(address)["load_off_pct"] == 30)


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ([], 1, "is in use"),
        (["--scenario", "moon"], 2, "choose from solar"),
        (["--speed", "0"], 2, "--speed must be"),
    ],
)
def test_a_busy_port_or_a_bad_flag_is_named(capsys, flags, status, cause):
    with claim_port(HOST, 0) as taken, pytest.raises(SystemExit) as ending:
        cli.main(["demo", "--no-browser", "--port", str(taken.getsockname()[1]), *flags])
    assert ending.value.code == status
    assert cause in capsys.readouterr().err


def test_the_screens_memory_becomes_rows_of_pixels():
    memory = bytearray(1024)
    memory[2], memory[1023] = 0b10, 0b1000_0000
    rows = pixel_rows(memory.hex())
    lit = [(x, y) for y, row in enumerate(rows) for x, pixel in enumerate(row) if pixel == "#"]
    assert lit == [(2, 1), (127, 63)]
