"""Holds a log's current and time against the size of its battery."""

from typing import NamedTuple

import numpy as np

from leadline.battery import Profile

from .balance import check_sees_load
from .doubt import Answer, choice_of, each
from .log import Log, Outline
from .smoothing import smoothed
from .wording import duration


class _Limits(NamedTuple):
    """What the best battery of a kind can do. Voltages are shares of its own."""

    # The least that the voltage drops for each C of current, and from full to empty.
    drop_per_c: float
    slope: float
    highest_c: float
    # A larger bank, a faster discharge or a smaller battery is less likely than a wrong unit.
    usual_ah: float
    usual_c: float
    least_ah: float
    most_ah: float


_LEAD = _Limits(0.015, 0.04, 15, 800, 2.5, 0.4, 3000)
_LIFEPO4 = _Limits(0.005, 0, 30, 400, 5, 0.3, 2500)
_LITHIUM = _Limits(0.003, 0.05, 100, 30, 8, 0.04, 600)
# How far a figure must be from the label before it is remarked on, and before it is questioned.
_TOO_MUCH, _FAR_TOO_MUCH = 2, 3
_TOO_LITTLE, _FAR_TOO_LITTLE = 15, 100
_LEAST_FALL, _LEAST_SOC_POINTS = 0.02, 15
# A current and a charge, as shares of the label, that cannot swing the voltage by this share of
# itself. In longer than a week, a battery's own losses can.
_TRICKLE_C, _TRICKLE_SHARE, _LEAST_SWING, _LONGEST_SWING_S = 0.002, 0.005, 0.05, 7 * 86_400


class Least(NamedTuple):
    """The smallest battery that could give the log, and what shows it."""

    ah: float
    reason: str


class Stretch(NamedTuple):
    """The longest discharge or charge, with the share of the capacity that its voltage shows."""

    ah: float
    share: float
    seconds: float


def deepest_ah(log: Log) -> float:
    """The most that leaves the battery without a charge in between."""
    levels = log.outline.level_ah
    return float((np.maximum.accumulate(levels) - levels).max())


def likely_ah(log: Log, stock: Profile) -> float:
    """The stock size, unless the log rules that out."""
    least, stretch = _least(log, stock), _stretch(log, stock)
    shown_ah = max(least.ah, stretch.ah / stretch.share) if stretch and stretch.ah else None
    if least.ah > 1.2 * stock.capacity_ah or (shown_ah and shown_ah < stock.capacity_ah / 3):
        return min(10_000, max(0.01, float(f"{shown_ah or 2 * least.ah:.2g}")))
    return stock.capacity_ah


def check_size(log: Log, profile: Profile, size_known: bool) -> None:
    """Asks where a unit was guessed. Where all were stated, it can only warn."""
    least, stretch = _least(log, profile), _stretch(log, profile)
    label_ah, limits = profile.capacity_ah, _limits(profile)
    if not size_known:
        if least.ah > limits.usual_ah and "current" in log.guessed_units:
            cause = f"if the current is in A, {least.reason}, which takes over {least.ah:,.0f} Ah"
            raise choice_of(f"{log.path}: {cause}", each("current_unit", ("mA", "A")))
        fast = stretch and stretch.share * 3600 > limits.usual_c * stretch.seconds
        if stretch and fast and "time" in log.guessed_units:
            cause = f"if the time is in seconds, {_moved(stretch)} in {duration(stretch.seconds)}"
            raise choice_of(f"{log.path}: {cause}", each("time_unit", ("min", "h", "s")))
        if stretch and 0 < stretch.ah < stretch.share * limits.least_ah and profile.cells > 1:
            cause = f"{_moved(stretch)} on {stretch.ah:.2g} Ah"
            log.notes.append(f"WARNING: {cause}. It is dead, or a unit is wrong (--current-unit).")
        elif least.ah > limits.most_ah:
            _object(log, f"{least.reason}, which takes over {least.ah:,.0f} Ah", [])
    elif least.ah > _TOO_MUCH * label_ah:
        cause = f"{least.reason}, which no battery of {label_ah:g} Ah does"
        asks = least.ah > _FAR_TOO_MUCH * label_ah
        _object(log, cause, _answers(log, ("mA", "A"), ("ms", "s")) if asks else [])
    elif stretch and stretch.ah and _TOO_LITTLE * stretch.ah < stretch.share * label_ah:
        cause = f"{_moved(stretch)} on {stretch.ah:.2g} Ah, though it is to hold {label_ah:g} Ah"
        answers = _answers(log, (), ("min", "h", "s"))
        # A dead battery does give so little.
        if answers or _FAR_TOO_LITTLE * stretch.ah < stretch.share * label_ah:
            _object(log, cause, answers)
        else:
            log.notes.append(f"WARNING: {cause}. It is dead, or --capacity-ah or a unit is wrong.")
    elif swing := _swing_on_nothing(log, profile):
        _object(log, swing, _answers(log, (), ("min", "h", "s")))
    elif stretch and not log.has_current and "time" in log.guessed_units:
        check_size(log, profile, size_known=False)
    else:
        check_sees_load(log, label_ah)


