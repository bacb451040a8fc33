"""Writes out the sheet of an .xlsx that holds the readings, as text with tabs."""

import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import IO, Any

from openpyxl import load_workbook
from openpyxl.worksheet._reader import WorkSheetParser

from ..errors import BadInput
from .doubt import Doubt, each
from .header import MOST_COLUMNS, SEARCHED_LINES, find_header
from .names import meaning_of
from .packing import check_ratio
from .wording import listed, quoted

# The sheets stream, but these parts are held in memory, at several times their size.
_LARGEST_STRINGS_BYTES, _LARGEST_OTHER_BYTES = 64_000_000, 16_000_000
_MOST_ROWS = 1_048_576
# A sheet with this many times the bytes of any other holds the readings, and they its summaries.
_MAIN_SHEET_RATIO = 5
_HALF_MS = timedelta(microseconds=500)
_DAY_ZERO = datetime(1899, 12, 31)


def sheet_as_text(
    archive: zipfile.ZipFile,
    wanted: str | None,
    notes: list[str],
    on_progress: Callable[[float], None],
) -> IO[bytes]:
    """A line for each row, so that a message's line number is the sheet's row number."""
    _check_size(archive)
    text = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        with warnings.catch_warnings(action="ignore"):
            assert archive.fp
            book = load_workbook(archive.fp, read_only=True, data_only=True, keep_links=False)
            sheet = _chosen([_Sheet(each, archive) for each in book.worksheets], wanted, notes)
            sheet.check_formulas_have_values()
            text.writelines(f"{line}\n".encode() for line in sheet.lines(on_progress))
    except BadInput:
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):
            raise
        # What openpyxl raises depends on which part is damaged.
        raise BadInput("the workbook is damaged; open it and save it again, or as CSV") from None
    return text


def _check_size(archive: zipfile.ZipFile) -> None:
    for entry in archive.infolist():
        name = entry.filename.lower()
        check_ratio(entry.file_size, entry.compress_size)
        held = any(part in name for part in ("strings", "styles", "workbook", "content_types"))
        limit = _LARGEST_STRINGS_BYTES if "strings" in name else _LARGEST_OTHER_BYTES
        if held and entry.file_size > limit:
            raise BadInput("the workbook is too large to open; save its sheet of readings as CSV")


class _Sheet:
    def __init__(self, sheet: Any, archive: zipfile.ZipFile) -> None:
        self.sheet, self.title = sheet, str(sheet.title)
        self.size = archive.getinfo(sheet._worksheet_path).file_size

    def _rows(
        self, on_progress: Callable[[float], None] | None = None, formulas: bool = False
    ) -> Iterator[list[Any]]:
        """`iter_rows` would keep each row's height, and so grow by half a kilobyte a row."""
        book, done = self.sheet.parent, 0
        with self.sheet._get_source() as xml:
            parser = WorkSheetParser(
                xml,
                self.sheet._shared_strings,
                data_only=not formulas,
                epoch=book.epoch,
                date_formats=book._date_formats,
                timedelta_formats=book._timedelta_formats,
            )
            for number, cells in parser.parse():
                parser.row_dimensions.clear()
                if max(number, done) > _MOST_ROWS:
                    raise BadInput("the sheet has more rows than Excel allows; save it as CSV")
                yield from ([] for _ in range(done + 1, number))
                done = max(done + 1, number)
                values = {c["column"]: c["value"] for c in cells if c["value"] is not None}
                width = max((column for column in values if column <= MOST_COLUMNS), default=0)
                yield [values.get(column + 1) for column in range(width)]
                if on_progress and not done % 1000:
                    on_progress(xml.tell() / self.size)

    def lines(self, on_progress: Callable[[float], None] | None = None) -> Iterator[str]:
        """Every row is as wide as the table, and a remark beside the table is left out."""
        width = max(map(len, islice(self._rows(), SEARCHED_LINES)), default=0)
        for row in self._rows(on_progress):
            cells = [_text(value) for value in row[:width]]
            # A CSV that was pasted into one column keeps its own separator and quotes.
            if width > 1:
                cells = [cell.replace('"', "'").replace("\t", " ") for cell in cells]
            yield "\t".join(cells + [""] * (width - len(cells)))

    def quantities(self) -> int:
        """Of time, voltage and current, how many it names; -1 if it has no readings."""
        found = find_header(list(islice(self.lines(), SEARCHED_LINES)))
        if not found:
            return -1
        named = {meaning_of(name).quantity for name in found[1].names}
        return len(named & {"time", "voltage", "current"})

    def check_formulas_have_values(self) -> None:
        """A program that writes formulas leaves their values for a spreadsheet to work out."""
        first = list(islice(zip(self._rows(), self._rows(formulas=True), strict=True), 50))
        for column in range(max((len(written) for _, written in first), default=0)):
            cells = [(row[column : column + 1], w[column : column + 1]) for row, w in first]
            formulas = [value for value, w in cells if w and str(w[0]).startswith("=")]
            name = next((str(value[0]) for value, _ in cells if value not in ([], [None])), "")
            needed = meaning_of(name).quantity in ("time", "voltage", "current")
            if needed and len(formulas) > 1 and all(value in ([], [None]) for value in formulas):
                raise BadInput(
                    f"the formulas under {quoted(name)} were saved without their values; "
                    "open the workbook in a spreadsheet and save it again"
                )


def _chosen(sheets: list[_Sheet], wanted: str | None, notes: list[str]) -> _Sheet:
    if wanted:
        numbered = [(str(number), sheet) for number, sheet in enumerate(sheets, 1)]
        for name, sheet in [(sheet.title, sheet) for sheet in sheets] + numbered:
            if name.casefold() == wanted.casefold():
                return sheet
        raise BadInput(f"--sheet {quoted(wanted)} is not one of {listed(s.title for s in sheets)}")
    if len(sheets) == 1:
        return sheets[0]
    quantities = [sheet.quantities() for sheet in sheets]
    if max(quantities, default=-1) < 0:
        raise BadInput(f"none of its sheets ({listed(s.title for s in sheets)}) holds readings")
    # One battery's log may have a current, and another's none.
    least = min(2, max(quantities))
    logs = [sheet for sheet, count in zip(sheets, quantities, strict=True) if count >= least]
    largest = max(logs, key=lambda sheet: sheet.size)
    if any(_MAIN_SHEET_RATIO * s.size > largest.size for s in logs if s is not largest):
        titles = [sheet.title for sheet in logs]
        raise Doubt(
            f"its sheets {listed(titles)} each hold readings; give --sheet", each("sheet", titles)
        )
    others = listed((sheet.title for sheet in sheets if sheet is not largest), 4)
    notes.append(f"Read the sheet {quoted(largest.title)}, and not {others} (--sheet).")
    return largest


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A spreadsheet's 15 digits. 12.625 alone might be read as thousands beside text's 12,5.
        text = f"{value:.15g}"
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(value, datetime) and value.year <= 1900:
        # A duration of over a day, in a cell formatted as a time of day.
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime):
        return (value + _HALF_MS).isoformat(" ", "milliseconds")
    if isinstance(value, time):
        return value.isoformat("milliseconds")
    return " ".join(str(value).splitlines())
