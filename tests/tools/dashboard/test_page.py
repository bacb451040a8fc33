"""The page in a real Chromium, fed through a real Mosquitto."""

import re
from pathlib import Path

import pytest
from flask import Flask
from playwright.sync_api import expect

from tests.brokers import HOST, free_port, wait_until
from tests.browsers import chromium, watched_page
from tests.tools.dashboard.support import DAY_S, NOW_S, backlog, event, fetch, state
from tools.dashboard.alerts.targets import Target
from tools.dashboard.server import claim_port, page_address, serving

MARKUP = "<img src=x onerror=alert(1)> & ?=%"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with watched_page(browser) as page:
        yield page


def test_the_fleet_fills_by_itself_and_keeps_names_as_text(page, broker, node, start_dashboard):
    page.goto(start_dashboard(broker) + "#fleet")
    expect(page.get_by_text("No node has reported yet")).to_be_visible()
    for number in range(60):
        node.publish(f"leadline/{number}/state", state())
    node.publish(f"leadline/{MARKUP}/state", state(load_connected=0, load_reason=MARKUP))
    node.publish(f"leadline/{MARKUP}/event", event(kind="alarm", reason=MARKUP))
    expect(page.locator("h1")).to_have_text("61 nodes")
    expect(page.locator(".node-card h2").first).to_have_text(MARKUP)
    page.get_by_role("button", name="Show more (13 left)").click()
    expect(page.locator(".node-card")).to_have_count(61)
    page.get_by_label("Find a node").fill("IMG")
    expect(page.locator(".node-card")).to_have_count(1)
    page.locator(".node-card").click()
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".relay.tripped")).to_contain_text(MARKUP)
    expect(page.locator(".events li")).to_contain_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_old_figures_look_old(page, broker, node, start_dashboard):
    address = start_dashboard(broker)
    node.publish("leadline/shed/state", state(time_to_empty_s=13_000, health_pct=91.2))
    page.goto(address)
    figures = page.locator(".card.charge .figures")
    expect(figures).to_have_text("75%likely 71 to 79 %")
    expect(figures).to_have_css("opacity", "1")
    expect(page.locator(".activity")).to_have_text("Discharging, empty in about 3 h 40 min")
    expect(page.locator(".station.battery")).to_contain_text("−50 W")
    expect(page.locator(".health")).to_contain_text("Health91 %")
    expect(page.locator(".commands")).to_be_hidden()
    node.publish("leadline/shed/status", "offline")
    expect(page.locator(".notices")).to_contain_text("Offline")
    expect(figures).not_to_have_css("opacity", "1")
    start_dashboard.stop()
    expect(page.locator("#banners")).to_contain_text("This page has lost the dashboard")