def _swing_on_nothing(log: Log, profile: Profile) -> str:
    """A battery's voltage does not cross much of its range while next to no charge moves."""
    outline = log.outline
    low_v, high_v = np.percentile(smoothed(outline.voltage_v), (1, 99))
    moved_ah = float(np.ptp(outline.level_ah))
    if (
        moved_ah > 0
        and not outline.run.any()
        and np.ptp(outline.time_s) < _LONGEST_SWING_S
        and np.abs(outline.current_a).max() < _TRICKLE_C * profile.capacity_ah
        and moved_ah < _TRICKLE_SHARE * profile.capacity_ah
        and high_v - low_v > _LEAST_SWING * high_v
        and profile.soc_at(high_v) - profile.soc_at(low_v) > 2 * _LEAST_SOC_POINTS
    ):
        return (
            f"the voltage swings between {low_v:.2f} and {high_v:.2f} V on {moved_ah:.2g} Ah, "
            f"though it is to hold {profile.capacity_ah:g} Ah"
        )
    return ""


def _answers(log: Log, amps: tuple[str, ...], seconds: tuple[str, ...]) -> list[Answer]:
    units = {"current": amps, "time": seconds}
    guessed = [name for name in units if name in log.guessed_units]
    return [answer for name in guessed for answer in each(f"{name}_unit", units[name])]


def _object(log: Log, cause: str, answers: list[Answer]) -> None:
    if answers:
        raise choice_of(f"{log.path}: as read, {cause}", answers)
    log.notes.append(
        f"WARNING: {cause}. Check --capacity-ah, --current-unit, --time-unit and the sensor's zero."
    )
    log.contradicted = True


def _moved(stretch: Stretch) -> str:
    return f"the voltage crosses about {100 * stretch.share:.0f} % of the battery's range"


def _limits(profile: Profile) -> _Limits:
    return _LIFEPO4 if profile.battery == "lifepo4" else _LITHIUM if profile.lithium else _LEAD


def _least(log: Log, profile: Profile) -> Least:
    outline, limits = log.outline, _limits(profile)
    volts, amps, levels = outline.voltage_v, smoothed(outline.current_a), outline.level_ah
    usual_v, out_ah, peak_a = np.median(volts), deepest_ah(log), float(np.abs(amps).max())
    # A coarse reading hides a change of up to one of its steps.
    grain_v = min(np.diff(np.unique(volts)).min(initial=np.inf), 0.01 * usual_v)
    span_v = np.ptp(volts) + grain_v
    found = [
        Least(out_ah, f"{out_ah:,.1f} Ah leave the battery at a stretch"),
        Least(peak_a / limits.highest_c, f"the current reaches {peak_a:,.0f} A"),
        Least(
            out_ah * limits.slope * usual_v / span_v,
            f"{out_ah:,.1f} Ah leave the battery while its voltage moves by {span_v:.2f} V",
        ),
    ]
    if profile.lithium:
        # Lead-acid turns any surplus into gas and heat.
        in_ah = float((levels - np.minimum.accumulate(levels)).max())
        found.append(Least(in_ah, f"{in_ah:,.1f} Ah go into the battery at a stretch"))
    step_a, step_v = _step(outline)
    if step_a:
        ah = limits.drop_per_c * usual_v * step_a / (step_v + grain_v)
        found.append(Least(ah, f"a step of {step_a:,.3g} A moves the voltage by {step_v:.3f} V"))
    return max(found)


def _step(outline: Outline) -> tuple[float, float]:
    """A large step of the current that lasts, and the most that the voltage moves around it."""
    amps = smoothed(outline.current_a)
    if len(amps) < 7:
        return 0, 0
    steps = np.abs(amps[4:-2] - amps[2:-4])
    moves = np.ptp(np.lib.stride_tricks.sliding_window_view(outline.voltage_v, 7), axis=1)
    large = np.flatnonzero(steps > 0.3 * np.abs(amps).max())
    if not len(large):
        return 0, 0
    at = large[np.argsort(moves[large] / steps[large])[len(large) // 2]]
    return float(steps[at]), float(moves[at])


def _stretch(log: Log, profile: Profile) -> Stretch | None:
    """None unless the voltage moves plainly, and between ends that have like currents."""
    outline = log.outline
    rows = outline.longest_run()
    volts, amps, levels = smoothed(outline.voltage_v), outline.current_a, outline.level_ah
    if log.has_current:
        # Only lithium-ion's voltage shows how far a charge has got.
        charges = profile.battery in ("li-ion", "lipo") and np.ptp(levels) > 2 * deepest_ah(log)
        way = 1 if charges else -1
        moved = way * levels[rows]
        end = int(np.argmax(moved - np.minimum.accumulate(moved)))
        rows = rows[int(np.argmin(moved[: end + 1])) : end + 1]
        flowing = way * amps[rows]
        if not (flowing > 0).any():
            return None
        usual_a = np.median(flowing[flowing > 0])
        rows = rows[np.abs(flowing - usual_a) <= 0.25 * usual_a]
    else:
        way = -1
    if len(rows) < 8:
        return None
    first, last = rows[0], rows[-1]
    change_v = way * (volts[last] - volts[first])
    # With no current, a load that comes on looks like a discharge, but for its one step.
    sudden = not log.has_current and np.abs(np.diff(volts[rows])).max() > change_v / 4
    points = way * (profile.soc_at(volts[last]) - profile.soc_at(volts[first]))
    if sudden or change_v < _LEAST_FALL * volts[first] or points < _LEAST_SOC_POINTS:
        return None
    seconds = outline.time_s[last] - outline.time_s[first]
    return Stretch(float(abs(levels[last] - levels[first])), points / 100, float(seconds))
