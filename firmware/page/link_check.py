"""Checks the network's settings before the restart, which would close the portal on a slip."""

from leadline.config import group_problems
from leadline.settings.link import GROUP

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.page.visits import Exchange


def passes_link_check(exchange: "Exchange", written: "dict[str, Any]") -> bool:
    clock = {"chip": written.get("clock", {}).get("chip", "none")}
    problems = group_problems(GROUP, written, {"clock": clock})
    if problems:
        exchange.result, exchange.command = (400, problems[0]), None
    return not problems
