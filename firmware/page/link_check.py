"""Checks the network's settings before the restart, which would close the portal on a slip."""

from leadline.config import group_problems
from leadline.settings.link import GROUP

TRANSIENT = True

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def link_problem(written: "dict[str, Any]") -> str:
    clock = {"chip": written.get("clock", {}).get("chip", "none")}
    problems = group_problems(GROUP, written, {"clock": clock})
    return problems[0] if problems else ""
