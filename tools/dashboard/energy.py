"""The energy that went into a battery and out of it, by day and by month.

A node's own totals are the best source: it counts every second, and counts on while it is out of
touch. The stored readings stand in where there are no totals, and share a gap's total among days.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from sqlite3 import Connection

from . import readings
from .database import NODE_ID
from .messages import Fields

# Every time zone's midnight falls on a quarter of an hour.
_PERIOD_S = 900
# Totals that are further apart than this say little of the side of midnight that they fell on.
_SHORT_S = 2 * 3600
# A total that grew by more of the battery's capacities an hour is another board's.
_MOST_CAPACITIES_AN_HOUR = 3
_FURTHEST_S = 2**40


@dataclass(frozen=True)
class _Stretch:
    start_s: int
    end_s: int
    in_wh: float
    out_wh: float
    rough: bool

    @property
    def length_s(self) -> int:
        return self.end_s - self.start_s


def store(connection: Connection, node: str, state: Fields, time_s: int) -> None:
    """Keeps the last totals of each quarter of an hour."""
    if "charged_wh" not in state or "discharged_wh" not in state:
        return
    capacity_wh = round(state.get("label_ah", 0) * state.get("voltage_v", 0))
    connection.execute(
        f"""INSERT INTO energy VALUES
        ({NODE_ID}, :period, :second, :charged_wh, :discharged_wh, :capacity_wh)
        ON CONFLICT (node, period) DO UPDATE SET second = :second, capacity_wh = :capacity_wh,
        charged_wh = :charged_wh, discharged_wh = :discharged_wh WHERE second <= :second""",
        state | _place(node, time_s) | {"capacity_wh": max(0, capacity_wh)},
    )


def forget(connection: Connection, node: str, time_s: int) -> None:
    """For totals whose time was a wrong guess."""
    connection.execute(
        f"DELETE FROM energy WHERE node = {NODE_ID} AND period = :period AND second = :second",
        _place(node, time_s),
    )


def _place(node: str, time_s: int) -> Fields:
    return {"node": node, "period": time_s // _PERIOD_S, "second": time_s % _PERIOD_S}


def by_period(
    connection: Connection, node: str, by: str, count: int, end_s: int, zone: tzinfo | None
) -> list[Fields]:
    """The `count` days or months up to the one that holds `end_s`, in that time zone."""
    days = _first_days(by, count, datetime.fromtimestamp(end_s, zone).date())
    edges_s = [int(datetime.combine(day, time(), zone).timestamp()) for day in days]
    parts: list[list[_Stretch]] = [[] for _ in range(count)]
    for stretch in _stretches(connection, node, edges_s):
        first = max(0, bisect_right(edges_s, stretch.start_s) - 1)
        for index in range(first, count):
            if edges_s[index] >= stretch.end_s:
                break
            parts[index].append(_clipped(stretch, edges_s[index], edges_s[index + 1]))
    return [
        {
            "date": day.isoformat(),
            "start_s": start_s,
            "end_s": next_s,
            "in_wh": round(sum(part.in_wh for part in found), 2) if found else None,
            "out_wh": round(sum(part.out_wh for part in found), 2) if found else None,
            "covered_s": sum(part.length_s for part in found),
            "rough": sum(part.length_s for part in found if part.rough) > _SHORT_S,
        }
        for day, (start_s, next_s), found in zip(days, pairwise(edges_s), parts, strict=False)
    ]


def _first_days(by: str, count: int, today: date) -> list[date]:
    """Of each period, and of the one after the last."""
    steps = range(1 - count, 2)
    if by == "day":
        return [today + timedelta(days=step) for step in steps]
    months = [divmod(12 * today.year + today.month - 1 + step, 12) for step in steps]
    return [date(year, month + 1, 1) for year, month in months]


def _clipped(stretch: _Stretch, start_s: int, end_s: int) -> _Stretch:
    if start_s <= stretch.start_s and stretch.end_s <= end_s:
        return stretch
    start_s, end_s = max(start_s, stretch.start_s), min(end_s, stretch.end_s)
    share = (end_s - start_s) / stretch.length_s
    return _Stretch(start_s, end_s, stretch.in_wh * share, stretch.out_wh * share, stretch.rough)


def _stretches(connection: Connection, node: str, edges_s: list[int]) -> Iterator[_Stretch]:
    """In order, with no overlap. Those at each end may reach beyond the edges."""
    values = {"node": node, "first": edges_s[0] // _PERIOD_S, "last": edges_s[-1] // _PERIOD_S}
    own = f"FROM energy WHERE node = {NODE_ID}"
    totals = connection.execute(
        f"""SELECT period * {_PERIOD_S} + second, charged_wh, discharged_wh, capacity_wh {own}
        AND period >= coalesce((SELECT max(period) {own} AND period < :first), :first)
        AND period <= coalesce((SELECT min(period) {own} AND period >= :last), :last)
        ORDER BY period""",
        values,
    ).fetchall()
    yield from _from_readings(connection, node, edges_s[0], totals[0][0] if totals else edges_s[-1])
    for (start_s, *before, old_wh), (end_s, *after, new_wh) in pairwise(totals):
        whole = _Stretch(start_s, end_s, after[0] - before[0], after[1] - before[1], False)
        if not _is_possible(whole, max(old_wh, new_wh)):
            yield from _from_readings(connection, node, start_s, end_s)
        elif whole.length_s <= _SHORT_S or _is_in_one_period(whole, edges_s):
            yield whole
        else:
            yield from _shared_out(whole, _from_readings(connection, node, start_s, end_s))
    if totals:
        yield from _from_readings(connection, node, totals[-1][0], edges_s[-1])


def _is_possible(stretch: _Stretch, capacity_wh: float) -> bool:
    """Totals start again on a wiped board. They are up to an hour old when they are reported."""
    most_wh = _MOST_CAPACITIES_AN_HOUR * capacity_wh * (1 + stretch.length_s / 3600)
    return all(0 <= wh <= (most_wh or wh) for wh in (stretch.in_wh, stretch.out_wh))


def _is_in_one_period(stretch: _Stretch, edges_s: list[int]) -> bool:
    return bisect_right(edges_s, stretch.start_s) == bisect_right(edges_s, stretch.end_s - 1)


def _from_readings(connection: Connection, node: str, start_s: int, end_s: int) -> list[_Stretch]:
    """Each reading's power holds until the next, unless a gap lies between them."""
    found = []
    rows = readings.powers(connection, node, start_s, end_s)
    nexts_s = [*(row[0] for row in rows[1:]), _FURTHEST_S]
    for (time_s, span_s, interval_s, power_w), next_s in zip(rows, nexts_s, strict=False):
        is_gap = next_s - time_s > readings.gap_s(max(span_s, interval_s or 0))
        from_s, to_s = max(time_s, start_s), min(time_s + span_s if is_gap else next_s, end_s)
        if to_s > from_s:
            net_wh = power_w * (to_s - from_s) / 3600
            found.append(_Stretch(from_s, to_s, max(net_wh, 0), max(-net_wh, 0), True))
    return found


