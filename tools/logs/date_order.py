"""Settles whether 01/02/2024 is in January or February."""

from collections.abc import Iterable
from itertools import groupby, islice, pairwise

from .dates import ORDERS, day_number
from .doubt import Doubt, each
from .wording import quoted

_MOST_DATES = 400
_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def is_open(date: str) -> bool:
    """Whether the order makes a difference to this date."""
    return len({day_number(date, order) for order in ORDERS}) > 1


def settle_order(dates: Iterable[str], american: bool) -> tuple[str, str]:
    """The order, from the dates of all rows, and the note that announces it."""
    seen = list(islice((date for date, _ in groupby(filter(is_open, dates))), _MOST_DATES))
    days = {order: [day_number(date, order) for date in seen] for order in ORDERS}
    fewest = min(numbers.count(None) for numbers in days.values())
    orders = [order for order in ORDERS if days[order].count(None) == fewest]
    if len(orders) > 1 and len(set(seen)) > 1:
        # A logger passes from each day to the next.
        next_days = {
            order: sum(abs(b - a) == 1 for a, b in pairwise(filter(None, days[order])))
            for order in orders
        }
        best = max(next_days.values())
        if not best:
            raise Doubt(
                f"dates such as {quoted(seen[0])} can be read in more than one order; "
                f"give --date-order {' or '.join(orders)}",
                each("date_order", orders),
            )
        orders = [order for order in orders if next_days[order] == best]
    order = "mdy" if american and "mdy" in orders else orders[0]
    note = f"Dates such as {quoted(seen[0])} are read {_WORDS[order]}"
    if len(orders) > 1:
        note += ", a guess that leaves the steps between rows as they are (--date-order)"
    return order, note + "."
