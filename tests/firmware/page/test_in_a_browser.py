"""The node's page as its owner meets it: a phone's browser, and the firmware on its board."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from leadline.catalogue.index import ALARMS
from leadline.config import declared, resolve
from tests.browsers import agree, chromium, press
from tests.firmware.page.phone_browser import FILES, ON_WIFI, PASSWORD, visiting
from tools.simulator.prepare import merged

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, make_rig):
    """Starts a node on its owner's Wi-Fi, at 60 % and with 5 A going out."""
    with ExitStack() as stack:

        def start(changes=None, config=ON_WIFI, **options):
            rig = make_rig(merged(config, changes or {}), files=FILES, **options)
            if "scenario" not in options:
                rig.steady(60, load_a=5)
            return stack.enter_context(visiting(browser, rig))

        yield start


def go_to(page, tab):
    page.get_by_role("link", name=tab).click()


def unfold(page, title):
    page.locator("summary").get_by_text(title, exact=True).click()
    return page.locator("details", has=page.locator("summary").get_by_text(title, exact=True))


def set_soc(node, soc_pct, then_s=2):
    node.pass_time(3)
    assert node.on_board(lambda rig: rig.command("set_soc", soc_pct=soc_pct), then_s) == ""


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_an_owner_reads_the_battery_changes_a_threshold_and_sees_the_load_cut(visit):
    node = visit({"power": {"sleep": "never"}})
    page, card = node.page, node.page.locator(".thresholds")
    set_soc(node, 61, then_s=320)
    node.open()
    expect(page.locator("header")).to_have_text(re.compile("shed.*100 Ah AGM.*Fine"))
    expect(page.locator(".percent")).to_have_text(re.compile("^(59|60)%$"))
    expect(page.locator("main")).to_contain_text(re.compile(r"likely 5\d to 6\d"))
    expect(page.locator("main")).to_contain_text("Discharging, load off in about")
    expect(page.locator(".figures")).to_contain_text(re.compile(r"12\.\d\d\sV.*−[45]\.\d\d\sA"))
    expect(page.locator(".figures")).not_to_contain_text("estimated")
    expect(page.locator(".chart .soc_pct .trace")).to_have_attribute("d", re.compile("L"))
    assert fits_the_screen(page)

    go_to(page, "Settings")
    card.get_by_label("Load off at").fill("65")
    press(card, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("The load will be cut now")
    agree(page, "Save", "pässwörd€")
    expect(page.get_by_role("dialog")).to_contain_text("not the node's password")
    agree(page, "Save", PASSWORD)
    expect(card.locator("output")).to_contain_text(re.compile("Not saved.*must be below “Load on"))
    assert node.state()["load_off_pct"] == 20 and "protection" not in node.config()

    card.get_by_label("Load on at").fill("68")
    press(card, "Save")
    agree(page, "Save")
    expect(card.locator("output")).to_have_text("Saved, and in force.")
    assert node.config()["protection"]["load_off_pct"] == 65
    go_to(page, "Battery")
    node.pass_time(70)
    assert not node.rig.plant.load_connected
    expect(page.locator("#status")).to_have_text("In trouble")
    expect(page.locator(".notice").first).to_contain_text("The load reconnects at 68 %")
    expect(page.locator("main")).to_contain_text(ALARMS["low-battery"].headline)
    expect(unfold(page, "What has happened")).to_contain_text("Load disconnected")


def test_a_cut_is_asked_about_first_and_counts_down_and_old_figures_look_old(visit):
    node = visit({"current": {"sensor": "none"}, "estimator": {"method": "sensorless"}})
    page = node.page
    node.open("#commands")
    form = unfold(page, "Switch the load by hand")
    press(form, "Hold off")
    expect(page.get_by_role("dialog")).to_contain_text("Cut the load for 30 min?")
    agree(page, "Cancel")
    expect(form.locator("output")).to_be_empty()
    assert node.posts == []
    press(form, "Hold off")
    agree(page, "Cut the load", PASSWORD)
    expect(form.locator("output")).to_have_text("Done.")
    node.pass_time(120)
    assert not node.rig.plant.load_connected
    expect(form).to_contain_text(re.compile(r"disconnected\. The override has 2\d\smin left"))

    go_to(page, "Battery")
    expect(page.locator(".figures").get_by_text("estimated")).to_have_count(2)
    node.on_board(lambda rig: setattr(rig.network, "wifi_up", False))
    node.glance()
    expect(page.locator(".banner")).to_contain_text(re.compile(r"No answer.*\d\ss old"))
    expect(page.locator(".card.live").first).to_have_css("filter", "grayscale(1)")
    node.on_board(lambda rig: setattr(rig.network, "wifi_up", True), 30)
    node.glance()
    expect(page.locator(".banner")).to_be_empty()


@pytest.mark.slow
def test_the_portal_finds_a_wrong_key_and_then_puts_the_node_on_the_network(visit):
    node = visit(config={"node": {"name": "shed"}, "page": {"setup_button": True}})
    page = node.page
    node.rig.network.nearby = {"barn": ("hay and oats", -55), MARKUP: ("", -85)}
    node.pass_time(3)
    node.on_board(lambda rig: rig.press_boot(True), 4)
    node.on_board(lambda rig: rig.press_boot(False), 5)
    node.open()
    expect(page.locator(".networks button")).to_have_text(["barnGood", MARKUP + "Weak, open"])
    assert fits_the_screen(page)
    page.get_by_role("button", name="barn").click()
    page.keyboard.type("hay and oat")
    press(page, "Save")
    agree(page, "Try it and save", PASSWORD)
    expect(page.get_by_role("dialog")).to_contain_text("refused that password")
    agree(page, "Cancel")
    assert "wifi" not in node.config()

    page.locator("[name='wifi.password']").fill("hay and oats")
    press(page, "Save")
    agree(page, "Try it and save")
    expect(page.locator("main output")).to_contain_text("open shed.local or 192.168.1.20")
    node.pass_time(60)
    assert node.config()["wifi"] == {"ssid": "barn", "password": "hay and oats"}
    assert node.on_board(lambda rig: rig.network.station.local_name()) == "shed.local"
    expect(page.locator("main")).to_contain_text("The node is on “barn”")
    assert "oats" not in page.locator("[name='wifi.password']").input_value()


@pytest.mark.slow
def test_a_setting_is_kept_or_undone_and_the_owner_is_told_which(visit):
    node = visit()
    page, banner = node.page, node.page.locator(".banner")
    node.open("#settings")
    battery = unfold(page, "Battery")
    battery.get_by_label("Capacity").fill("9000")
    press(battery, "Save")
    assert battery.locator(":invalid").count() and node.posts == []
    battery.get_by_label("Capacity").fill("55")
    battery.get_by_label("Type").select_option("gel")
    press(battery, "Save")
    expect(page.get_by_role("listitem")).to_have_text(
        ["Type: agm → gel", "Capacity: empty → 55 Ah"]
    )
    agree(page, "Save", PASSWORD)
    expect(banner).to_contain_text("are kept")
    expect(page.locator("#about")).to_have_text("55 Ah gel")

    relay = unfold(page, "Load relay")
    pin = relay.get_by_label("Pin", exact=True)
    pin.fill("26")
    press(relay, "Save")
    agree(page, "Save")
    expect(banner).to_contain_text(re.compile("was undone.*check refused it.*26"))
    expect(pin).to_have_value("27")
    assert "load_relay" not in node.config()


@pytest.mark.slow
def test_a_kept_password_stays_with_its_own_network(visit):
    node = visit({"wifi": {"password": "hay and oats"}})
    page = node.page
    node.open("#network")
    name, key = page.locator("[name='wifi.ssid']"), page.locator("[name='wifi.password']")
    expect(key).to_have_value("•" * 8)
    name.fill("house")
    expect(key).to_have_value("")
    name.fill("barn")
    expect(key).to_have_value("•" * 8)
    press(page, "Save")
    expect(page.locator("main output")).to_have_text("Nothing has been changed.")

    page.get_by_label("Broker's address").fill("mqtt://" + MARKUP)
    press(page, "Save")
    agree(page, "Save", PASSWORD)
    expect(page.locator("main output")).to_contain_text("“Broker's address”: must be a bare name")
    assert node.posts[0].post_data_json == {"mqtt": {"host": "mqtt://" + MARKUP}}


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["solar", "lipo-3s", "lifepo4-pack"])
def test_every_setting_has_a_field_that_shows_what_the_node_runs_on(visit, scenario):
    node = visit(scenario=scenario)
    page = node.page
    node.open("#network")
    go_to(page, "Settings")
    expect(page.get_by_label("Load off at")).not_to_have_value("")
    go_to(page, "Network")
    expect(page.locator("[name='wifi.ssid']")).to_have_value("barn")
    shown = page.evaluate(
        "Object.fromEntries([...document.querySelectorAll('main [name]')].map((field) => "
        "[field.name, field.checkValidity() && field.value]))"
    )
    config = resolve(node.config())
    # The node settles this one, and its field says how.
    config["battery"]["bms"] = node.config().get("battery", {}).get("bms")
    for section, settings in declared().items():
        for setting in settings:
            text, value = shown.pop(f"{section}.{setting.key}"), config[section][setting.key]
            items = value if isinstance(value, list) else [] if value is None else [value]
            words = [f"{item:.10g}" if type(item) is float else str(item) for item in items]
            assert text.lower() == ", ".join(words).lower(), setting.key
    assert shown == {}
    page.get_by_label("Network's name").fill("house")
    press(page, "Save")
    warning = page.get_by_role("dialog").inner_text()
    assert ("disconnects the load" in warning) == (scenario != "solar")


