"""The page in Chromium, showing the firmware itself through Mosquitto."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browsers import chromium, watched_page
from tests.firmware.link.support import QUIET, eventually, online
from tests.tools.dashboard.support import fetch
from tools.simulator.prepare import merged

EXAMPLES = Path(__file__).parents[3] / "examples"
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def on_page():
    """Runs a function on one page, in a thread: Playwright and the firmware each want a loop."""
    with ThreadPoolExecutor(1) as thread:
        stack = ExitStack()

        def open_page():
            browser = stack.enter_context(chromium())
            return stack.enter_context(watched_page(browser, viewport=PHONE))

        page = thread.submit(open_page).result()
        yield lambda function: thread.submit(function, page).result()
        thread.submit(stack.close).result()


@pytest.fixture
def site(make_rig, broker, start_dashboard):
    def make(example, changes, scenario="solar"):
        written = json.loads((EXAMPLES / f"{example}.json").read_text())
        config = merged(merged(written, QUIET | {"mqtt": {"commands": True}}), changes)
        rig = make_rig(config, scenario, broker=(broker.host, broker.port))
        return rig, start_dashboard(broker, commands=True)

    return make


def shed(address):
    nodes = fetch(address, "fleet")["nodes"]
    return nodes[0]["state"] if nodes else {}


def test_a_command_to_a_sleeping_node_runs_at_its_next_report(site, on_page):
    rig, address = site("frugal-12v", {"power": {"report_interval_s": 120}})
    rig.steady(soc_pct=70, load_a=0.3)

    @rig.play
    def script():
        yield from online(rig)
        rig.node.drain.awake_ms = 0
        yield from eventually(lambda: shed(address).get("sleeping") and not rig.network.radio_on)

        @on_page
        def send(page):
            page.goto(address)
            expect(page.locator(".title .status")).to_have_text("Asleep")
            expect(page.locator(".notices")).to_contain_text("The next report is due in 2 min")
            page.get_by_text("Set the state of charge").click()
            page.get_by_label("State of charge, %").fill("55.5")
            page.get_by_role("button", name="Set", exact=True).click()
            page.get_by_role("button", name="Set the charge").click()
            expect(page.locator(".held")).to_contain_text("Waits for the node's next report")

        assert rig.state["soc_pct"] > 60
        yield from rig.until(lambda: rig.state["soc_pct"] < 56, 140)
        yield from eventually(lambda: shed(address)["soc_pct"] < 56)

        @on_page
        def see_the_answer(page):
            expect(page.locator(".held")).to_have_text("Set the state of chargeDone.")
            expect(page.locator(".percent")).to_have_text("55%")


@pytest.mark.slow
def test_a_bank_with_no_relays_shows_its_midpoint_and_offers_no_switching(site, on_page):
    none = {"pin": None, "reset_pin": None}
    rig, address = site("bank-48v", {"charge_relay": none, "load_relay": none})
    rig.steady(soc_pct=70, load_a=10)

    @rig.play
    def script():
        rig.harness.halves.short_a_cell()
        yield from online(rig)
        yield from rig.until(lambda: (rig.state["midpoint_pct"] or 0) > 5, 90)
        yield 10
        yield from eventually(lambda: shed(address).get("midpoint_pct", 0) > 5)

        @on_page
        def look(page):
            page.goto(address)
            expect(page.locator(".cells")).to_contain_text("The upper part is")
            expect(page.locator(".relay strong")).to_have_text(
                ["No charger relay", "No load relay"]
            )
            expect(page.locator(".panel.midpoint .trace")).to_have_count(1)
            expect(page.locator(".wire svg, .lane")).to_have_count(0)
            offered = page.locator("summary:visible").all_inner_texts()
            assert "Zero the current" in offered
            assert not {"Switch the load or charger by hand", "Test the capacity"} & set(offered)
            page.get_by_text("Change the thresholds").click()
            assert " off" not in page.locator("main").inner_text()
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.slow
def test_an_open_bms_is_shown_as_that(site, on_page):
    rig, address = site("lifepo4-12v-100ah", {}, "lifepo4")
    rig.steady(soc_pct=60, supply_a=10, load_a=1)

    @rig.play
    def script():
        yield from online(rig)
        rig.plant.battery.bms.tripped = True
        yield from rig.until(lambda: "bms-open" in rig.alarms, 300)
        yield from eventually(lambda: "bms-open" in shed(address).get("alarms", ""))

        @on_page
        def look(page):
            page.goto(address)
            expect(page.locator(".title")).to_contain_text("100 Ah LiFePO4")
            expect(page.locator(".notices")).to_contain_text("(BMS) has disconnected it")
            expect(page.locator(".activity")).to_have_text(
                "Resting, cut off by its own protection (BMS)"
            )
            expect(page.locator(".terminals")).to_be_visible()
            expect(page.get_by_text("Equalise", exact=True)).to_be_hidden()