def _shared_out(whole: _Stretch, seen: list[_Stretch]) -> list[_Stretch]:
    """Spreads a gap's totals as its backlog says, and evenly where that has nothing."""
    ends_s = [whole.start_s, *(s for part in seen for s in (part.start_s, part.end_s)), whole.end_s]
    unseen = [(a, b) for a, b in zip(ends_s[::2], ends_s[1::2], strict=True) if b > a]
    unseen_s = sum(b - a for a, b in unseen)

    def split(total_wh: float, seen_wh: float) -> tuple[float, float, float]:
        """A factor for what was seen, and the Wh a second to add there, and where nothing was."""
        if seen_wh and (seen_wh >= total_wh or unseen_s <= _SHORT_S):
            return total_wh / seen_wh, 0, 0
        if unseen_s > _SHORT_S:
            return 1, 0, (total_wh - seen_wh) / unseen_s
        return 0, total_wh / whole.length_s, total_wh / whole.length_s

    in_factor, in_seen, in_unseen = split(whole.in_wh, sum(part.in_wh for part in seen))
    out_factor, out_seen, out_unseen = split(whole.out_wh, sum(part.out_wh for part in seen))
    parts = [
        replace(
            part,
            in_wh=part.in_wh * in_factor + in_seen * part.length_s,
            out_wh=part.out_wh * out_factor + out_seen * part.length_s,
        )
        for part in seen
    ]
    parts += [_Stretch(a, b, in_unseen * (b - a), out_unseen * (b - a), True) for a, b in unseen]
    return sorted(parts, key=lambda part: part.start_s)