@pytest.mark.slow
def test_the_chart_leaves_a_gap_where_the_power_was_off(visit):
    node = visit(scenario="solar")
    page = node.page
    node.on_board(lambda rig: rig.soon(lambda: rig.cut_power(3 * 3600), 3610), 4.5 * 3600)
    node.open()
    trace = page.locator(".chart .soc_pct .trace")
    expect(trace).to_have_attribute("d", re.compile("^M[^M]+M[^M]+$"))
    before, after = (
        re.findall(r"([\d.]+) ", run) for run in trace.get_attribute("d").split("M")[1:]
    )
    left, right = float(before[0]), float(after[-1])
    shares = [(float(x) - left) / (right - left) for x in (before[-1], after[0])]
    # The first record of each run comes five minutes after its start.
    assert shares == pytest.approx([55 / 265, 240 / 265], abs=0.02)
    press(page, "6 h")
    page.locator(".chart svg").tap(position={"x": 295, "y": 60})
    expect(page.locator(".reading")).to_have_text(
        re.compile(r"\d\d:\d\d: \d+ %, .*W, 1\d\.\d\d\sV")
    )


@pytest.mark.slow
def test_a_run_that_never_knew_the_date_is_charted_as_a_guess(visit):
    node = visit({"wifi": {"time_server": None}})
    node.on_board(lambda rig: rig.soon(lambda: rig.cut_power(600), 1900), 3200)
    node.open()
    expect(node.page.locator(".reading")).to_contain_text("the earlier times are guesses")
    trace = node.page.locator(".chart .soc_pct .trace").get_attribute("d")
    places = [float(x) for x in re.findall(r"([\d.]+) ", trace)]
    assert len(places) == 6 + 2 + 1 and places == sorted(places)


@pytest.mark.slow
def test_a_node_with_no_relays_claims_no_cut_and_offers_no_override(visit):
    node = visit({"charge_relay": {"pin": None}, "load_relay": {"pin": None}})
    page = node.page
    node.on_board(lambda rig: rig.steady(0, load_a=5), 400)
    node.open()
    alarm = page.locator(".notice", has_text=ALARMS["under-voltage"].headline)
    expect(alarm).to_contain_text("No relay is fitted to disconnect the load.")
    expect(page.locator("main")).not_to_contain_text(re.compile("is cut off|[Ll]oad off (at|in) "))
    go_to(page, "Commands")
    expect(page.get_by_text("Set the state of charge")).to_be_visible()
    expect(page.get_by_text("Switch the load by hand")).to_be_hidden()
