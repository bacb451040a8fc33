"""The steps from a file to a `Log`."""

import re
from dataclasses import replace
from pathlib import Path

from ..errors import BadInput
from ..terminal.output_file import STANDARD_STREAM
from ..terminal.progress import progress_bar
from .balance import check_is_whole_current
from .columns import Columns
from .current import with_net_current
from .delimited import Delimited
from .digest import check_is_no_digest
from .gaps import filled, with_gaps_marked
from .labelled import labelled_table
from .log import Log
from .long_form import widened
from .options import LogOptions
from .ordering import check_resolution, in_time_order
from .parsing import Parser
from .scaling import in_base_units
from .source import Source
from .spool import VOLTAGE
from .stacked import stacked_table
from .survey import Survey
from .table import Table
from .time_column import time_reader
from .times import TimeReader
from .vedirect import VeDirect, is_vedirect
from .witnesses import Witnesses
from .wording import listed, quoted

_STDIN = 0
_JSON_START = re.compile(rb'\s*\[?\s*\{\s*"')
_SOURCE_NAME = re.compile(r"node|device|host|(node|device|battery|site).?(id|name)", re.I)


def read_log(path: Path, options: LogOptions) -> Log:
    for flag, seconds in (("--interval-s", options.interval_s), ("--max-gap-s", options.max_gap_s)):
        if seconds is not None and not 0.001 <= seconds <= 1e8:
            raise BadInput(f"{flag} must be from 0.001 to 100,000,000 seconds")
    try:
        file = open(_STDIN, "rb", closefd=False) if path == STANDARD_STREAM else path.open("rb")  # noqa: SIM115
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    try:
        with file, progress_bar("Reading") as show:
            return _read(path, Source(path, file, show, options.member, options.sheet), options)
    except BadInput as error:
        error.args = (f"{path}: {error}",)
        raise


def _read(path: Path, source: Source, options: LogOptions) -> Log:
    table = _table(source, options)
    if not any(table.head):
        raise BadInput("it holds no rows of readings")
    if wide := widened(table, options):
        # The flags about time have served the long table.
        table, options = wide, replace(options, time_column=None, time_unit=None, interval_s=None)
    _check_is_one_battery(table)
    survey, notes = Survey(table, options.mark), source.content.notes
    check_is_no_digest(survey, options, notes)
    columns = Columns(survey, options, notes)
    clock = time_reader(survey, options, columns.mark, (columns.level, columns.choice.current))
    notes.insert(0, _columns_note(table, clock, columns))
    if not columns.current and not options.current_column:
        notes.append(_no_current_note(table, columns))
    witnesses = Witnesses(columns, clock)
    witnesses.settle_units(notes)
    if clock.doubt:
        raise clock.doubt
    spool = Parser(table, clock, columns).parse(notes)
    if not spool.rows:
        raise BadInput("it holds no rows of readings")
    spool = in_base_units(in_time_order(spool, clock, notes), columns, notes)
    if not len(spool.sample(VOLTAGE)):
        raise BadInput("no row holds the whole battery's voltage; give --voltage-column")
    spool, incomplete = filled(spool, notes)
    check_resolution(spool, notes)
    spool = with_gaps_marked(spool, options.max_gap_s, notes)
    spool = with_net_current(spool, columns, witnesses.positive_charges(), notes)
    units = {
        "time": clock.unit_guessed,
        "current": columns.current and not columns.current.unit_stated,
    }
    log = Log(path, spool, notes, {name for name, guessed in units.items() if guessed})
    log.incomplete = incomplete
    if log.has_current and not table.signed:
        check_is_whole_current(log)
    return log


def _table(source: Source, options: LogOptions) -> Table:
    if is_vedirect(source):
        return VeDirect(source)
    encodings = source.encodings(options.encoding)
    if stacked := stacked_table(source, encodings[0]):
        return stacked
    if labelled := labelled_table(source, encodings[0]):
        return labelled
    if _JSON_START.match(source.head):
        raise BadInput("JSON is read only with one reading, voltage included, to a line")
    return Delimited(source, encodings)


def _check_is_one_battery(table: Table) -> None:
    for name, cells in zip(table.names, table.head, strict=True):
        if _SOURCE_NAME.fullmatch(name) and 1 < len(set(cells)) <= len(cells) / 2:
            raise BadInput(
                f"it mixes the rows of {listed(dict.fromkeys(cells), 3)} in {quoted(name)}; "
                "keep one battery's rows, or remove that column if they are the same battery"
            )


def _columns_note(table: Table, clock: TimeReader, columns: Columns) -> str:
    used = {"time": " + ".join(quoted(table.names[index]) for index in clock.indexes)}
    for role in ("voltage", "current", "temperature", "reference"):
        if reader := getattr(columns, role):
            used[role] = quoted(reader.name)
    if columns.cells:
        used["cells"] = f"{quoted(columns.cells[0].name)} to {quoted(columns.cells[-1].name)}"
    return "Columns: " + ", ".join(f"{role} {name}" for role, name in used.items() if name) + "."


def _no_current_note(table: Table, columns: Columns) -> str:
    others = [
        name
        for name, meaning in zip(table.names, columns.meanings, strict=True)
        if meaning.quantity in ("current", "power")
    ]
    passed_over = f"; {listed(others, 4)} may be something else's" if others else ""
    if rivals := columns.choice.unnamed_rivals():
        passed_over += f"; the voltage follows {columns.survey.listed(rivals, 3)}"
    return f"No column is named as the battery's current{passed_over} (--current-column)."
