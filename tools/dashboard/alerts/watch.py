"""Decides when to tell of a trouble, and of its end. It has no clock or network of its own."""

from dataclasses import asdict, dataclass
from typing import NamedTuple

from leadline.catalogue import TROUBLE

from ..condition import Notice
from ..messages import Fields
from ..node import Node
from . import letters, troubles
from .letters import Letter
from .troubles import NO_BROKER, SILENT, Trouble

USUAL_SILENCE_S = 600
# How long a trouble must stay away before its end is told: longer each time that it comes back.
_CALM_S = (60, 1800, 7200)
_COMES_BACK_WITHIN_S = 2 * 3600
# A restart clears a node's alarms, and it takes some minutes to raise them again.
_CALM_AFTER_RESTART_S = 600
# A sleeping node that has found no broker tries as seldom as this.
_SLOWEST_RETRY_S = 3600
# Nodes that fall silent within this time of each other have one cause.
_TOGETHER_S = 60
# A node's held events come in a rush, and the state that tells how they ended may follow.
_EVENTS_SETTLE_S = 30
_OLDEST_STATE_S = 86400
_OLDEST_EVENT_S = 30 * 86400
_MOST_MISSED = 200
# A longer pause between two looks means that this computer slept, or its clock was set.
_LONGEST_PAUSE_S = 120
# Names that no node and no alarm can have.
_DASHBOARD = ""
_BRIEF = " brief"


@dataclass
class Told:
    """A trouble that has been told of. It is remembered for a while after its end."""

    # The node's start in which it was last seen, and the node's own time when it was first gone.
    boot: int | None = None
    gone_at_s: int = 0
    # If an event told of it: when that came. No state from before then can say that it is over.
    heard_s: float = 0
    returns: int = 0
    calm_since_s: float | None = None
    ended_s: float | None = None


class _Event(NamedTuple):
    """The start of a trouble that no state has shown yet."""

    came_s: float
    # By the node's clock.
    time_s: int
    name: str
    headline: str


