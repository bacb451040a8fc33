from leadline.password import PASSWORD_FILE, password_file
from tools.simulator.phone import Phone

PASSWORD = "hkmbdatwxzjp"
FLASHED = {PASSWORD_FILE: password_file(PASSWORD)}
ALLOWED = {"X-Password": PASSWORD}
BUTTON = {"node": {"name": "shed"}, "page": {"setup_button": True}}
PAGE = {"node": {"name": "shed"}, "page": {"enabled": True}}
HOME = {"wifi": {"ssid": "home", "password": "right horse"}}
NEARBY = {"home": ("right horse", -70), "café": ("", -50)}


def hold_boot(rig, seconds=4):
    rig.press_boot(True)
    yield seconds
    rig.press_boot(False)
    yield 2


def open_setup(rig):
    """For `yield from`: gives a phone that has joined."""
    yield 3
    yield from hold_boot(rig)
    phone = Phone(rig)
    assert phone.join("shed", PASSWORD)
    return phone


def try_network(phone, ssid, password):
    answer = yield from phone.request("/join", {"ssid": ssid, "password": password}, ALLOWED)
    assert answer.status == 200, answer.body
    for _ in range(10):
        yield 5
        trial = (yield from phone.request("/networks")).json()["trial"]
        if trial["result"] != "trying":
            break
    return trial


def openings(rig):
    return [event["reason"] for event in rig.events("access-point")]
