"""When an alert is written, on a clock that the test turns."""

import json

import pytest

from tests.tools.dashboard.support import NOW_S, event, state
from tools.dashboard.alerts.watch import Watch
from tools.dashboard.fleet import Delivery, Fleet

LOW = {"alarms": "low-battery", "warn_margin_pct": 10, "soc_pct": 28}
CUT = {"load_connected": 0, "load_reason": "soc-low", "soc_pct": 20, "warn_margin_pct": 10}
MINUTE, HOUR = 60, 3600


class Site:
    def __init__(self):
        self.now_s, self.problem = NOW_S, None
        self.fleet, self.watch = Fleet({}), Watch({})
        self.letters = []

    def send(self, kind, payload, node="shed"):
        payload = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
        self.fleet.take(Delivery(f"leadline/{node}/{kind}", payload, self.now_s))

    def report(self, node="shed", **changes):
        self.send("state", state(**{"time_s": self.now_s, "interval_s": 10} | changes), node)

    def note(self, ago_s=0, **changes):
        self.letters += self.watch.note_event(
            self.now_s, "shed", event(**changes), self.now_s - ago_s
        )

    def run(self, seconds, nodes=("shed",), **changes):
        """The titles of what is written meanwhile, as these nodes report."""
        before = len(self.letters)
        step_s = 60 if seconds >= 30 * MINUTE else 10
        for _ in range(seconds // step_s):
            self.now_s += step_s
            for node in nodes:
                self.report(node, **changes)
            self.letters += self.watch.look(self.now_s, self.fleet.nodes(), self.problem)
        return [letter.title for letter in self.letters[before:]]

    def wait(self, seconds):
        return self.run(seconds, nodes=())

    def restart(self):
        self.watch = Watch(json.loads(json.dumps(self.watch.saved())))


@pytest.fixture
def site():
    site = Site()
    assert site.run(MINUTE) == []
    return site


@pytest.mark.parametrize(
    ("trouble", "begun", "ended"),
    [
        (LOW, "The battery is getting low", "The battery is no longer low"),
        ({"soc_pct": 28}, "The battery is getting low", "The battery is no longer low"),
        (CUT, "The load is cut off", "The load is back on"),
        ({"charge_connected": 0, "charge_reason": "too-hot"},
         "The charger is cut off", "The charger is no longer cut off"),
        ({"alarms": "no-charge"},
         "No charge is coming in", "Alarm ended: “No charge is coming in”"),
        ({"alarms": "from-the-future"}, "From the future", "Alarm ended: “From the future”"),
    ],
)  # fmt: skip
def test_a_trouble_and_its_end_are_each_told_once_across_restarts(site, trouble, begun, ended):
    assert site.run(10, **trouble) == [f"shed: {begun}"]
    site.restart()
    assert site.run(HOUR, **trouble) == site.run(30) == []
    site.restart()
    assert site.run(MINUTE) == [f"shed: {ended}"]
    site.restart()
    assert site.run(HOUR) == []


def test_ordinary_switching_is_no_trouble(site):
    site.note(relay="charge", reason="soc-high")
    assert site.run(HOUR, charge_connected=0, charge_reason="soc-high") == []
    assert site.run(20, load_connected=0, load_reason="start") == []


def test_a_backstop_its_cut_and_their_events_make_one_message(site):
    site.note(reason="under-voltage")
    site.note(kind="alarm", reason="under-voltage", active=1)
    tripped = CUT | {"load_reason": "under-voltage", "alarms": "under-voltage"}
    assert site.run(HOUR, **tripped) == ["shed: The load is cut off"]
    assert site.letters[0].body.count("The voltage fell too low") == 1
    assert "at 20 % and 12.5 V" in site.letters[0].body
    assert site.run(HOUR) == ["shed: The load is back on"]


@pytest.mark.parametrize(("calm_s", "messages"), [(30, 2), (5 * MINUTE, 4), (45 * MINUTE, 6)])
def test_a_flapping_alarm_falls_quiet_and_its_last_word_is_true(site, calm_s, messages):
    for _ in range(12):
        site.note(kind="alarm", reason="low-battery", active=1)
        site.run(20, **LOW)
        site.run(calm_s)
    site.run(2 * HOUR)
    assert [letter.tone for letter in site.letters] == ["warning", "success"] * (messages // 2)


def test_the_next_night_is_news_again(site):
    for _ in range(3):
        assert len(site.run(MINUTE, **CUT) + site.run(2 * MINUTE)) == 2
        site.run(3 * HOUR)


def test_older_firmware_s_battery_stays_low_through_a_cut_and_a_hover(site):
    site.run(MINUTE, soc_pct=29)
    assert site.run(HOUR, soc_pct=31) == []
    assert site.run(HOUR, soc_pct=20, load_connected=0, load_reason="soc-low") == [
        "shed: The load is cut off"
    ]


def test_a_node_s_restart_does_not_end_an_alarm_that_it_raises_again(site):
    site.run(MINUTE, alarms="current-sensor-stuck")
    assert site.run(5 * MINUTE, boot=2) == []
    assert site.run(MINUTE, boot=2, alarms="current-sensor-stuck") == []


def test_a_backlog_of_troubles_that_are_over_is_one_message(site):
    for hours in (9, 7, 5):
        site.note(ago_s=hours * HOUR)
        site.note(ago_s=hours * HOUR - 60, connected=1)
    site.note(ago_s=10 * HOUR, kind="alarm", reason="low-battery", active=1)
    site.restart()
    assert site.run(HOUR) == ["shed: There was trouble, which has ended"]
    assert "The load was cut off (the battery ran low), 3 times." in site.letters[0].body


def test_an_event_that_comes_after_its_trouble_was_told_adds_nothing(site):
    site.run(MINUTE, **CUT)
    site.run(5 * MINUTE)
    site.note(ago_s=6 * MINUTE)
    assert site.run(HOUR) == []


def test_a_cut_that_takes_the_network_with_it_is_still_told(site):
    site.report(**CUT)
    site.send("status", b"offline")
    assert site.wait(10) == ["shed: The load is cut off"]


def test_a_cut_whose_state_was_lost_is_told_from_its_event_and_lasts(site):
    site.wait(10)
    site.note()
    assert site.wait(5 * MINUTE) == ["shed: The load was cut off (the battery ran low)"]
    assert site.run(MINUTE, **CUT) == []
    assert site.run(2 * MINUTE) == ["shed: The load is back on"]


def test_an_update_that_was_undone_is_told(site):
    site.note(kind="update", reason="undone", cause="no-broker")
    assert "The broker was not reached" in site.letters[0].body


def test_silence_is_told_once_and_a_restart_is_not(site):
    site.send("status", b"offline")
    assert site.wait(5 * MINUTE) == site.run(MINUTE, boot=2) == []
    assert site.wait(12 * MINUTE) == ["shed: It has stopped reporting"]
    site.restart()
    assert site.wait(2 * HOUR) == []
    assert site.run(2 * MINUTE) == ["shed: It is reporting again"]


def test_a_planned_absence_is_waited_out(site):
    site.send("event", event(kind="update", reason="trying", away_s=1800, time_s=site.now_s))
    site.send("status", b"offline")
    assert site.wait(35 * MINUTE) == []
    assert site.wait(10 * MINUTE) == ["shed: It has stopped reporting"]


def test_a_sleeping_node_is_silent_only_once_it_is_overdue(site):
    for _ in range(3):
        site.report(sleeping=1, interval_s=HOUR)
        assert site.wait(HOUR + 5 * MINUTE) == []
    assert site.wait(HOUR) == []
    assert site.wait(10 * MINUTE) == ["shed: It has stopped reporting"]


def test_a_lost_broker_is_one_message_and_its_nodes_get_time_to_return(site):
    names = ["shed", "barn", "mast"]
    site.run(MINUTE, names)
    site.report("hut", sleeping=1, interval_s=900)
    site.problem = "connection refused"
    assert site.wait(3 * HOUR) == ["The dashboard has lost its broker"]
    site.restart()
    assert site.wait(HOUR) == []
    site.problem = None
    assert site.wait(2 * MINUTE) == ["The dashboard has its broker again"]
    assert site.run(50 * MINUTE, names[:2]) == ["mast: It has stopped reporting"]
    assert site.run(15 * MINUTE, names[:2]) == ["hut: It has stopped reporting"]


def test_nodes_that_lose_their_router_together_share_a_message(site):
    names = ["shed", "barn", "mast"]
    site.run(MINUTE, names)
    site.run(20, names[:1])
    assert site.wait(HOUR) == ["3 nodes have stopped reporting"]
    assert site.run(30, names[:1]) + site.run(HOUR, names) == ["3 nodes are reporting again"]


def test_a_computer_that_slept_does_not_blame_its_nodes(site):
    site.wait(MINUTE)
    site.now_s += 8 * HOUR
    assert site.wait(2 * MINUTE) == site.run(HOUR) == []


def test_a_retired_node_is_let_go_without_a_word(site):
    site.run(MINUTE, **CUT)
    site.send("status", b"")
    assert site.wait(HOUR) == []
    assert site.watch.saved()["told"] == {}


@pytest.mark.parametrize("sleep", [{}, {"sleeping": 1, "interval_s": 60}])
def test_a_broker_that_keeps_dropping_out_does_not_hide_a_silent_node(site, sleep):
    site.report(**sleep)
    for _ in range(3):
        site.problem = None
        site.wait(5 * MINUTE)
        site.problem = "the connection was lost"
        assert site.wait(8 * MINUTE) == []
    assert [letter.title for letter in site.letters] == ["shed: It has stopped reporting"]
    # Only the time for which someone listened has counted.
    assert site.letters[0].written_s > NOW_S + 27 * MINUTE
