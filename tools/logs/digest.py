"""Knows a table of daily figures, such as a solar controller's history, from a log of readings."""

import re

from ..errors import BadInput
from .dates import ORDERS, day_number, split_stamp
from .options import LogOptions
from .survey import Survey

_SUMMED = re.compile(
    r"(?<![a-z])(min|max|minimum|maximum|lowest|highest|peak|yield|daily|today|generat\w*|"
    r"consum\w*|time in)(?![a-z])",
)
_PERIOD = re.compile(
    r"\W*(days?|months?|weeks?|tage?|jours?|d[ií]as?)(\W*(ago|no|number|index))?\W*"
)


def check_is_no_digest(survey: Survey, options: LogOptions, notes: list[str]) -> None:
    spaced = [re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower() for name in survey.names]
    summed = [n for n, name in enumerate(spaced) if _SUMMED.search(name)]
    summed += [n for n in survey.of("energy") if n not in summed]
    if len(summed) < 2 or not _has_a_row_a_day(survey, spaced):
        return
    cause = (
        f"it is a daily summary: each row holds a whole day's {survey.listed(summed, 3)}, "
        "and no reading at one moment"
    )
    if not (options.time_column or options.interval_s):
        raise BadInput(f"{cause}; export the logger's readings, a few minutes apart")
    notes.append(f"WARNING: {cause}, so the SoC means little.")


def _has_a_row_a_day(survey: Survey, names: list[str]) -> bool:
    for name, cells in zip(names, survey.cells, strict=True):
        cells = cells[:50]
        stamps = [stamp for stamp in map(split_stamp, cells) if stamp]
        dates = [
            stamp.date
            for stamp in stamps
            if not stamp.date.isdecimal() or len(stamp.date) == 8
            if any(day_number(stamp.date, order) for order in ORDERS)
        ]
        if len(dates) > max(1, 0.8 * len(cells)):
            return len(set(dates)) == len(dates) and survey.ordinals[len(dates) - 1] < 2 * len(
                dates
            )
        if _PERIOD.fullmatch(name) and len(set(cells)) == len(cells) > 1:
            return not any("." in cell or "," in cell for cell in cells)
    return False
