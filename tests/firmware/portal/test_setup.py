"""Holding BOOT, on the simulated board, whose radio follows MicroPython's network_wlan.c."""

import pytest

from leadline.password import PASSWORD_FILE, password_in
from tests.firmware.displays.test_oled import text_at
from tests.firmware.portal.support import (
    ALLOWED,
    BUTTON,
    FLASHED,
    NEARBY,
    PASSWORD,
    hold_boot,
    open_setup,
    openings,
    try_network,
)
from tests.firmware.test_sleep import fall_asleep, mean_a
from tools.simulator.board.wifi import WPA2
from tools.simulator.phone import Phone

QUERY = b"\x12\x34\x01\x00\0\1\0\0\0\0\0\0\7captive\7example\0"
C3 = {"node": {"name": "shed", "board": "esp32-c3"}, "i2c": {"scl_pin": 2}}


@pytest.mark.parametrize("changes", [{}, C3], ids=["esp32", "c3"])
def test_a_hold_opens_a_locked_access_point_and_a_tap_does_not(make_rig, changes):
    rig = make_rig(BUTTON | changes, files=FLASHED).steady(70)

    @rig.play
    def script():
        yield 3
        yield from hold_boot(rig, 2)
        assert not rig.network.driver_started and not rig.network.server.listening
        yield from hold_boot(rig)
        assert not Phone(rig).join("shed", "a" * 12) and Phone(rig).join("shed", PASSWORD)
        assert rig.network.access_point.aired == [("shed", WPA2)]


def test_it_closes_after_ten_minutes_and_a_stuck_button_does_not_open_it_again(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)
    rig.press_boot(True)

    @rig.play
    def script():
        yield 10
        assert not rig.network.radio_on
        rig.press_boot(False)
        quiet_a = yield from mean_a(rig, 2)
        rig.press_boot(True)
        yield 10
        hosting_a = yield from mean_a(rig, 585)
        assert rig.state["own_a"] == pytest.approx(hosting_a, rel=0.08)
        assert rig.network.access_point.on and hosting_a > quiet_a + 0.02
        yield 25
        assert not rig.network.radio_on and not rig.network.server.listening
        assert rig.state["own_a"] == pytest.approx(quiet_a, rel=0.08)
        assert openings(rig) == ["setup", "closed"] and not rig.alarms
        assert text_at(rig, 6) == "LOAD ON"


def test_a_phone_is_led_to_the_page(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)

    @rig.play
    def script():
        phone = yield from open_setup(rig)
        reply = yield from phone.ask_name_server(QUERY + b"\0\1\0\1")
        assert reply[:8] == b"\x12\x34\x85\x80\0\1\0\1" and reply[-4:] == bytes([192, 168, 4, 1])
        no_ipv6 = yield from phone.ask_name_server(QUERY + b"\0\x1c\0\1")
        assert no_ipv6[6:8] == b"\0\0"
        assert (yield from phone.ask_name_server(QUERY + b"\0\1\0\1", "192.168.1.7")) is None
        for broken in (b"", QUERY, QUERY[:12] + b"\xc0\x0c\0\1\0\1", reply, b"\x3f" * 600):
            assert (yield from phone.ask_name_server(broken)) is None
        for path in ("/generate_204", "/hotspot-detect.html", "/connecttest.txt"):
            answer = yield from phone.request(path, host="captive.example")
            assert (answer.status, answer.headers["location"]) == (302, "http://192.168.4.1/")
        assert (yield from phone.request("/")).status == 200 and not rig.alarms


def test_networks_are_listed_with_no_step_missed(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)
    rig.network.nearby = NEARBY | {"": ("", -30), b"\xff": ("", -30)}
    gaps_s = []
    rig.clock.every(100, lambda: gaps_s.append((rig.clock.now_us - rig.chip.fed_us) / 1e6))

    @rig.play
    def script():
        phone = yield from open_setup(rig)
        survey = (yield from phone.request("/networks")).json()
        assert survey["networks"] == [["café", -50, 0], ["home", -70, 1]]
        rig.memory.free_bytes += 10_000
        rig.network.nearby = {f"flat {n}": ("password", -40 - n) for n in range(40)}
        yield 30
        yield from phone.request("/networks")
        yield 1
        networks = (yield from phone.request("/networks")).json()["networks"]
        assert [name for name, _, _ in networks] == [f"flat {n}" for n in range(12)]
        assert max(gaps_s[20:]) < 1.2


def test_a_mistaken_password_is_told_and_can_be_put_right(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)
    rig.network.nearby = NEARBY

    @rig.play
    def script():
        phone = yield from open_setup(rig)
        for rig.network.refusal in (15, 202):
            assert (yield from try_network(phone, "home", "wrong"))["result"] == "wrong-password"
        assert (yield from try_network(phone, "hone", "right horse"))["result"] == "not-found"
        trial = yield from try_network(phone, "home", "right horse")
        assert trial == {"ssid": "home", "result": "joined", "address": "192.168.1.20"}
        assert not rig.network.is_joined() and rig.network.access_point.has_phone
        for bad in ({}, {"ssid": 5}, {"ssid": "é" * 17}, {"ssid": "home", "password": 7}):
            answer = yield from phone.request("/join", bad, ALLOWED)
            assert answer.status == 400 and answer.json()["error"].startswith("wifi.")
        yield 6
        assert not [line for line in rig.printed if "horse" in line or PASSWORD in line]


