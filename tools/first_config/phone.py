"""Asks about the node's page, set-up from a phone, and updates with no cable."""

import json

from leadline.config import ConfigError
from leadline.heap_fit import fit_problem

from ..configs.config_file import check_content
from ..errors import BadInput
from .extras import free_the_boot_pin
from .interview import Interview


def describe_phone(interview: Interview) -> bool:
    """Whether it has the page. A script gets none unless it asks, as before there was one."""
    awake = interview.get("power.sleep") != "always"
    offered = interview.asking and awake and _fits(interview, "page", "enabled")
    page = interview.agrees("page", "Watch it from a phone, on the node's own page?", offered)
    if page:
        interview.put("page.enabled", True)
    if interview.agrees("setup_button", "Let its BOOT button open set-up from a phone?", page):
        if free_the_boot_pin(interview):
            interview.put("page.setup_button", True)
        elif interview.flags.get("setup_button"):
            raise BadInput("--setup-button: the I2C bus has BOOT's pin, and no other is left")
        else:
            interview.say("The I2C bus needs BOOT's pin on this board, so the button stays off.")
    return page


def describe_updates(interview: Interview) -> None:
    has_broker = interview.get("mqtt.host") is not None
    question = "Take updates through the broker, with no cable?" if has_broker else ""
    offered = interview.asking and has_broker and _fits(interview, "mqtt", "updates")
    if interview.agrees("updates", question, offered):
        interview.put("mqtt.updates", True)


def _fits(interview: Interview, section: str, key: str) -> bool:
    """Whether a board with no PSRAM has room for the answers so far, and this."""
    written = interview.written | {section: interview.written.get(section, {}) | {key: True}}
    try:
        checked = check_content(json.dumps(written).encode(), None)
    except ConfigError:
        return False
    return not fit_problem(checked.settings, checked.profile)
