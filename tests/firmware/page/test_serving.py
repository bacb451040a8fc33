"""The page's server: what it shows, to whom, and how it bears bad company."""

import json

import pytest

from tests.brokers import Mosquitto
from tests.firmware.link.support import STATE, eventually, heard
from tests.firmware.page.support import arrive, is_closed
from tools.build.page import page_files
from tools.simulator.phone import Answer

STATE_REQUEST = b"GET /state HTTP/1.1\r\nHost: shed.local\r\n"


def test_it_serves_the_page_the_state_and_the_events(make_node):
    rig = make_node({"protection": {"dwell_s": 5}})

    @rig.play
    def script():
        phone = yield from arrive(rig)
        page = yield from phone.get("/?from=bookmark")
        assert (page.status, page.headers["content-encoding"]) == (200, "gzip")
        assert page.body == page_files()["page.html.gz"]
        assert int(page.headers["content-length"]) == len(page.body)
        assert page.headers["x-frame-options"] == "DENY"
        rig.command("override", relay="load", connected=False, duration_s=600)
        yield 6
        state = (yield from phone.get("/state")).json()
        assert (state["name"], state["portal"]) == ("shed", "")
        assert (state["load_connected"], state["load_reason"]) == (0, "override")
        assert state["voltage_v"] == pytest.approx(rig.plant.battery.voltage_v, abs=0.2)
        lines = (yield from phone.get("/events")).body.splitlines()
        assert [json.loads(line) for line in lines] == rig.events()
        for path in ("/config.json", "/password.txt", "/../config.json", "/networks"):
            assert (yield from phone.get(path)).status == 404


def test_another_sites_name_gets_nothing(make_node):
    rig = make_node()
    ours = ("SHED.local:80", "shed", "shed.lan", "192.168.1.20", "localhost:8080")
    foreign = ("evil.test", "shed.evil.test", "shed.local.evil.test", "", 200 * "1" + ".evil.test")

    @rig.play
    def script():
        phone = yield from arrive(rig)
        for host in ours + foreign:
            answer = yield from phone.request("/state", host=host)
            assert answer.status == (200 if host in ours else 421), host
            assert not any(name.startswith("access-control") for name in answer.headers)
        preflight = yield from phone.exchange(b"OPTIONS /command HTTP/1.1\r\nHost: shed\r\n\r\n")
        assert Answer(preflight).status == 404


def test_with_no_network_its_access_point_leads_every_name_to_the_page(make_node):
    rig = make_node({"wifi": {"ssid": None}})

    @rig.play
    def script():
        phone = yield from arrive(rig)
        # On the chip, the phone and the connections that have lately closed take this much more.
        rig.memory.free_bytes -= 4000
        probe = yield from phone.request("/generate_204", host="probe.test")
        assert (probe.status, probe.headers["location"]) == (302, "http://192.168.4.1/")
        assert (yield from phone.request("/state")).json()["portal"] == "fallback"
        assert "networks" in (yield from phone.request("/networks")).json()
        assert (yield from phone.post("/join", {"ssid": "home"}, "wrong")).status == 403
        assert (yield from phone.post("/join", {"ssid": "home"})).status == 200


def test_odd_requests_get_a_refusal_or_nothing(make_node):
    rig = make_node()
    post = b"POST /command HTTP/1.1\r\nHost: shed\r\nX-Password: "
    cases = {
        STATE_REQUEST + b"Cookie: " + 2000 * b"c" + b"\r\n\r\n": {200},
        STATE_REQUEST + 600 * b"A: 12345\r\n" + b"\r\n": {0},
        100_000 * b"x": {0},
        b"\x16\x03\x01\xff\xfe\r\n\r\n": {421},
        post + b"a\r\nContent-Length: 1025\r\n\r\n": {413},
        post + b"a\r\nContent-Length: -1\r\n\r\n": {413},
        post + b"\xff\xfe\r\n\r\n": {403},
        post + b"abcdefhjkmnp\r\nContent-Length: 3\r\n\r\n\xff{[": {400},
        post + b"abcdefhjkmnp\r\nContent-Length: 9\r\n\r\n{": {0},
    }

    @rig.play
    def script():
        phone = yield from arrive(rig)
        for request, statuses in cases.items():
            assert Answer((yield from phone.exchange(request, 7))).status in statuses, request[:80]
        assert (yield from phone.get("/state")).json()["alarms"] == ""