def test_history_zooms_from_a_year_and_downloads(page, broker, node, start_dashboard):
    address = start_dashboard(broker)
    node.publish("leadline/shed/backlog", backlog(range(NOW_S - 300 * DAY_S, NOW_S, DAY_S // 4)))
    node.publish("leadline/shed/state", state())
    page.goto(address)
    page.get_by_role("button", name="Year").click()
    expect(page.locator(".trace.soc_pct")).to_have_attribute("d", re.compile(r"(L[\d.,]+){290}"))
    box = page.locator(".plot").bounding_box()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 80)
    expect(page.locator(".reading.soc_pct")).to_have_text("50.0 %")
    with page.expect_response(re.compile("history")):
        page.mouse.down()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 80)
        page.mouse.up()
    expect(page.locator(".tools")).not_to_contain_text("to now")
    with page.expect_download() as download:
        page.get_by_role("link", name="this period").click()
    days = len(Path(download.value.path()).read_text().splitlines()) / 4
    assert 35 < days < 43
    page.get_by_role("button", name="Hour").click()
    expect(page.locator(".tools")).to_contain_text("to now")


def test_a_pack_fits_a_phone_in_the_dark_behind_a_password(browser, broker, node, start_dashboard):
    address = start_dashboard(broker, password="secret", commands=True)
    cells = {"cell1_v": 3.93, "cell2_v": 3.97, "cell3_v": 4.01, "cell3_soc_pct": 85}
    node.publish(f"leadline/{'x' * 64}/state", state(**cells, balancing="3>2"))
    phone = {"viewport": {"width": 340, "height": 700}, "color_scheme": "dark"}
    login = {"username": "", "password": "secret"}
    with watched_page(browser, http_credentials=login, **phone) as page:
        page.goto(address)
        expect(page.locator(".cells .cell").last).to_have_text("Cell 3giving4.010 V85 %")
        expect(page.locator(".cells")).to_contain_text("80 mV from highest to lowest")
        expect(page.locator(".panel.cell .trace")).to_have_count(3)
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
        expect(page.locator("html")).to_have_css("background-color", "rgb(14, 20, 24)")
        page.get_by_label("Switch between light and dark").click()
        expect(page.locator("html")).to_have_css("background-color", "rgb(243, 245, 246)")


def test_the_page_commands_a_node_and_another_site_cannot(page, broker, node, start_dashboard):
    address = start_dashboard(broker, commands=True)
    node.publish("leadline/shed/state", state())
    wait_until(lambda: fetch(address, "fleet")["total"])
    other_site = Flask("other")
    other_site.get("/")(lambda: "<p>Another site")
    with claim_port(HOST, 0) as listener, serving(other_site, listener):
        page.goto(page_address(listener))
        page.evaluate(
            """url => Promise.allSettled(["cors", "no-cors"].map(mode => fetch(url, {
                method: "POST", mode, body: '{"command": "zero_current"}',
                headers: {"Content-Type": "application/json"}})))""",
            f"{address}api/v1/command?node=shed",
        )
    page.goto(address)
    page.get_by_text("Change the thresholds").click()
    answers = ((80, {"ok": False, "error": MARKUP}, MARKUP), (30, {"ok": True}, "Done."))
    for number, (load_off_pct, reply, shown) in enumerate(answers):
        page.get_by_label("Load off at %").fill(str(load_off_pct))
        page.get_by_role("button", name="Save thresholds").click()
        page.get_by_role("button", name="Change them").click()
        sent = wait_until(lambda: node.messages[number:])[0].json  # noqa: B023
        assert sent["command"] == "set_thresholds" and "warn_margin_pct" not in sent
        assert (sent["load_off_pct"], sent["charge_on_pct"]) == (load_off_pct, 70)
        node.publish("leadline/shed/reply", {"id": "someone else's", "ok": not reply["ok"]})
        node.publish("leadline/shed/reply", reply | {"id": sent["id"]})
        expect(page.locator("details[open] output")).to_contain_text(shown)
    node.publish("leadline/shed/state", state(commands=0))
    expect(page.get_by_text("This node takes no commands")).to_be_visible()


def test_a_newer_node_shows_its_signal_and_takes_its_commands(page, broker, node, start_dashboard):
    address = start_dashboard(broker, commands=True)
    newer = state(warn_margin_pct=10, load_cut_pct=46, rssi_dbm=-83, idf_free_bytes=41_000)
    node.publish("leadline/shed/state", newer)
    page.goto(address)
    expect(page.locator(".health")).to_contain_text("Weak, −83 dBmNode's free memory40 KB")
    expect(page.locator(".card.charge")).to_contain_text("In this frost, load off at 46 %")
    for number, (title, button, expected) in enumerate(
        [
            ("Fit a new battery", "A new battery is fitted", {"command": "new_battery"}),
            ("Equalise", "Start equalising", {"command": "equalise"}),
            ("Change the thresholds", "Save thresholds", {"warn_margin_pct": 10}),
        ]
    ):
        page.get_by_text(title, exact=True).click()
        page.get_by_role("button", name=button).click()
        if "command" in expected:
            page.locator("dialog .risky").click()
        sent = wait_until(lambda: node.messages[number:])[0].json  # noqa: B023
        assert expected.items() <= sent.items() and "hours" not in sent
        node.publish("leadline/shed/reply", {"id": sent["id"], "ok": True})
    node.publish("leadline/shed/state", newer | {"battery": "lipo"})
    expect(page.get_by_text("Equalise", exact=True)).to_be_hidden()


def test_it_asks_before_it_cuts_the_load_and_then_counts_down(page, broker, node, start_dashboard):
    address = start_dashboard(broker, commands=True)
    node.publish("leadline/shed/state", state())
    page.goto(address)
    page.get_by_text("Switch the load or charger by hand").click()
    page.get_by_label("Hold it").select_option("off")
    dialog, override = page.get_by_role("dialog"), page.get_by_role("button", name="Override").first
    # Enter means no, as Escape does: Cancel has the focus.
    for key in ("Escape", "Enter"):
        override.click()
        expect(dialog).to_contain_text("Cut the load for 30 min?")
        page.keyboard.press(key)
        expect(dialog).to_have_count(0)
    page.get_by_label("For minutes").fill("45")
    override.click()
    dialog.get_by_role("button", name="Cut the load").click()
    sent = node.wait_for("leadline/shed/command").json
    assert (sent["connected"], sent["duration_s"]) == (False, 2700)
    held = {"load_connected": 0, "load_reason": "override", "load_override_s": 2700}
    node.publish("leadline/shed/state", state(**held, current_estimated=1))
    node.publish("leadline/shed/reply", {"id": sent["id"], "ok": True})
    expect(page.locator(".relay .override")).to_have_text(re.compile("Override ends in 4[45] min"))
    expect(page.locator(".card.flow")).to_contain_text("Estimated, not measured")
    expect(page.locator(".station.battery")).to_contain_text("≈ −4.00 A")

    def asks(command, soc_pct=75, **values):
        return page.evaluate(
            "async args => (await import('./static/js/warnings.js')).warningFor(...args)?.risk",
            [{"command": command, **values}, state(soc_pct=soc_pct)],
        )

    hold = {"duration_s": 60, "connected": True}
    assert asks("override", relay="load", **hold) and not asks("override", relay="charge", **hold)
    assert asks("override", relay="charge", **hold | {"connected": False})
    assert asks("override", 15, relay="load", duration_s=0)
    assert not asks("override", relay="load", duration_s=0)
    assert "cut now" in asks("set_thresholds", 25, load_off_pct=30)
    assert "run down" in asks("set_thresholds", load_off_pct=5)
    assert not asks("set_thresholds", warn_margin_pct=20) and not asks("stop_equalising")
    assert all(map(asks, ("start_test", "zero_current", "new_battery", "equalise", "set_soc")))


def test_energy_is_shown_by_the_phone_s_own_day(browser, broker, node, start_dashboard):
    address = start_dashboard(broker)
    for hours in range(-24 * 16, 1, 2):
        totals = {"charged_wh": 90_000 + 100 * hours, "discharged_wh": 9000 + 10 * hours}
        node.publish("leadline/shed/state", state(time_s=NOW_S + 3600 * hours, **totals))
    wait_until(lambda: fetch(address, "node", node="shed")["time_s"] == NOW_S)
    phone = {"viewport": {"width": 360, "height": 700}, "timezone_id": "Pacific/Auckland"}
    with watched_page(browser, **phone) as page:
        with page.expect_request(re.compile("energy.*zone=Pacific%2FAuckland")):
            page.goto(address)
        card = page.locator(".energy")
        expect(card.locator("rect.in")).to_have_count(14)
        expect(card).to_contain_text("Today so far")
        card.locator(".bars").press("ArrowLeft")
        # A day on which the clocks change has an hour more or less.
        expect(card.locator(".values")).to_have_text(re.compile(r"In 2.[345]0.kWhOut 2[345]0.Wh"))
        card.get_by_label("Earlier days").click()
        expect(card.locator("rect.in")).not_to_have_count(14)
        card.get_by_role("button", name="Months").click()
        expect(card).to_contain_text("This month so far")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_test_button_shows_each_result(page, broker, node, receiver, start_dashboard):
    urls = [f"json://{receiver.address}/s3cret", f"json://{HOST}:{free_port()}/s3cret"]
    address = start_dashboard(broker, targets=[Target(u, n, "") for n, u in enumerate(urls, 1)])
    page.goto(address)
    page.get_by_role("link", name="Alerts").click()
    page.get_by_role("button", name="Send a test").click()
    node.publish(f"leadline/{MARKUP}/state", state(load_connected=0, load_reason="soc-low"))
    expect(page.locator(".targets li").first).to_contain_text("Did it arrive?")
    expect(page.locator(".targets li").last).to_contain_text("Not sent. The service could not be")
    expect(page.locator(".events li strong")).to_have_text(f"{MARKUP}: The load is cut off")
    expect(page.locator("#banners")).to_contain_text("Alerts are not getting through")
    wait_until(lambda: len(receiver.taken) == 2)
    assert "A test from Leadline" in receiver.titles()
    assert "s3cret" not in page.content()
