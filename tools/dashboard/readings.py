"""A node's readings in the history file: stored, thinned with age, and read for charts."""

import json
import math
from collections.abc import Iterable, Iterator
from sqlite3 import Connection
from typing import Any

from .database import NODE_ID
from .messages import Fields

COLUMNS = (
    *("voltage_v", "current_a", "temperature_c", "soc_pct", "soc_low_pct", "soc_high_pct"),
    *("charge_connected", "load_connected", "cell1_v", "cell2_v", "cell3_v", "cell4_v"),
    *("midpoint_v", "midpoint_pct"),
)
DAY_S = 86400
# Readings older than the first figure become means over the second. `leadline replay` would
# take any longer step for a gap.
THINNING_S = ((7 * DAY_S, 300), (90 * DAY_S, 900))
# A chart's line is broken where nothing came for this long, or for a few of its steps.
_SHORTEST_GAP_S = 1200
_STEPS_IN_A_GAP = 2.5
_CHART_STEPS_S = (1, 5, 10, 20, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600)

_NAMES = ", ".join(COLUMNS)
_MEANS = ", ".join(f"avg({column})" for column in COLUMNS)
_EXTREMES = "min(coalesce(lowest_v, voltage_v)), max(coalesce(highest_v, voltage_v))"
_IN_RANGE = f"node = {NODE_ID} AND time_s BETWEEN :start_s AND :end_s"
_PERIOD_STARTS = ", ".join(f":time_s / {span_s} * {span_s}" for _, span_s in THINNING_S)
# interval_s is how long the node meant to wait for its next report, where it said so.
_NEW_ROW = f"""INTO readings (node, time_s, interval_s, {_NAMES})
    SELECT {NODE_ID}, :time_s, :interval_s, {", ".join(f":{column}" for column in COLUMNS)}
    WHERE NOT EXISTS (
        SELECT 1 FROM readings WHERE node = {NODE_ID}
        AND time_s IN ({_PERIOD_STARTS}) AND time_s + span_s > :time_s AND span_s > 0
    ) AND NOT EXISTS (
        SELECT 1 FROM readings WHERE node = {NODE_ID}
        AND time_s > :time_s - :apart_s AND time_s < :time_s + :apart_s
    )"""

# A range scan for each step takes half as long as GROUP BY, which sorts the rows first.
_POINT = f"max(span_s), max(interval_s), avg(time_s + span_s / 2), {_MEANS}, {_EXTREMES}"
_CHART = f"""WITH RECURSIVE steps (from_s) AS (
        SELECT :first_s
        UNION ALL SELECT from_s + :step_s FROM steps WHERE from_s + :step_s <= :last_s
    )
    SELECT json_group_array(json((
        SELECT json_array({_POINT})
        FROM readings WHERE node = {NODE_ID} AND time_s >= from_s AND time_s < from_s + :step_s
    ))) FROM steps"""
_NEIGHBOUR = f"""SELECT {_POINT} FROM (
        SELECT * FROM readings WHERE node = {NODE_ID} AND time_s BETWEEN :start_s AND :end_s
        ORDER BY abs(time_s - :edge_s) LIMIT 1
    )"""
# No line that reaches a chart's edge starts further from it than this.
_FURTHEST_NEIGHBOUR_S = 3 * 3600


def store(
    connection: Connection,
    node: str,
    readings: Iterable[Fields],
    replace: bool = False,
    apart_s: int = 0,
) -> None:
    """Keeps one reading for each second, and none for a period that is already a mean.

    A reading less than `apart_s` from another is taken for a repeat.
    """
    blank = dict.fromkeys(("interval_s", *COLUMNS))
    connection.executemany(
        f"INSERT OR {'REPLACE' if replace else 'IGNORE'} {_NEW_ROW}",
        (blank | reading | {"node": node, "apart_s": apart_s} for reading in readings),
    )


def move(connection: Connection, node: str, from_s: int | None, to_s: int) -> None:
    connection.execute(
        f"""UPDATE OR REPLACE readings SET time_s = :to_s
        WHERE node = {NODE_ID} AND time_s = :from_s""",
        {"node": node, "from_s": from_s, "to_s": to_s},
    )


