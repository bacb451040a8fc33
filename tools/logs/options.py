"""What a user may say about a log where the file itself is ambiguous."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import typer


def _flag(meaning: str, metavar: str | None = None) -> Any:
    panel = "Reading the log (needed only when a message asks)"
    return typer.Option(help=meaning, metavar=metavar, rich_help_panel=panel, show_default=False)


def _column(meaning: str) -> Any:
    return _flag(meaning, "COLUMN")


@dataclass(frozen=True)
class LogOptions:
    """A column is given by its name, by its number from 1, or as `none`."""

    time_column: Annotated[
        list[str] | None, _column("Name or number from 1. Give it twice for a date and a time.")
    ] = None
    voltage_column: Annotated[str | None, _column("The battery's voltage.")] = None
    current_column: Annotated[
        str | None, _column("The battery's net current or power; `none` ignores current.")
    ] = None
    charge_column: Annotated[str | None, _column("The charger's current.")] = None
    load_column: Annotated[str | None, _column("The load's current.")] = None
    temperature_column: Annotated[str | None, _column("The battery's temperature.")] = None
    reference_column: Annotated[str | None, _column("The true SoC, to score against.")] = None
    current_sign: Annotated[
        Literal["charge", "discharge"] | None, _flag("What a positive current is.")
    ] = None
    time_unit: Annotated[str | None, _flag("s, ms, us, ns, min, h or d.", "UNIT")] = None
    voltage_unit: Annotated[str | None, _flag("V, mV, or a step such as 0.01V.", "UNIT")] = None
    current_unit: Annotated[str | None, _flag("A, mA, or a step such as 0.1A.", "UNIT")] = None
    temperature_unit: Annotated[str | None, _flag("C, F, K, or such as 0.1C.", "UNIT")] = None
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, _flag("How to read a date such as 01/02/03.")
    ] = None
    decimal: Annotated[Literal["point", "comma"] | None, _flag("The decimal mark.")] = None
    sheet: Annotated[str | None, _flag("Which sheet of a workbook.", "NAME")] = None
    member: Annotated[str | None, _flag("Which file of a zip.", "NAME")] = None
    encoding: Annotated[str | None, _flag("The text's encoding, such as cp1250.", "NAME")] = None
    interval_s: Annotated[
        float | None, _flag("Seconds between rows, in place of a time column.", "SECONDS")
    ] = None
    max_gap_s: Annotated[float | None, _flag("A longer step is a gap.", "SECONDS")] = None

    @property
    def mark(self) -> str | None:
        return self.decimal and {"point": ".", "comma": ","}[self.decimal]
