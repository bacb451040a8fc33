"""Writes the messages that go to a phone."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from leadline.catalogue import TROUBLE

from .. import wording
from ..messages import Fields
from ..node import Node
from .troubles import Trouble, ending

_MOST_LINES = 12
_LONGEST_TITLE = 150
_LONGEST_LINE = 400


@dataclass(frozen=True)
class Letter:
    written_s: float
    title: str
    body: str
    # As Apprise names them: info, success, warning or failure.
    tone: str


def _letter(now_s: float, title: str, lines: Sequence[str], tone: str, last: str = "") -> Letter:
    """A late message must not pass for a fresh one, so each ends with its time."""
    shown = list(lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        shown.append(f"And {len(lines) - _MOST_LINES} more: see the dashboard.")
    shown += filter(None, [last, f"({_moment(now_s)})"])
    body = "\n".join(_one_line(line, _LONGEST_LINE) for line in shown)
    return Letter(now_s, _one_line(title, _LONGEST_TITLE), body, tone)


def _one_line(text: str, longest: int) -> str:
    """A name from the network must not start a line of its own, least of all in a mail's head."""
    text = "".join(sign if sign.isprintable() else " " for sign in text).strip()
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _moment(time_s: float) -> str:
    return time.strftime("%d %b, %H:%M", time.localtime(time_s)).lstrip("0")


def _battery(node: Node, verb: str = "is") -> str:
    state = node.state
    figures = [f"{int(state['soc_pct'])} %"] if "soc_pct" in state else []
    figures += [f"{state['voltage_v']:.1f} V"] if "voltage_v" in state else []
    return f"The battery {verb} at {' and '.join(figures)}." if figures else ""


def begun(now_s: float, node: Node, troubles: list[Trouble]) -> Letter:
    first, *others = [trouble.notice for trouble in troubles]
    lines = [first.advice] if first.advice else []
    # A backstop's alarm and the cut that it makes come together, and say the same.
    lines += [
        notice.advice if notice.headline in first.advice else f"{notice.headline}. {notice.advice}"
        for notice in others
    ]
    tone = "failure" if first.level == TROUBLE else "warning"
    return _letter(now_s, f"{node.name}: {first.headline}", lines, tone, _battery(node))


def ended(now_s: float, node: Node, names: list[str]) -> Letter:
    first, *others = map(ending, names)
    lines = [f"{other}." for other in others]
    return _letter(now_s, f"{node.name}: {first}", lines, "success", _battery(node))


def missed(now_s: float, node: Node, past: list[tuple[int, str]]) -> Letter:
    """For troubles that came and went between two reports. Each is a time and a headline."""
    times_s: dict[str, list[int]] = {}
    for time_s, headline in sorted(past):
        times_s.setdefault(headline, []).append(time_s)
    lines = [
        f"{_moment(first_s)}: {headline}" + (f", {len(later) + 1} times." if later else ".")
        for headline, (first_s, *later) in times_s.items()
    ]
    title = f"{node.name}: There was trouble, which has ended"
    return _letter(now_s, title, lines, "warning", _battery(node))


def update_undone(now_s: float, node: str, event: Fields) -> Letter:
    headline, detail, _ = wording.event(event)
    return _letter(now_s, f"{node}: {headline}", [detail] if detail else [], "warning")


def silent(now_s: float, nodes: list[Node]) -> Letter:
    def last_heard(node: Node) -> str:
        heard_s = node.heard_s or now_s
        return f"Last heard {wording.duration(now_s - heard_s)} ago. {_battery(node, 'was')}"

    advice = "If it has power, it still protects the battery. Check its power and its Wi-Fi."
    if len(nodes) == 1:
        title = f"{nodes[0].name}: It has stopped reporting"
        return _letter(now_s, title, [last_heard(nodes[0])], "failure", advice)
    lines = [f"{node.name}: {last_heard(node)}" for node in nodes]
    advice = "Check the network that they share."
    return _letter(now_s, f"{len(nodes)} nodes have stopped reporting", lines, "failure", advice)


def heard_again(now_s: float, nodes: list[Node]) -> Letter:
    lines = [f"{node.name}: {_battery(node)}" for node in nodes]
    return _letter(now_s, f"{len(nodes)} nodes are reporting again", lines, "success")


def broker_lost(now_s: float, problem: str) -> Letter:
    lines = [f"The cause: {problem or 'it does not answer'}."]
    last = "No node can be heard until it is back. Each still protects its battery."
    return _letter(now_s, "The dashboard has lost its broker", lines, "failure", last)


def broker_back(now_s: float) -> Letter:
    return _letter(now_s, "The dashboard has its broker again", [], "success", "Alerts work again.")


def digest(now_s: float, letters: Sequence[Letter]) -> Letter:
    """Many that have waited, as one. The newest come first, since they say how things stand."""
    lines = [f"{_moment(letter.written_s)}: {letter.title}" for letter in reversed(letters)]
    return _letter(now_s, f"{len(letters)} alerts from Leadline", lines, "warning")


def test(now_s: float) -> Letter:
    return _letter(now_s, "A test from Leadline", [], "info", "Alerts will reach you here.")