def thin(connection: Connection, node: str, now_s: int) -> None:
    """Turns old readings into means. The caller commits, so a kill leaves one or the other."""
    for age_s, span_s in THINNING_S:
        values = {"node": node, "span_s": span_s, "before_s": (now_s - age_s) // span_s * span_s}
        due = f"node = {NODE_ID} AND time_s < :before_s AND span_s < :span_s"
        connection.execute(
            f"""INSERT OR REPLACE INTO readings
            (node, time_s, span_s, interval_s, {_NAMES}, lowest_v, highest_v)
            SELECT node, time_s / :span_s * :span_s AS period, :span_s, max(interval_s),
                {_MEANS}, {_EXTREMES}
            FROM readings WHERE {due} GROUP BY period""",
            values,
        )
        connection.execute(f"DELETE FROM readings WHERE {due}", values)


def first_time_s(connection: Connection, node: str) -> int | None:
    query = f"SELECT min(time_s) FROM readings WHERE node = {NODE_ID}"
    time_s: int | None = connection.execute(query, {"node": node}).fetchone()[0]
    return time_s


def gap_s(spacing_s: float) -> float:
    """Rows that are meant to be `spacing_s` apart have a gap between them beyond this."""
    return max(_SHORTEST_GAP_S, _STEPS_IN_A_GAP * spacing_s)


def powers(connection: Connection, node: str, start_s: int, end_s: int) -> list[Any]:
    """The time, span, interval and watts of each row whose line may touch this period."""
    if end_s <= start_s:
        return []
    reach_s = _FURTHEST_NEIGHBOUR_S
    return connection.execute(
        f"""SELECT time_s, span_s, interval_s, voltage_v * current_a AS power_w FROM readings
        WHERE {_IN_RANGE} AND power_w IS NOT NULL ORDER BY time_s""",
        {"node": node, "start_s": start_s - reach_s, "end_s": end_s + reach_s},
    ).fetchall()


def chart(
    connection: Connection, node: str, start_s: int, end_s: int, points: int, interval_s: float
) -> dict[str, list[float | None]]:
    """Columns of up to about `points` means. Nulls in every column but time mark a gap.

    `interval_s` is taken for the readings that were stored without their own.
    """
    step_s = _chart_step_s((end_s - start_s) / points)
    first_s, after_s = start_s // step_s * step_s, (end_s // step_s + 1) * step_s
    values = {"node": node, "first_s": first_s, "last_s": end_s, "step_s": step_s}
    rows = [
        _neighbour(connection, node, first_s - 1, -1),
        *json.loads(connection.execute(_CHART, values).fetchone()[0]),
        _neighbour(connection, node, after_s, 1),
    ]
    names = ("time_s", *COLUMNS, "lowest_v", "highest_v")
    table: list[list[float | None]] = []
    last_time_s, last_spacing_s = math.inf, 0.0
    for span_s, stated_s, time_s, *means in rows:
        if time_s is None:
            continue
        spacing_s = max(step_s, span_s, stated_s or interval_s)
        if time_s - last_time_s > gap_s(max(spacing_s, last_spacing_s)):
            table.append([round((time_s + last_time_s) / 2), *(None for _ in means)])
        table.append([round(time_s), *map(_rounded, means)])
        last_time_s, last_spacing_s = time_s, spacing_s
    table = _without_loose_ends(table, first_s, after_s)
    return {name: [row[index] for row in table] for index, name in enumerate(names)}


def _neighbour(connection: Connection, node: str, edge_s: int, side: int) -> Any:
    """The nearest row beyond a chart's edge, so that its lines reach that edge."""
    start_s, end_s = sorted((edge_s, edge_s + side * _FURTHEST_NEIGHBOUR_S))
    values = {"node": node, "edge_s": edge_s, "start_s": start_s, "end_s": end_s}
    return connection.execute(_NEIGHBOUR, values).fetchone()


def _without_loose_ends(table: list[list[Any]], first_s: int, after_s: int) -> list[list[Any]]:
    """Drops a neighbour from which no line leads into the chart."""

    def is_gap(row: list[Any]) -> bool:
        return all(value is None for value in row[1:])

    if table and table[0][0] < first_s and (len(table) == 1 or is_gap(table[1])):
        table = table[2:]
    if table and table[-1][0] >= after_s and (len(table) == 1 or is_gap(table[-2])):
        table = table[:-2]
    return table


def _chart_step_s(wanted_s: float) -> int:
    """A step that fits a day evenly, since any other beats against the sun's daily cycle."""
    whole_days_s = math.ceil(wanted_s / DAY_S) * DAY_S
    return next((step_s for step_s in _CHART_STEPS_S if step_s >= wanted_s), whole_days_s)


def measured_columns(connection: Connection, node: str, start_s: int, end_s: int) -> list[str]:
    counts = connection.execute(
        f"SELECT {', '.join(f'count({name})' for name in COLUMNS)} FROM readings WHERE {_IN_RANGE}",
        {"node": node, "start_s": start_s, "end_s": end_s},
    ).fetchone()
    return [name for name, count in zip(COLUMNS, counts, strict=True) if count]


def rows(connection: Connection, node: str, start_s: int, end_s: int) -> Iterator[Fields]:
    """Every row in order. A mean stands at the middle of its period."""
    for time_s, *values in connection.execute(
        f"SELECT time_s + span_s / 2, {_NAMES} FROM readings WHERE {_IN_RANGE} ORDER BY time_s",
        {"node": node, "start_s": start_s, "end_s": end_s},
    ):
        yield dict(zip(COLUMNS, map(_rounded, values), strict=True), time_s=time_s)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4)
