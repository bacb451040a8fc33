"""Makes one current, positive when charging, out of what the log holds."""

from collections.abc import Callable, Iterator

import numpy as np

from .columns import Columns
from .current_column import flows_one_way
from .doubt import Doubt, choice_of, each
from .sign import Evidence
from .spool import CURRENT, DIRECTION, LOAD, Array, Spool
from .wording import quoted

# Of the log's peak current: less is a sensor's offset.
_IDLE_SHARE = 0.03
_SIGNS = each("current_sign", ("charge", "discharge"))


def peak_a(spool: Spool, column: int = CURRENT) -> float:
    flowing = np.abs(spool.sample(column))
    flowing = flowing[flowing > 0]
    return float(np.percentile(flowing, 99.5)) if len(flowing) else 0.0


def with_net_current(
    spool: Spool, columns: Columns, by_soc: tuple[bool, str] | None, notes: list[str]
) -> Spool:
    """`by_soc` is whether the logger's own SoC rises with a positive current, and its column."""
    if not columns.current or not (peak_a(spool) or peak_a(spool, LOAD)):
        return spool
    name = quoted(columns.current.name)
    currents = spool.sample(CURRENT)
    one_way = currents.sum() >= 0 and flows_one_way(currents)
    if columns.load and peak_a(spool, LOAD) and _is_charger_output(spool, columns, one_way):
        powers = "power" in (columns.current.unit.quantity, columns.load.unit.quantity)
        how = ", with watts over the voltage and no allowance for losses" if powers else ""
        notes.append(f"The battery's current is {name} minus {quoted(columns.load.name)}{how}.")
        signs = [np.sign(spool.sample(at).sum()) or 1 for at in (CURRENT, LOAD)]

        def net(block: Array) -> Array:
            branches = block[:, [CURRENT, LOAD]] * (signs[0], -signs[1])
            # Some loggers leave the idle branch's cell empty.
            return np.where(np.isnan(branches).all(axis=1), np.nan, np.nansum(branches, axis=1))

        spool = _rewritten(spool, net)
        if Evidence(spool, peak_a(spool)).verdict() is False:
            cause = f"the voltage falls as {name} minus {quoted(columns.load.name)} rises"
            if not columns.choice.given:
                raise choice_of(cause, columns.choice.answers())
            notes.append(f"WARNING: {cause} (--charge-column, --load-column).")
        return spool
    if one_way and not columns.options.current_sign and (spool.sample(DIRECTION) < 0).any():
        notes.append(f"{name} has no sign; the column of modes tells charge from discharge.")
        return _rewritten(spool, lambda block: block[:, CURRENT] * block[:, DIRECTION])
    if _positive_charges(spool, columns, one_way, by_soc, notes):
        return spool
    return _rewritten(spool, lambda block: -block[:, CURRENT])


def _rewritten(spool: Spool, current: Callable[[Array], Array]) -> Spool:
    def blocks() -> Iterator[Array]:
        for block in spool.blocks():
            # Adding zero turns -0.0 into 0.0.
            block[:, CURRENT] = current(block) + 0.0
            yield block

    return Spool(blocks())


def _is_charger_output(spool: Spool, columns: Columns, one_way: bool) -> bool:
    """Many solar controllers call their output "battery current", though the load shares it."""
    assert columns.current and columns.load
    options, tags = columns.options, columns.meanings[columns.current.index].tags
    if options.charge_column or options.load_column:
        return True
    currents, peak = spool.sample(CURRENT), peak_a(spool)
    # Less than this is the zero of a sensor that sees no sun.
    offset_a = 0.1 * max(peak, peak_a(spool, LOAD))
    if tags & {"charge", "solar"} and "battery" not in tags:
        if currents.min(initial=0) >= -offset_a or "solar" in tags:
            return True
        # It is either the net current, or a charger's that is counted as negative.
        return bool(currents.max() <= offset_a) and Evidence(spool, peak).verdict() is False
    if not one_way:
        return False
    if "charge" not in tags and Evidence(spool, peak).verdict() is False:
        # It is a discharge, as the load's is.
        return False
    loaded_a, idle_a = 0.2 * peak_a(spool, LOAD), _IDLE_SHARE * peak_a(spool, LOAD)
    idle_under_load = sum(
        int(((np.abs(block[:, LOAD]) > loaded_a) & (np.abs(block[:, CURRENT]) <= idle_a)).sum())
        for block in spool.blocks()
    )
    if "charge" in tags or columns.has_solar or idle_under_load > spool.rows // 50:
        return True
    name, load = quoted(columns.current.name), quoted(columns.load.name)
    label = columns.survey.label(columns.current.index)
    raise Doubt(
        f"{name} is never negative, so it may or may not include {load}; give it as "
        "--current-column if it is the battery's net current, or as --charge-column if not",
        [{"current_column": label}, {"charge_column": label}],
    )


def _positive_charges(
    spool: Spool,
    columns: Columns,
    one_way: bool,
    by_soc: tuple[bool, str] | None,
    notes: list[str],
) -> bool:
    assert columns.current
    given = columns.options.current_sign
    if columns.table.signed and not given:
        return True
    name, tags = quoted(columns.current.name), columns.meanings[columns.current.index].tags
    evidence = Evidence(spool, peak_a(spool))
    if given:
        if evidence.verdict() is (given != "charge"):
            notes.append(
                f"WARNING: the voltage moves as if a positive current in {name} were "
                f"not {given}, but the opposite (--current-sign)."
            )
        return given == "charge"
    if one_way and evidence.shows_both_ways():
        raise Doubt(
            f"{name} is never negative, yet the voltage shows both charge and discharge; give "
            "--current-column none to go by voltage, or --current-sign if it flows one way only",
            [{"current_column": "none"}, *_SIGNS],
        )
    charges, reason = evidence.verdict(), "as the voltage's response shows"
    if charges and one_way and "load" in tags and "charge" not in tags:
        raise Doubt(
            f"{name} is named as a discharge, yet the voltage rises with it; give --current-sign, "
            "or --current-column none if the log misses the charger's current",
            [*_SIGNS, {"current_column": "none"}],
        )
    if by_soc and charges is None:
        charges, reason = by_soc[0], f"as {by_soc[1]} shows"
    if charges is None:
        reason = "going by its name, for the voltage does not show it"
        if columns.current.name == "current_a" or ("charge" in tags and "load" not in tags):
            charges = True
        elif "load" in tags and "charge" not in tags:
            charges = not one_way
        elif evidence.allows_charge_positive() or evidence.floats():
            charges, reason = True, "as is usual, for the voltage hardly shows it"
        else:
            raise Doubt(
                f"the voltage does not show which way {name} is counted; give --current-sign "
                "charge or --current-sign discharge, for what a positive current is",
                _SIGNS,
            )
    if one_way and len(sides := tags & {"charge", "load"}) == 1:
        missed = "load" if "charge" in sides else "charger"
        notes.append(f"{name} is the only current, so any {missed} goes uncounted.")
    way = "charge" if charges else "discharge"
    notes.append(f"Positive current in {name} is {way}, {reason} (--current-sign).")
    return charges