class Watch:
    def __init__(self, saved: Fields, silence_s: float = USUAL_SILENCE_S) -> None:
        self._silence_s = silence_s
        self._told: dict[str, dict[str, Told]] = {
            node: {name: Told(**fields) for name, fields in told.items()}
            for node, told in saved.get("told", {}).items()
        }
        self._missed: dict[str, list[_Event]] = {
            node: [_Event(*fields) for fields in events]
            for node, events in saved.get("missed", {}).items()
        }
        # Silence counts only while someone listens, so these start afresh with the dashboard.
        self._silence_due_s: dict[str, float] = {}
        self._listening_since_s: float | None = None
        self._deaf_since_s: float | None = None
        self._looked_s = 0.0

    def saved(self) -> Fields:
        told = {
            node: {name: asdict(record) for name, record in records.items()}
            for node, records in self._told.items()
            if records
        }
        return {"told": told, "missed": self._missed}

    def note_event(self, now_s: float, node: str, event: Fields, time_s: int) -> list[Letter]:
        """For each event once. Most matter only if no state shows their trouble."""
        if now_s - time_s > _OLDEST_EVENT_S:
            return []
        if (event["kind"], event.get("reason")) == ("update", "undone"):
            return [letters.update_undone(now_s, node, event)]
        if trouble := troubles.begun_by(event):
            waiting = self._missed.setdefault(node, [])
            waiting.append(_Event(now_s, time_s, trouble.name, trouble.notice.headline))
            del waiting[:-_MOST_MISSED]
        return []

    def look(self, now_s: float, nodes: list[Node], broker_problem: str | None) -> list[Letter]:
        """`broker_problem` is None while the broker is connected."""
        pause_s = now_s - self._looked_s
        if abs(pause_s) > _LONGEST_PAUSE_S:
            self._listening_since_s = self._deaf_since_s = None
        if self._listening_since_s is None:
            # Put off, and not begun again: a broker that often drops out would hide a dead node.
            self._silence_due_s = {name: s + pause_s for name, s in self._silence_due_s.items()}
        self._looked_s = now_s
        self._forget(now_s, {_DASHBOARD, *(node.name for node in nodes)})
        written = self._look_at_broker(now_s, broker_problem)
        written += self._look_for_silence(now_s, nodes)
        for node in nodes:
            # A node's last words count too, since a cut may take its network down.
            if now_s - (node.arrived_s or 0) < _OLDEST_STATE_S:
                written += self._look_at_state(now_s, node)
            if node.name in self._missed:
                written += self._look_at_events(now_s, node)
        return written

    def _look_at_broker(self, now_s: float, problem: str | None) -> list[Letter]:
        if problem is None:
            self._deaf_since_s = None
            if self._listening_since_s is None:
                self._listening_since_s = now_s
            is_back = self._has_ended(now_s, _DASHBOARD, NO_BROKER)
            return [letters.broker_back(now_s)] if is_back else []
        self._listening_since_s = None
        self._deaf_since_s = self._deaf_since_s or now_s
        is_due = now_s - self._deaf_since_s >= self._silence_s
        if (is_due or self._open(_DASHBOARD, NO_BROKER)) and self._is_news(_DASHBOARD, NO_BROKER):
            return [letters.broker_lost(now_s, problem)]
        return []

    def _look_for_silence(self, now_s: float, nodes: list[Node]) -> list[Letter]:
        if self._listening_since_s is None:
            return []
        # Each silent node that is yet to be told of, and the time left until then.
        waiting: list[tuple[float, Node]] = []
        heard: list[Node] = []
        for node in nodes:
            if node.heard_s is None or node.is_away(now_s):
                continue
            if not node.is_silent(now_s):
                self._silence_due_s.pop(node.name, None)
                heard += [node] if self._open(node.name, SILENT) else []
            elif record := self._open(node.name, SILENT):
                record.calm_since_s = None
            else:
                due_s = now_s + self._silence_s
                if node.sleep and node.heard_s < self._listening_since_s:
                    due_s = max(due_s, self._listening_since_s + _SLOWEST_RETRY_S + _TOGETHER_S)
                waiting.append((self._silence_due_s.setdefault(node.name, due_s) - now_s, node))
        return [*self._tell_of_silence(now_s, waiting), *self._tell_of_return(now_s, heard)]

    def _tell_of_silence(self, now_s: float, waiting: list[tuple[float, Node]]) -> list[Letter]:
        if not any(left_s <= 0 for left_s, _ in waiting):
            return []
        together_s = min(_TOGETHER_S, self._silence_s / 2)
        nodes = [node for left_s, node in waiting if left_s <= together_s]
        return [letters.silent(now_s, [n for n in nodes if self._is_news(n.name, SILENT)])]

    def _tell_of_return(self, now_s: float, heard: list[Node]) -> list[Letter]:
        back = [node for node in heard if self._has_ended(now_s, node.name, SILENT)]
        if back:
            others = [node for node in heard if node not in back]
            back += [n for n in others if self._has_ended(now_s, n.name, SILENT, _TOGETHER_S)]
        if len(back) > 1:
            return [letters.heard_again(now_s, back)]
        return [letters.ended(now_s, node, [SILENT]) for node in back]

    def _look_at_state(self, now_s: float, node: Node) -> list[Letter]:
        known = [name for name in self._told.get(node.name, ()) if self._open(node.name, name)]
        present = troubles.reported_by(node, known)
        begun = [trouble for trouble in present if self._is_news(node.name, trouble.name)]
        names, boot = [trouble.name for trouble in present], node.state.get("boot")
        ended = []
        for name, record in self._told.get(node.name, {}).items():
            if name in names:
                record.boot = boot
            elif name != SILENT and name in known and (node.arrived_s or 0) > record.heard_s:
                if record.calm_since_s is None:
                    record.gone_at_s = node.time_s or 0
                least_s = 0 if record.boot == boot else _CALM_AFTER_RESTART_S
                if self._has_ended(now_s, node.name, name, least_s=least_s):
                    ended.append(name)
        written = [letters.ended(now_s, node, ended)] if ended else []
        return written + ([letters.begun(now_s, node, begun)] if begun else [])

    def _look_at_events(self, now_s: float, node: Node) -> list[Letter]:
        def is_told(name: str, time_s: int) -> bool:
            record = self._told.get(node.name, {}).get(name)
            return record is not None and (record.ended_s is None or time_s <= record.gone_at_s)

        untold = [e for e in self._missed.pop(node.name) if not is_told(e.name, e.time_s)]
        if untold and now_s - untold[-1].came_s < _EVENTS_SETTLE_S:
            self._missed[node.name] = untold
            return []
        # With no state since, these troubles may well last.
        lasting = [
            e for e in untold if e.time_s > (node.time_s or 0) and e.came_s > (node.arrived_s or 0)
        ]
        begun = []
        for event in lasting:
            if self._is_news(node.name, event.name):
                record = self._told[node.name][event.name]
                record.heard_s, record.boot = event.came_s, node.state.get("boot")
                begun.append(Trouble(event.name, Notice(TROUBLE, event.headline)))
        written = [letters.begun(now_s, node, begun)] if begun else []
        return written + self._tell_of_past(now_s, node, [e for e in untold if e not in lasting])

    def _tell_of_past(self, now_s: float, node: Node, past: list[_Event]) -> list[Letter]:
        """Trouble too brief for any state to show can flap too, so it is gathered up."""
        if not past:
            return []
        last = self._told.setdefault(node.name, {}).get(_BRIEF)
        if last and now_s - (last.ended_s or 0) < _CALM_S[1]:
            self._missed[node.name] = past
            return []
        self._told[node.name][_BRIEF] = Told(ended_s=now_s)
        return [letters.missed(now_s, node, [(event.time_s, event.headline) for event in past])]

    def _open(self, node: str, name: str) -> Told | None:
        record = self._told.get(node, {}).get(name)
        return record if record and record.ended_s is None else None

    def _is_news(self, node: str, name: str) -> bool:
        """Notes that the trouble is there. True the first time."""
        if record := self._open(node, name):
            record.calm_since_s = None
            return False
        records = self._told.setdefault(node, {})
        returns = records[name].returns + 1 if name in records else 0
        records[name] = Told(returns=min(returns, len(_CALM_S) - 1))
        return True

    def _has_ended(
        self, now_s: float, node: str, name: str, early_s: float = 0, least_s: float = 0
    ) -> bool:
        """Notes that the trouble is not there. True once, when it has stayed away long enough."""
        record = self._open(node, name)
        if record is None:
            return False
        record.calm_since_s = min(record.calm_since_s or now_s, now_s)
        if now_s - record.calm_since_s + early_s >= max(_CALM_S[record.returns], least_s):
            record.ended_s = now_s
        return record.ended_s is not None

    def _forget(self, now_s: float, listed: set[str]) -> None:
        """Nodes that were retired, and troubles that have not come back."""
        self._missed = {node: past for node, past in self._missed.items() if node in listed}
        self._silence_due_s = {n: due_s for n, due_s in self._silence_due_s.items() if n in listed}
        self._told = {
            node: {
                name: record
                for name, record in records.items()
                if now_s - (record.ended_s or now_s) < _COMES_BACK_WITHIN_S
            }
            for node, records in self._told.items()
            if node in listed and records
        }