@pytest.mark.parametrize("files", [{}, {PASSWORD_FILE: b"leadline-pass"}], ids=["none", "damaged"])
def test_a_node_with_no_password_makes_one_and_keeps_it(make_rig, files):
    rig = make_rig(BUTTON, files=files).steady(70)

    @rig.play
    def script():
        yield 3
        yield from hold_boot(rig)
        password = password_in(rig.files.read(PASSWORD_FILE))
        assert password not in (None, PASSWORD)
        yield from rig.power_cycle()
        assert not rig.network.radio_on
        yield from hold_boot(rig)
        assert Phone(rig).join("shed", password)


def test_it_wakes_a_sleeping_node_which_sleeps_again_afterwards(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(16, load_a=2)

    @rig.play
    def script():
        yield from fall_asleep(rig)
        yield from hold_boot(rig, 6)
        yield 8
        assert Phone(rig).join("shed", PASSWORD) and rig.display.is_lit()
        yield 300
        assert rig.network.access_point.on and not rig.state["sleeping"]
        yield 430
        assert rig.state["sleeping"] and not rig.network.radio_on
        assert not rig.plant.load_connected and rig.alarms == {"low-battery"}


def test_a_stop_closes_it_since_it_would_outlast_a_soft_reset(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)

    @rig.play
    def script():
        yield from open_setup(rig)
        rig.soon(rig.press_ctrl_c)
        yield 1
        assert not rig.network.radio_on


def test_with_no_memory_for_the_radio_it_says_so_and_protects(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)

    @rig.play
    def script():
        yield 3
        rig.memory.free_bytes = 30_000
        yield from hold_boot(rig)
        yield 2
        assert "low-memory" in rig.alarms and not rig.network.driver_started
        assert rig.state["boot"] == 1 and rig.plant.load_connected


@pytest.mark.parametrize("screen", ["lcd1602", "lcd2004"])
def test_an_lcd_shows_the_whole_name_the_password_and_the_address(make_rig, screen):
    name = "the-shed-behind-the-old-barn"
    changes = BUTTON | {"node": {"name": name}, "display": {"type": screen}}
    rig = make_rig(changes, files=FLASHED).steady(70)
    shown = []

    @rig.play
    def script():
        yield 3
        yield from hold_boot(rig)
        for _ in range(6):
            yield 2
            shown.extend(line.strip() for line in rig.display.screen()["lines"])

    width = 16 if screen == "lcd1602" else 20
    assert {name[:width], name[width:], "Open 192.168.4.1"} <= set(shown)
    assert shown.count("Pwd " + PASSWORD) == 6 and not rig.display.violations


def test_the_oled_shows_them_too(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)

    @rig.play
    def script():
        yield from open_setup(rig)
        yield 3
        drawing = rig.module("firmware.displays.oled_invitation")
        glyphs = {drawing._columns(c)[:5]: c for c in "abcdefghijklmnopqrstuvwxyzOWF -.12468 9"}
        memory = bytes.fromhex(rig.display.screen()["pixels"])
        rows = [memory[128 * row : 128 * row + 128] for row in range(8)]

        def small(row):
            return "".join(glyphs[rows[row][x : x + 5]] for x in range(0, 123, 6)).strip()

        def halved(x):
            return sum(((rows[3][x] | rows[4][x] << 8) >> 2 * y & 1) << y for y in range(8))

        large = [bytes(halved(x + n) for n in (0, 2, 3, 5, 6)) for x in range(0, 120, 10)]
        assert "".join(glyphs[columns] for columns in large) == PASSWORD
        assert (small(1), small(6)) == ("Wi-Fi shed", "Open 192.168.4.1")


def test_a_phone_alone_puts_it_on_a_network_even_after_saving_a_wrong_password(make_rig):
    rig = make_rig(BUTTON, files=FLASHED).steady(70)
    rig.network.nearby = NEARBY

    def save(phone, password):
        changes = {"wifi": {"ssid": "home", "password": password}, "page": {"enabled": True}}
        answer = yield from phone.request("/settings", changes, ALLOWED)
        assert answer.json() == {"restart": True}

    @rig.play
    def script():
        phone = yield from open_setup(rig)
        yield from save(phone, "wrong horse")
        yield 10
        assert not rig.network.access_point.on
        yield from rig.until(lambda: phone.join("shed", PASSWORD), 130)
        yield from save(phone, "right horse")
        yield 60
        assert rig.network.station.local_name() == "shed.local"
        state = (yield from phone.request("/state", host="shed.local")).json()
        assert (state["link"], state["alarms"], state["boot"]) == ("online", "", 3)
        assert not rig.network.access_point.on