def test_slow_clients_neither_lock_out_the_owner_nor_hold_up_the_protection(make_node):
    rig = make_node()
    server = rig.network.server

    @rig.play
    def script():
        phone = yield from arrive(rig)
        server.caller, owner = "192.168.1.30", phone.connect()
        yield 0.3
        server.caller, crowd = "192.168.1.66", []
        rig.plant.battery.rest(3)
        for _ in range(20):
            crowd.append(phone.connect())
            crowd[-1].send(b"GET /sta")
            yield 0.1
            assert len(server.clients) <= 3
        owner.send(STATE_REQUEST + b"\r\n")
        # It may have to let a step go first.
        yield 0.8
        assert Answer(owner.recv(4096)).status == 200
        while rig.state["load_connected"]:
            assert rig.state["uptime_s"] < 150
            crowd.append(phone.connect())
            yield 2
        yield 7
        assert all(map(is_closed, crowd))
        assert not server.clients
        for sock in (owner, *crowd):
            sock.close()


def test_it_gives_way_when_either_heap_is_short(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        for name, short_by_bytes in (("python_free_bytes", 25_000), ("free_bytes", 15_000)):
            setattr(rig.memory, name, getattr(rig.memory, name) - short_by_bytes)
            with phone.connect() as sock:
                sock.send(STATE_REQUEST + b"\r\n")
                yield 4
                with pytest.raises(BlockingIOError):
                    sock.recv(1)
                setattr(rig.memory, name, getattr(rig.memory, name) + short_by_bytes)
                yield 1
                assert Answer(sock.recv(4096)).status == 200


def test_no_request_is_read_just_before_a_step(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        uptime_s = rig.state["uptime_s"]
        yield from rig.until(lambda: rig.state["uptime_s"] > uptime_s, 2, 0.01)
        yield 0.74
        with phone.connect() as sock:
            sock.send(STATE_REQUEST + b"\r\n")
            yield 0.24
            with pytest.raises(BlockingIOError):
                sock.recv(1)
            yield 0.6
            assert Answer(sock.recv(4096)).status == 200


def test_callers_are_dropped_when_the_radio_runs_short(make_node):
    rig = make_node()

    @rig.play
    def script():
        phone = yield from arrive(rig)
        with phone.connect() as sock:
            yield 1
            rig.memory.free_bytes -= 20_000
            yield 0.5
            assert is_closed(sock)
        rig.memory.free_bytes += 20_000
        yield 1
        assert (yield from phone.get("/state")).status == 200


def test_mqtt_goes_on_beside_a_tab_that_is_left_open(make_node, tmp_path):
    with Mosquitto(tmp_path) as broker, broker.client("#") as client:
        rig = make_node(broker=(broker.host, broker.port))

        @rig.play
        def script():
            phone = yield from arrive(rig)
            while (yield from phone.get("/state")).json()["uptime_s"] < 45:
                yield 1
            yield from eventually(lambda: len(heard(client, STATE)) >= 5)
            assert rig.network.attempts == 1


def test_asleep_the_page_is_shut_and_it_opens_again_on_waking(make_node):
    rig = make_node({"power": {"sleep": "always"}})

    @rig.play
    def script():
        phone = yield from arrive(rig)
        with phone.connect() as idle:
            yield from rig.until(lambda: rig.state["sleeping"], 600, 5)
            yield 30
            assert is_closed(idle)
        assert not (rig.network.server.listening or rig.network.radio_on)
        rig.node.hub.wanted_awake = True
        phone = yield from arrive(rig)
        assert (yield from phone.get("/state")).json()["sleeping"] == 0


def test_a_request_may_come_in_pieces_cut_anywhere(make_node):
    rig = make_node()
    request = (
        b"POST /settings HTTP/1.1\r\nCookie: " + 300 * b"c" + b"\r\nhOST: shed\r\n"
        b"X-Password: abcdefhjkmnp\r\nContent-Length: 2\r\n\r\n{}"
    )

    @rig.play
    def script():
        phone = yield from arrive(rig)
        for cut in (3, 24, 200, *range(332, 340), *range(len(request) - 8, len(request))):
            with phone.connect() as sock:
                for piece in (request[:cut], request[cut:]):
                    sock.send(piece)
                    yield 0.6
                assert Answer(sock.recv(4096)).json() == {"restart": False}, cut
