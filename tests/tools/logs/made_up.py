"""A made-up log of a 12 V battery, and the means to save it in many ways."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import pytest

from tools.errors import BadInput
from tools.logs import LogOptions, open_log

START = datetime(2024, 2, 1, 23, 30)
START_S = START.replace(tzinfo=UTC).timestamp()


class Reading(NamedTuple):
    s: int
    v: float
    a: float
    c: float

    @property
    def at(self):
        return START + timedelta(seconds=self.s)


def _readings():
    """An hour across midnight: rest, a load, rest, a charge."""
    rested_v = 12.6
    for minute, amps in enumerate([0.0] * 5 + [-4.25] * 25 + [0.0] * 5 + [2.5] * 25):
        rested_v += amps * 0.001
        yield Reading(60 * minute, round(rested_v + 0.03 * amps, 3), amps, 21.5)


READINGS = list(_readings())


def text_of(header, row, readings=READINGS):
    """`row` is a function of a reading, or a format with the reading as `r`."""
    lines = (row(r) if callable(row) else row.format(r=r) for r in readings)
    return "\n".join([header, *lines, ""])


PLAIN = text_of("time_s,voltage_v,current_a", "{r.s},{r.v},{r.a}")


def series(*legs, step_s=120):
    """Each leg is its rows, its first and last voltage, and its first and last current."""
    rows = [
        (v0 + (v1 - v0) * n / (count - 1), a0 + (a1 - a0) * n / (count - 1))
        for count, v0, v1, a0, a1 in legs
        for n in range(count)
    ]
    return [Reading(n * step_s, round(v, 3), round(a, 3), 20) for n, (v, a) in enumerate(rows)]


def plain(readings, header="time_s,voltage_v,Current (A)"):
    return text_of(header, "{r.s},{r.v},{r.a}", readings)


def saved(folder, content, name="log.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, **options):
    return open_log(saved(folder, content), LogOptions(**options))


def refusal(folder, content, **options):
    with pytest.raises(BadInput) as raised:
        read(folder, content, **options)
    return str(raised.value)


def notes(log):
    return "\n".join(log.notes)


def assert_holds(log, readings=READINGS, start_s=None):
    rows = list(log)
    start_s = rows[0].time_s if start_s is None else start_s
    assert [row.time_s - start_s for row in rows] == pytest.approx(
        [r.s for r in readings], abs=0.01
    )
    assert [row.voltage_v for row in rows] == pytest.approx([r.v for r in readings])
    assert [row.current_a for row in rows] == pytest.approx([r.a for r in readings])
