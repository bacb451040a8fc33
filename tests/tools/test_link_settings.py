import pytest

from leadline.config import ConfigError, resolve

WIFI = {"ssid": "barn"}
HOST = {"host": "broker.test"}


@pytest.mark.parametrize(
    ("wifi", "mqtt", "key"),
    [
        (WIFI, {}, "mqtt.host"),
        ({}, HOST, "wifi.ssid"),
        (WIFI, {"host": "mqtt://node:hush@broker.test"}, "mqtt.host"),
        (WIFI, {"host": "broker.test:1883"}, "mqtt.host"),
        (WIFI, HOST | {"password": "hush"}, "mqtt.user"),
        (WIFI, HOST | {"ca_file": "../ca.pem"}, "mqtt.ca_file"),
        (WIFI, HOST | {"discovery_prefix": "home/#"}, "mqtt.discovery_prefix"),
        (WIFI, HOST | {"discovery_prefix": "home/"}, "mqtt.discovery_prefix"),
        (WIFI | {"time_server": None}, HOST | {"ca_file": "ca.pem"}, "wifi.time_server"),
        (WIFI, HOST | {"dialect": "blynk"}, "mqtt.password"),
        (
            WIFI,
            HOST | {"dialect": "blynk", "password": "hush", "home_assistant": True},
            "mqtt.home_assistant",
        ),
        (WIFI, HOST | {"dialect": "blynk", "password": "hush", "updates": True}, "mqtt.updates"),
    ],
)
def test_a_link_that_cannot_work_is_refused_by_its_key(wifi, mqtt, key):
    with pytest.raises(ConfigError) as refusal:
        resolve({"wifi": wifi, "mqtt": mqtt})
    [problem] = refusal.value.problems
    assert problem.startswith(key + ":") and "hush" not in problem


def test_the_page_set_up_and_updates_are_off_unless_asked_for():
    config = resolve({"wifi": WIFI, "mqtt": HOST})
    assert config["page"] == {"enabled": False, "setup_button": False}
    assert config["mqtt"]["updates"] is False


def test_a_network_needs_no_broker_once_it_has_the_page_to_carry():
    assert resolve({"wifi": WIFI, "page": {"enabled": True}})["mqtt"]["host"] is None
    with pytest.raises(ConfigError, match=r"unless page\.enabled"):
        resolve({"wifi": WIFI, "page": {"setup_button": True}})


def test_a_c3s_boot_button_cannot_share_the_i2c_clock():
    written = {"node": {"board": "esp32-c3"}, "page": {"setup_button": True}}
    with pytest.raises(ConfigError, match=r"page\.setup_button: .* i2c\.scl_pin"):
        resolve(written)
    resolve(written | {"i2c": {"scl_pin": 2}})
    resolve(written | {"display": {"type": "none"}})
