"""What `leadline check` says of the page, set-up and updates."""

import json

import pytest

from tools.configs.config_file import check_content
from tools.configs.drain import reckon_drain
from tools.configs.reach import reach_lines, reach_warnings

PAGE = {"page": {"enabled": True}}
WIFI = {"wifi": {"ssid": "barn"}}


def checked(written):
    return check_content(json.dumps(written).encode(), None)


def test_it_says_where_the_page_is_and_what_is_off():
    named = PAGE | {"node": {"name": "shed"}}
    alone = " ".join(reach_lines(checked(named).settings))
    assert "Wi-Fi shed and open http://192.168.4.1" in alone and ".local" not in alone
    joined = " ".join(reach_lines(checked(named | WIFI | {"mqtt": {"host": "nas"}}).settings))
    assert "http://shed.local" in joined and "Off: page.setup_button" in joined
    assert "mqtt.updates" in joined and "mqtt.updates" not in alone


@pytest.mark.parametrize(
    ("written", "key"),
    [
        (PAGE | {"power": {"sleep": "always"}}, "page.enabled"),
        (PAGE | WIFI | {"node": {"name": "old_shed"}}, "node.name"),
        (PAGE | {"wifi": {"ssid": "barn", "password": "hush"}}, "wifi.password"),
        ({"mqtt": {"updates": True}}, "mqtt.updates"),
    ],
)
def test_what_would_not_work_as_hoped_is_warned_of(written, key):
    [warning] = reach_warnings(checked(written).settings)
    assert warning.startswith(key + ":") and "hush" not in warning


def test_an_access_point_that_is_always_open_counts_as_a_radio_until_the_cut():
    builds = map(checked, ({}, {"page": {"setup_button": True}}, PAGE, PAGE | WIFI))
    quiet, button, hosting, joined = (reckon_drain(b.settings, b.profile) for b in builds)
    assert button == quiet and hosting.cut_a == pytest.approx(quiet.cut_a, rel=0.01)
    assert quiet.usual_a + 0.02 < joined.usual_a < hosting.usual_a < joined.usual_a + 0.002
