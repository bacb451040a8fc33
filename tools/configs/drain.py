"""What a config's node will draw, and how long its battery would carry it alone."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from leadline.battery import Profile
from leadline.current_sensors import is_hall
from leadline.own_drain import OwnDrain
from leadline.settings.battery import is_bare
from leadline.sleep_plan import (
    NEAR_EMPTY_H,
    NEAR_EMPTY_PCT,
    STARVED_STEP_MS,
    TRIALS_MS,
    TRY_EVERY_MS,
    report_interval_s,
)

if TYPE_CHECKING:
    from leadline.config import Config

# How long the processor is awake for a step, more if it looks at its own ADC, and for a report.
_STEP_S, _LOOK_S, _REPORT_S = 0.03, 0.044, 5
# The battery's own leakage, as a C-rate: 3 % a month for lead-acid, and 2 % for lithium.
_LEAK_C = (0.03 / 720, 0.02 / 720)
# Short is a long weekend after the cut, or five days from full.
_SHORT_RESERVE_H, _SHORT_FULL_H = 72, 120


@dataclass(frozen=True)
class Drain:
    """Without a load relay there is no cut, and so `cut_a` and `reserve_h` are None."""

    usual_a: float
    cut_a: float | None
    full_h: float
    reserve_h: float | None


def always_hosts(config: "Config") -> bool:
    """Whether its access point is open whenever it is awake."""
    return bool(config["page"]["enabled"]) and config["wifi"]["ssid"] is None


def reckon_drain(config: "Config", profile: Profile) -> Drain | None:
    """None if the node takes next to nothing from this battery."""
    drain, mode = OwnDrain(config, profile), config["power"]["sleep"]
    analog = is_hall(config["current"]) or config["voltage"]["pin"] is not None
    hosts = always_hosts(config)
    reports = config["mqtt"]["host"] is not None
    awake_s = _STEP_S + _LOOK_S * analog

    def mean_a(step_s: float, near_empty: bool, charge: bool, load: bool) -> float:
        """A step of 0 is a node that stays awake."""
        drain.saved_w, drain.hosting = 0, hosts and not step_s
        if step_s:
            processor_w, radio_w, screen_w = drain.savings_w
            reporting = _REPORT_S / report_interval_s(drain, near_empty) * reports
            napping = 1 - awake_s / step_s - reporting
            drain.saved_w = processor_w * napping + radio_w * (1 - reporting) + screen_w
        return drain.reckon_a(None, charge, load)

    usual_a = mean_a(1 if mode == "always" else 0, False, True, True)
    if config["power"]["regulator"] == "separate" or not usual_a:
        return None
    capacity_ah = profile.capacity_ah
    leak_a = _LEAK_C[profile.lithium] * capacity_ah
    if config["load_relay"]["pin"] is None:
        return Drain(usual_a, None, capacity_ah / (usual_a + leak_a), None)
    step_s = 0 if mode == "never" else STARVED_STEP_MS / 1000
    cut_a = last_a = mean_a(step_s, False, True, False)
    if step_s:
        last_a = mean_a(step_s, True, True, False)
        if drain.coils_w[0][True]:
            tried = sum(TRIALS_MS) / len(TRIALS_MS) / TRY_EVERY_MS
            last_a = tried * last_a + (1 - tried) * mean_a(step_s, True, False, False)
    reserve_ah = capacity_ah * config["protection"]["load_off_pct"] / 100
    last_ah = min(reserve_ah, max(capacity_ah * NEAR_EMPTY_PCT / 100, NEAR_EMPTY_H * cut_a))
    reserve_h = (reserve_ah - last_ah) / (cut_a + leak_a) + last_ah / (last_a + leak_a)
    full_h = (capacity_ah - reserve_ah) / (usual_a + leak_a) + reserve_h
    mean_cut_a = reserve_ah / reserve_h - leak_a if reserve_h else last_a
    return Drain(usual_a, mean_cut_a, full_h, reserve_h)


def drain_lines(config: "Config", profile: Profile) -> list[str]:
    drain = reckon_drain(config, profile)
    if drain is None:
        return ["The node is not counted as a load on this battery."]
    stated = config["node"]["own_current_a"] and not config["current"]["includes_node"]
    source = "from node.own_current_a" if stated else "modelled from datasheets"
    draws = f"The node draws {_milliamps(drain.usual_a)}"
    lasts = f"With no load and no charge, the full battery lasts {_span(drain.full_h)}"
    if drain.cut_a is not None and drain.reserve_h is not None:
        draws += f", and {_milliamps(drain.cut_a)} once the load is cut"
        lasts += f", and what is left at the cut {_span(drain.reserve_h)}"
    lines = [f"{draws} ({source}).", lasts + "."]
    if always_hosts(config) and config["power"]["sleep"] != "always":
        quiet = reckon_drain(config | {"page": config["page"] | {"enabled": False}}, profile)
        if quiet:
            lines.append(
                f"The page's access point takes {_milliamps(drain.usual_a - quiet.usual_a)} of "
                "that. With page.setup_button alone, it is open only when asked for."
            )
    return lines


def drain_warnings(config: "Config", profile: Profile) -> list[str]:
    drain = reckon_drain(config, profile)
    if drain is None:
        return []
    if drain.reserve_h is not None and drain.reserve_h < _SHORT_RESERVE_H:
        trouble = f"flattens the battery {_span(drain.reserve_h)} after the load is cut"
    elif drain.full_h < _SHORT_FULL_H:
        trouble = f"flattens the full battery in {_span(drain.full_h)}"
    else:
        return []
    remedies = _remedies(config) or ["a larger battery"]
    return [f"power: the node itself {trouble}. Consider {', '.join(remedies)} (docs/power.md)"]


def _remedies(config: "Config") -> list[str]:
    power, load = config["power"], config["load_relay"]
    held = load["pin"] is not None and load["reset_pin"] is None and load["contact"] == "nc"
    remedies = {
        "a latching load relay": held and not is_bare(config),
        "a low-quiescent regulator": power["regulator"] == "buck",
        "a shunt in place of Hall sensors": is_hall(config["current"]),
        'power.sleep "after-cut"': power["sleep"] == "never",
        'power.sleep "always"': power["sleep"] == "after-cut" and power["regulator"] != "buck",
        "page.setup_button in place of page.enabled": always_hosts(config)
        and power["sleep"] != "always",
        "a higher protection.load_off_pct": config["protection"]["load_off_pct"] < NEAR_EMPTY_PCT,
    }
    return [remedy for remedy, helps in remedies.items() if helps]


def _milliamps(current_a: float) -> str:
    return f"{1000 * current_a:.{1 if current_a < 0.01 else 0}f} mA"


def _span(hours: float) -> str:
    if hours > 365 * 24:
        return "over a year"
    if hours >= 48:
        return f"{hours / 24:.0f} days"
    return f"{hours:.0f} hours" if hours >= 2 else f"{60 * hours:.0f} minutes"
