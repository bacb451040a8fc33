"""Turns what a node reports into sentences. A name with no phrase is shown as it came."""

import re

from leadline.catalogue import ROUTINE, TROUBLE, Entry
from leadline.catalogue.index import ALARMS, RELAY_REASONS
from leadline.catalogue.updates import UNDOINGS

from .. import phrases
from ..missing_relays import explanation_for
from .messages import Fields

_UNDOINGS = {entry.name: entry.headline for entry in UNDOINGS.entries}
_FIGURES = {
    "capacity_by_count_ah": "{:.1f} Ah measured",
    "capacity_by_time_ah": "{:.1f} Ah by how long it lasted",
    "health_pct": "health {:.0f} %",
    "soc_pct": "{:.0f} %",
    "voltage_v": "{:.2f} V",
}


def as_text(name: str) -> str:
    """`some-name` as "some name". Anything else is someone's own text, and stays as it is."""
    return name.replace("-", " ") if re.fullmatch(r"[a-z0-9-]+", name) else name


def _as_sentence(name: str) -> str:
    return name[:1].upper() + as_text(name)[1:]


def _entry(declared: dict[str, Entry], name: str) -> Entry:
    """A name from newer firmware is taken seriously."""
    return declared.get(name) or Entry(name, TROUBLE, _as_sentence(name))


def reason(name: str) -> str:
    return _entry(RELAY_REASONS, name).headline


def is_routine(reason: str) -> bool:
    """True if nothing is wrong when a relay is open for this reason."""
    return _entry(RELAY_REASONS, reason).severity == ROUTINE


def alarm(name: str, state: Fields) -> tuple[str, str, str]:
    """Its severity, its headline and its explanation."""
    entry = _entry(ALARMS, name)
    return entry.severity, entry.headline, explanation_for(entry, state).replace("`", "")


def duration(seconds: float) -> str:
    """As coarse as a forecast deserves."""
    minutes = max(1, round(seconds / 60))
    if minutes < 60:
        return f"{minutes} min"
    if minutes < 600:
        hours, minutes = divmod(round(minutes / 10) * 10, 60)
        return f"{hours} h {minutes} min" if minutes else f"{hours} h"
    hours = round(minutes / 60)
    return f"{hours} h" if hours < 48 else f"{round(hours / 24)} days"


def time_left(seconds: float) -> str:
    """To the minute, since it is known and not forecast."""
    if seconds < 60:
        return "less than a minute"
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)


def in_a_sentence(headline: str) -> str:
    return headline[:1].lower() + headline[1:]


def refusal(text: str) -> str:
    """A node's reason for refusing a command, with its settings and alarms in the page's words."""

    def alarm_words(match: re.Match[str]) -> str:
        name = match["backstop"] or match["fault"]
        if name not in ALARMS:
            return match[0]
        words = f"“{ALARMS[name].headline}”"
        return f"the alarm {words}" if match["backstop"] else f"during the alarm {words}"

    text = re.sub(r"the (?P<backstop>[\w-]+) backstop|during (?P<fault>[\w-]+)", alarm_words, text)
    text = re.sub(r"^protection\.(\w+): (\S+) must", r"\1, \2, must", text)
    return re.sub(r"\w+_\w+", lambda match: phrases.VALUES.get(match[0], match[0]), text)


def due(in_s: float) -> str:
    """Completes "The next report is ..."."""
    if in_s < -60:
        return f"{duration(-in_s)} late"
    return f"due in {duration(in_s)}" if in_s > 30 else "due now"


def event(fields: Fields) -> tuple[str, str, str]:
    """An event's headline, its detail, and its tone: "trouble", "good" or "plain"."""
    headline, why, tone = _told(fields, fields["kind"], fields.get("reason", ""))
    figures = [form.format(fields[key]) for key, form in _FIGURES.items() if key in fields]
    cause = fields.get("cause")
    if fields["kind"] == "update":
        if fields.get("reason") == "undone":
            why = _UNDOINGS.get(cause or "", cause or "")
        cause = _alarm_or_text(str(fields.get("detail", "")))
    return headline, " · ".join(filter(None, [why, cause, *figures])), tone


def _alarm_or_text(name: str) -> str:
    return ALARMS[name].headline if name in ALARMS else name


def _told(fields: Fields, kind: str, name: str) -> tuple[str, str, str]:
    if kind == "relay":
        relay, connected = fields.get("relay", "relay"), fields.get("connected")
        subject = "Charger" if relay == "charge" else _as_sentence(relay)
        verb = {1: "connected", 0: "disconnected", None: "switched"}[connected]
        tone = "good" if connected else "plain" if is_routine(name) else "trouble"
        return f"{subject} {verb}", reason(name), tone
    if kind == "alarm":
        headline = _entry(ALARMS, name).headline
        if fields.get("active", 1):
            return headline, "", "trouble"
        return "Alarm ended", f"“{headline}”", "good"
    headlines = phrases.EVENTS.get(kind, {"": _as_sentence(kind)})
    tone = "trouble" if (kind, name) in phrases.BAD_NEWS else "plain"
    if name in headlines:
        return headlines[name], _commanded(fields, name) if kind == "command" else "", tone
    return headlines[""], _entry(ALARMS, name).headline, tone


def _commanded(fields: Fields, name: str) -> str:
    if name == "set_thresholds":
        keys = [key for key in phrases.VALUES if key.endswith("_pct") and key in fields]
        return " · ".join(f"{phrases.VALUES[key].strip('“”')} {fields[key]:g} %" for key in keys)
    if name != "override" or "duration_s" not in fields:
        return ""
    subject = "Charger" if fields.get("relay") == "charge" else "Load"
    if not fields["duration_s"]:
        return f"{subject} back to automatic"
    position = "on" if fields.get("connected") else "off"
    return f"{subject} held {position} for {time_left(fields['duration_s'])}"
