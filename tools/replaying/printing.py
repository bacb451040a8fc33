"""Plain-text layout for the reports on a log."""

from collections.abc import Iterable, Sequence
from math import isnan
from typing import TYPE_CHECKING

from leadline.battery import Profile

if TYPE_CHECKING:
    from ..logs.log import Log

_SETTLING_FLAGS = {"size": "--capacity-ah", "type": "--battery"}


def battery_words(profile: Profile, log: "Log") -> str:
    size = f"{profile.cells}S" if profile.lithium else f"{2 * profile.cells} V"
    if profile.battery == "lifepo4":
        size = f"{3.2 * profile.cells:.1f} V"
    assumed = f" ({' and '.join(log.assumed)} assumed)" if log.assumed else ""
    return f"{size} {profile.capacity_ah:g} Ah {profile.battery}{assumed}"


def no_verdict(log: "Log") -> str:
    """Why the battery cannot be judged, if it cannot."""
    flags = " and ".join(_SETTLING_FLAGS[what] for what in log.assumed)
    if log.contradicted or (log.incomplete and not flags):
        return "none, while the warning above stands"
    return flags and f"none on an assumed {' and '.join(log.assumed)}; give {flags}"


def print_heading(log: "Log", subject: str) -> None:
    print(f"{log.name}: {subject}")
    for note in log.notes:
        print(f"  - {note}")
    print()


def print_facts(facts: Iterable[tuple[str, str]]) -> None:
    for label, text in facts:
        print(f"  {label:<19}{text}")


def print_table(heads: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    """Labels on the left, and figures to two decimals on the right."""
    lines = [list(heads), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for label, *cells in lines:
        figures = (cell.rjust(width + 3) for cell, width in zip(cells, widths[1:], strict=True))
        print(f"  {label.ljust(widths[0])}{''.join(figures)}")


def _cell(value: str | float) -> str:
    return value if isinstance(value, str) else "-" if isnan(value) else f"{value:.2f}"
